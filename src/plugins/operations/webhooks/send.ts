// Posts one delivery, as https://www.standardwebhooks.com specifies.
import { createHmac } from "node:crypto";
import type { IncomingMessage, OutgoingHttpHeaders } from "node:http";
import type { Delivery, DeliveryResult, Wiki } from "hookwiki";
import { isRecord, VERSION } from "hookwiki/util";
import { recordAttempt } from "./attempts.ts";
import type { Webhook } from "./settings.ts";

const TIME_LIMIT_MS = 15_000;
const GONE = 410;

/** What the queue stores, as JSON. */
export interface Payload {
  readonly type: string;
  readonly body: string;
}

interface Answer {
  readonly status?: number | undefined;
  /** The status or the error's code. An error's message is never used, because it can quote the address. */
  readonly text: string;
  readonly retryAfter?: string | undefined;
}

function buildHeaders({ key }: Webhook, id: string, body: string): OutgoingHttpHeaders {
  const timestamp = Math.floor(Date.now() / 1000);
  const signature = key && createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64");
  return {
    "content-type": "application/json",
    "user-agent": `hookwiki/${VERSION}`,
    "webhook-id": id,
    "webhook-timestamp": timestamp,
    ...(signature && { "webhook-signature": `v1,${signature}` }),
  };
}

/** Follows no redirect, and reads none of the answer's body. */
async function post(
  url: URL,
  headers: OutgoingHttpHeaders,
  body: string,
  signal: AbortSignal,
): Promise<Answer> {
  const { request } = url.protocol === "https:" ? await import("node:https") : await import("node:http");
  let timer: NodeJS.Timeout | undefined;
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const call = request(url, { method: "POST", headers, signal, agent: false }, resolve);
      const timeout = Object.assign(new Error("no answer in time"), { code: "ETIMEDOUT" });
      timer = setTimeout(() => call.destroy(timeout), TIME_LIMIT_MS);
      // If the receiver switches protocol (HTTP 101), the request closes with neither a response nor an error.
      call.on("error", reject).on("close", reject).end(body);
    });
    response.destroy();
    const status = response.statusCode;
    return { status, text: `HTTP ${status}`, retryAfter: response.headers["retry-after"] };
  } catch (error) {
    return { text: isRecord(error) && typeof error.code === "string" ? error.code : "EPROTO" };
  } finally {
    clearTimeout(timer);
  }
}

/** The header has a number of seconds, or a date. */
function parseRetryAfter(header = ""): DeliveryResult {
  const retryAfterMs = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return retryAfterMs > 0 ? { retryAfterMs } : "retry";
}

export async function sendDelivery(
  wiki: Wiki,
  webhook: Webhook,
  { uuid, payload, attempt, isLastAttempt }: Delivery,
  signal: AbortSignal,
): Promise<DeliveryResult> {
  const { type, body }: Payload = JSON.parse(payload);
  const headers = buildHeaders(webhook, uuid, body);
  const { status = 0, text: answer, retryAfter } = await post(webhook.url, headers, body, signal);
  const isSent = status >= 200 && status < 300;
  const outcome = isSent ? "sent" : status === GONE || isLastAttempt ? "dropped" : "deferred";
  wiki.log[isSent ? "info" : "warn"](`webhook.${outcome}`, {
    webhook: webhook.number,
    id: uuid,
    type,
    answer,
  });
  recordAttempt(wiki, webhook.id, { uuid, type, time: Date.now(), attempt, outcome, answer });
  return outcome === "deferred" ? parseRetryAfter(retryAfter) : "done";
}
