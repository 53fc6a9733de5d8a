import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { type DecodedText, decodeText } from "../../base/decode.ts";
import { WikiError } from "../../base/errors.ts";
import { LARGE_PAGE, LIMITS } from "../../base/limits.ts";
import type { SourceTree } from "../../rcs/rcs.ts";
import type { Source } from "./source.ts";

/** Reads the content of a source from the repository, an underlay or memory. */
export class SourceReader {
  readonly #texts = new WeakMap<Source, DecodedText>();

  constructor(private readonly tree: SourceTree) {}

  async readBytes({ content, folder, file, id, read }: Source): Promise<Buffer> {
    if (read) return read();
    if (content !== undefined) return Buffer.from(content);
    return folder === undefined ? this.tree.read({ path: file.path, id }) : readFile(join(folder, file.path));
  }

  async readText(source: Source): Promise<DecodedText> {
    if (source.size > LIMITS.pageSize) {
      const values = { path: source.file.path, limit: LIMITS.pageSize };
      throw new WikiError("{path} is over the limit of {limit} bytes for a page.", values, "limit");
    }
    const decoded = this.#texts.get(source) ?? decodeText(await this.readBytes(source));
    if (source.size <= LARGE_PAGE) this.#texts.set(source, decoded);
    return decoded;
  }
}
