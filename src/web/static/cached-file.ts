import type { IncomingMessage, ServerResponse } from "node:http";
import { promisify } from "node:util";
import { brotliCompress, brotliCompressSync, constants, gzip, gzipSync } from "node:zlib";
import { LRUCache } from "lru-cache";
import { digest } from "../../base/digest.ts";
import { memoize } from "../../base/memoize.ts";
import { parseAcceptHeader } from "./accept.ts";
import { buildResponseHeaders, evaluateConditions } from "./conditional-requests.ts";

const MAX_CACHE_BYTES = 64 * 1024 * 1024;
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } };
const COMPRESSORS = {
  br: {
    sync: (body: Buffer) => brotliCompressSync(body, BROTLI),
    async: (body: Buffer) => promisify(brotliCompress)(body, BROTLI),
  },
  gzip: { sync: (body: Buffer) => gzipSync(body), async: (body: Buffer) => promisify(gzip)(body) },
};
/**
 * Up to this size, compressing takes a few milliseconds. Waiting for another thread can take far longer
 * during a rebuild.
 */
const MAX_SYNC_COMPRESSION_SIZE = 128 * 1024;
const COMPRESSIBLE = /^text\/|xml|json|javascript|wasm/;
/** Below this size, the extra headers cost more than compression saves. */
const MIN_COMPRESSION_SIZE = 256;

type Encoding = keyof typeof COMPRESSORS | "identity";

interface Variant {
  readonly headers: Readonly<Record<string, string | number>>;
  readonly body: Buffer;
}

const chooseEncoding = memoize(64, (accepted): Encoding => {
  const wanted = parseAcceptHeader(accepted);
  return (["br", "gzip"] as const).find((name) => wanted.includes(name)) ?? "identity";
});

/** A file in memory, which is compressed once for each encoding that is asked for. */
export class CachedFile {
  readonly #body: Buffer;
  readonly #tag: string;
  readonly #headers: Readonly<Record<string, string>>;
  readonly #isCompressible: boolean;
  readonly #variants: Partial<Record<Encoding, Variant | Promise<Variant>>> = {};

  constructor(body: Buffer, headers: Readonly<Record<string, string>>) {
    this.#body = body;
    this.#isCompressible =
      body.length >= MIN_COMPRESSION_SIZE && COMPRESSIBLE.test(headers["content-type"] ?? "");
    // An ETag that is shared by several encodings must be weak.
    this.#tag = `${this.#isCompressible ? "W/" : ""}"${digest(body)}"`;
    this.#headers = {
      ...headers,
      etag: this.#tag,
      "accept-ranges": "bytes",
      ...(this.#isCompressible && { vary: [headers.vary, "accept-encoding"].filter(Boolean).join(", ") }),
    };
  }

  /** The bytes that the file can use, including its compressed copies. */
  get maxMemory(): number {
    return this.#body.length * (this.#isCompressible ? 2 : 1) + 2048;
  }

  /** Sends the file, and returns the HTTP status. */
  send(request: IncomingMessage, response: ServerResponse): number {
    const size = this.#body.length;
    const result = evaluateConditions(request, { size, etag: this.#tag });
    if (result.status !== 200) {
      const part = result.status === 206 ? this.#body.subarray(result.start, result.end + 1) : undefined;
      response.writeHead(result.status, buildResponseHeaders(result, size, this.#headers)).end(part);
      return result.status;
    }
    const encoding = this.#isCompressible
      ? chooseEncoding(request.headers["accept-encoding"] ?? "")
      : "identity";
    const write = ({ headers, body }: Variant): void => {
      response.writeHead(200, headers).end(request.method === "HEAD" ? undefined : body);
    };
    this.#variants[encoding] ??= this.#encode(encoding);
    const variant = this.#variants[encoding];
    if (variant instanceof Promise) variant.then(write, () => response.destroy());
    else write(variant);
    return 200;
  }

  #encode(encoding: Encoding): Variant | Promise<Variant> {
    if (encoding === "identity") {
      return { body: this.#body, headers: { ...this.#headers, "content-length": this.#body.length } };
    }
    const store = (body: Buffer): Variant => {
      const headers = { ...this.#headers, "content-encoding": encoding, "content-length": body.length };
      this.#variants[encoding] = { body, headers };
      return { body, headers };
    };
    const compressor = COMPRESSORS[encoding];
    return this.#body.length <= MAX_SYNC_COMPRESSION_SIZE
      ? store(compressor.sync(this.#body))
      : compressor.async(this.#body).then(store);
  }
}

/** Creates a cache of files by URL. When its memory is full, it drops the least recently used file. */
export function createFileCache(): LRUCache<string, CachedFile> {
  return new LRUCache({ maxSize: MAX_CACHE_BYTES, sizeCalculation: (file) => file.maxMemory });
}
