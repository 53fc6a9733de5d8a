// Sends one email to the mail server in `smtp_url`, and classifies that server's errors.
import { readFile } from "node:fs/promises";
import type { ConnectionOptions } from "node:tls";
import { domainToASCII } from "node:url";
import { isRecord } from "../../base/json.ts";
import { CORE, type Email, type Settings } from "../../plugin/index.ts";
import { SERVER } from "../../plugin/web/settings.ts";

const TIMEOUTS = { connectionTimeout: 15_000, greetingTimeout: 15_000, socketTimeout: 30_000 };
/** These headers prevent out-of-office replies. The first is from RFC 3834, and Exchange reads the second. */
const AUTOMATIC_HEADERS = {
  "Auto-Submitted": "auto-generated",
  "X-Auto-Response-Suppress": "OOF, AutoReply",
};
/** Keeps the lines of an encoded header within 76 characters. */
const ENCODED_WORD_LENGTH = 52;
const LOOPBACK_HOST = /^(localhost|127(\.\d+){3}|\[::1\])$/i;

/** RFC 5321's replies to RCPT TO for a bad mailbox. Section 4.5.3.1.10 makes 552 a temporary failure. */
const BAD_RECIPIENT_CODES = [501, 550, 551, 553];
/** The statuses of RFC 3463 and its registry for a bad destination address or mailbox. */
const BAD_RECIPIENT_STATUS = /^5\.(1\.([1-46]|10)|2\.\d+|6\.7)$/;
/** Exim sends no status, and says "550 relay not permitted" or "550 Sender verify failed". */
const RELAY_ERROR_TEXT = /\b(relay(ing)?|sender|authenticat\w+)\b(?!\S*@)/i;

interface OutgoingEmail extends Email {
  readonly uuid: string;
  readonly date: Date;
}

export async function deliver(email: OutgoingEmail, settings: Settings): Promise<void> {
  const { createTransport } = await import("nodemailer");
  const sender = settings.get(SERVER.adminemail);
  const domain = domainToASCII(/@([^\s>]+)/.exec(sender)?.[1] ?? "") || "localhost";
  // Options in the URL's query override these.
  const options = { url: settings.get(SERVER.smtp_url), ...TIMEOUTS, tls: await readTlsOptions(settings) };
  await createTransport(options).sendMail({
    from: { name: settings.get(CORE.wikiname), address: sender },
    to: { name: "", address: email.to },
    subject: await escapeSubject(email.subject),
    text: email.text,
    date: email.date,
    messageId: `<${email.uuid}@${domain}>`,
    headers: { ...AUTOMATIC_HEADERS, ...email.headers },
  });
}

/** Encodes a subject that looks like an RFC 2047 word ("=?utf-8?q?x?="), which a mail program would otherwise decode. */
async function escapeSubject(subject: string): Promise<string> {
  if (!subject.includes("=?")) return subject;
  const { encodeWord } = await import("nodemailer/lib/mime-funcs");
  return encodeWord(subject.replace(/[\r\n]+/g, " "), "B", ENCODED_WORD_LENGTH);
}

async function readTlsOptions(settings: Settings): Promise<ConnectionOptions> {
  const caFile = settings.get(SERVER.smtp_ca_file);
  if (caFile !== "") return { ca: await readFile(caFile) };
  // Postfix and Exim are installed with a self-signed certificate, and loopback traffic stays on the machine.
  const { hostname } = new URL(settings.get(SERVER.smtp_url));
  return LOOPBACK_HOST.test(hostname) ? { rejectUnauthorized: false } : {};
}

/**
 * Returns whether the server refused this recipient or this message permanently. Any other failure, from the
 * greeting to MAIL FROM, affects all email, so the email waits until the operator has fixed the cause.
 */
export function isPermanentFailure(error: unknown): boolean {
  if (!isRecord(error) || !(Number(error.responseCode) >= 500)) return false;
  if (error.command === "RCPT TO") return isBadRecipient(Number(error.responseCode), String(error.response));
  // nodemailer gives the code EMESSAGE to the reply that follows the message's text.
  return error.command === "DATA" && error.code === "EMESSAGE";
}

/** Servers also refuse the client or the sender at RCPT TO, as in "554 5.7.1 Relay access denied". */
function isBadRecipient(code: number, response: string): boolean {
  const status = /^\d{3}[ -](\d\.\d+\.\d+)\b/.exec(response)?.[1];
  if (status) return BAD_RECIPIENT_STATUS.test(status);
  return BAD_RECIPIENT_CODES.includes(code) && !RELAY_ERROR_TEXT.test(response);
}
