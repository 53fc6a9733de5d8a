import { isAscii, isUtf8 } from "node:buffer";
import { type Message, message } from "./messages.ts";

export interface DecodedText {
  readonly text: string;
  /** Set if the encoding had to be guessed. */
  readonly warning?: Message;
}

/** The characters of Windows-1252 from 0x80 to 0x9f. Some Node 20 releases wrongly decode them as Latin-1 controls. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

function fromWindows1252(latin1: string): string {
  return latin1.replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252.charAt(control.charCodeAt(0) - 0x80));
}

/** A character that Windows-1252 lacks becomes a question mark. */
export function encodeWindows1252(text: string): Buffer {
  const latin1 = text.replace(/[\u0100-\uffff]/g, (character) =>
    WINDOWS_1252.includes(character) ? String.fromCharCode(0x80 + WINDOWS_1252.indexOf(character)) : "?",
  );
  return Buffer.from(latin1, "latin1");
}

/** One character of valid UTF-8 beyond ASCII, in bytes that were read as Latin-1. */
const UTF8_SEQUENCE =
  /([\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2})/;

/** Decodes a file that is not valid UTF-8. If it is UTF-8 with a few legacy bytes, the valid characters are kept. */
function decodeLegacy(bytes: Buffer): string {
  const latin1 = bytes.toString("latin1");
  const parts = latin1.split(UTF8_SEQUENCE);
  const isSequence = (index: number) => index % 2 === 1;
  const sequences = (parts.length - 1) / 2;
  const between = parts.filter((_, index) => !isSequence(index)).join("");
  const strayBytes = between.replace(/[^\x80-\xff]+/g, "").length;
  if (sequences < strayBytes) return fromWindows1252(latin1);
  return parts
    .map((part, index) =>
      isSequence(index) ? Buffer.from(part, "latin1").toString() : fromWindows1252(part),
    )
    .join("");
}

/** Without a byte order mark, UTF-16 is detected by the zero byte in each ASCII character. */
export function utf16ByteOrder(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  if (bytes.length % 2 === 1 || !bytes.includes(0)) return undefined;
  let [first, second] = [0, 0];
  for (let at = 0; at < bytes.length; at += 2) {
    if (bytes[at] === 0) first++;
    if (bytes[at + 1] === 0) second++;
  }
  // In a file that is valid UTF-8, a few zero bytes are not enough to indicate UTF-16.
  const needed = isUtf8(bytes) ? bytes.length / 16 : 0;
  if (second > needed && second > 2 * first) return "utf-16le";
  if (first > needed && first > 2 * second) return "utf-16be";
  return undefined;
}

/** Converts line ends to LF, and replaces U+0091 and U+0092, which are reserved for placeholders. */
export function normalizeText(text: string): string {
  return text.replace(/^\ufeff+/, "").replace(/\r(?:\r?\n)?|[\x91\x92]/g, (found) => {
    return found.startsWith("\r") ? "\n" : fromWindows1252(found);
  });
}

/** Reads a text file however it was saved: UTF-8, UTF-16 or Windows-1252, with any line ends. */
export function decodeText(bytes: Buffer): DecodedText {
  const byteOrder = utf16ByteOrder(bytes);
  if (byteOrder) return { text: normalizeText(new TextDecoder(byteOrder).decode(bytes)) };
  if (isAscii(bytes) && !bytes.includes("\r")) return { text: bytes.toString("latin1") };
  if (isUtf8(bytes)) return { text: normalizeText(bytes.toString()) };
  return {
    text: normalizeText(decodeLegacy(bytes).replace(/^ï»¿/, "")),
    warning: message("this file is not valid UTF-8, so it was read as Windows-1252; save it as UTF-8"),
  };
}
