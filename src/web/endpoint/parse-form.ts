import type { Readable } from "node:stream";
import type { FastifyRequest } from "fastify";
import { getErrorMessage, WikiError } from "../../base/errors.ts";
import { isRecord } from "../../base/json.ts";
import { LIMITS } from "../../base/limits.ts";
import { toPrintable } from "../../names/index.ts";
import type { Upload } from "../../plugin/index.ts";

/** The size limit of a form without files. Percent-encoding can triple the size of a page. */
export const FORM_SIZE = 4 * LIMITS.pageSize;
/** The size limit of a form with files. */
const MULTIPART_SIZE = 2 * LIMITS.uploadSize;
const MAX_FIELDS = 5000;
const MAX_FILES = 100;

export interface Submission {
  readonly fields: ReadonlyMap<string, string>;
  readonly uploads: readonly Upload[];
  /** The error, if a size limit stopped the reading. Earlier fields are kept, so the author's text can be shown again. */
  readonly limitError?: WikiError | undefined;
}

/** Called with the size of each chunk of a file before the chunk is stored. It throws to refuse the file. */
export type UploadMeter = (bytes: number) => void;

function createFormTooLargeError(limit: number): WikiError {
  return new WikiError("What was sent is over the limit of {limit} bytes.", { limit }, "limit");
}

/** The server stops reading an oversized text and cannot show it again, so the message tells the author to go back. */
export function createTextTooLargeError(): WikiError {
  return new WikiError(
    "What was sent is over the limit of {limit} bytes, and nothing was saved. Go back to the form to shorten it.",
    { limit: FORM_SIZE },
    "limit",
  );
}

function createRepeatedFieldError(name: string): WikiError {
  return new WikiError("The field “{name}” is given more than once.", { name: toPrintable(name) });
}

/** Converts line ends to LF. It works on bytes, because `replace` blocks for 0.1 s on a page of very short lines. */
function normalizeLineEnds(text: string): string {
  if (!text.includes("\r")) return text;
  const [cr, lf] = [0x0d, 0x0a];
  const bytes = Buffer.from(text);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] ?? 0;
    if (byte === cr && bytes[at + 1] === lf) at++;
    bytes[length++] = byte === cr ? lf : byte;
  }
  return bytes.toString("utf8", 0, length);
}

function addField(fields: Map<string, string>, name: string, value: unknown): void {
  if (typeof value !== "string" || fields.has(name)) throw createRepeatedFieldError(name);
  if (fields.size >= MAX_FIELDS) {
    throw new WikiError("What was sent is over the limit of {limit} fields.", { limit: MAX_FIELDS }, "limit");
  }
  fields.set(name, normalizeLineEnds(value));
}

/** Fastify's parsers return an array for a repeated field, which `addField` refuses. */
function toFieldMap(parsed: unknown): Map<string, string> {
  const fields = new Map<string, string>();
  if (isRecord(parsed)) for (const name in parsed) addField(fields, name, parsed[name]);
  return fields;
}

export async function readBody(stream: Readable, limit: number, meter?: UploadMeter): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  // The stream is left open, so that an error reply can still be sent.
  for await (const chunk of stream.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > limit) throw createFormTooLargeError(limit);
    meter?.(chunk.length);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function readParts(
  http: FastifyRequest,
  fields: Map<string, string>,
  meter?: UploadMeter,
): Promise<Upload[]> {
  const isKnownTooLarge = Number(http.headers["content-length"]) > MULTIPART_SIZE;
  const limits = { fieldSize: FORM_SIZE, fileSize: MULTIPART_SIZE + 1, parts: MAX_FIELDS + MAX_FILES };
  const uploads: Upload[] = [];
  let [textSize, fileSize] = [0, 0];
  for await (const part of http.parts({ limits })) {
    if (part.type === "field") {
      textSize += Buffer.byteLength(String(part.value));
      if (part.valueTruncated || textSize > FORM_SIZE) throw createTextTooLargeError();
      addField(fields, part.fieldname, part.value);
    } else {
      if (isKnownTooLarge) throw createFormTooLargeError(MULTIPART_SIZE);
      const content = await readBody(part.file, MULTIPART_SIZE, meter);
      fileSize += content.length;
      // A browser sends a nameless part for a file input that was left empty.
      if (part.filename) uploads.push({ field: part.fieldname, filename: part.filename, content });
    }
    if (textSize + fileSize > MULTIPART_SIZE) throw createFormTooLargeError(MULTIPART_SIZE);
    if (uploads.length > MAX_FILES) {
      throw new WikiError("What was sent is over the limit of {limit} files.", { limit: MAX_FILES }, "limit");
    }
  }
  return uploads;
}

async function readMultipart(http: FastifyRequest, meter?: UploadMeter): Promise<Submission> {
  const fields = new Map<string, string>();
  try {
    return { fields, uploads: await readParts(http, fields, meter) };
  } catch (error) {
    // A browser reads no reply until it has sent the whole request, so the rest is read and discarded.
    http.raw.unpipe().resume();
    if (error instanceof WikiError && error.kind === "limit")
      return { fields, uploads: [], limitError: error };
    if (error instanceof WikiError) throw error;
    throw new WikiError("The request could not be read: {reason}", { reason: getErrorMessage(error) });
  }
}

/** Reads the query and the body. A field that is in both must have the same value in both. */
export async function readSubmission(http: FastifyRequest, meter?: UploadMeter): Promise<Submission> {
  const query = toFieldMap(http.query);
  const body = http.isMultipart()
    ? await readMultipart(http, meter)
    : { fields: toFieldMap(http.body), uploads: [] };
  for (const [name, value] of query) {
    if ((body.fields.get(name) ?? value) !== value) throw createRepeatedFieldError(name);
  }
  return { ...body, fields: new Map([...query, ...body.fields]) };
}
