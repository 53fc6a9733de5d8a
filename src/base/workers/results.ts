import { createHash } from "node:crypto";
import { deserialize, serialize } from "node:v8";
import { LRUCache } from "lru-cache";
import { WikiError } from "../errors.ts";
import { pause } from "../pacing.ts";
import type { TaskRequest } from "./task.ts";

const MAX_BYTES = 32 * 1024 * 1024;
/** Smaller outputs are not cached, which limits the number of entries. */
const MIN_BYTES = 16 * 1024;
const MAX_REFUSALS = 1000;

/**
 * Caches the results of expensive tasks. The same text is rendered many times: for a preview, for the save, and
 * whenever something that its page shows has changed.
 */
export class ResultCache {
  /** The outputs are serialised, which keeps them off the heap. */
  readonly #outputs = new LRUCache<string, Buffer>({
    maxSize: MAX_BYTES,
    sizeCalculation: ({ length }) => length,
  });
  readonly #refusals = new LRUCache<string, WikiError>({ max: MAX_REFUSALS });

  async get(request: TaskRequest, run: () => Promise<unknown>): Promise<unknown> {
    const key = createHash("sha256").update(JSON.stringify(request)).digest("base64");
    const refusal = this.#refusals.get(key);
    if (refusal) throw refusal;
    const cached = this.#outputs.get(key);
    await pause();
    if (cached) return deserialize(cached);
    try {
      const output = await run();
      await pause();
      const serialized = serialize(output);
      if (serialized.length >= MIN_BYTES) this.#outputs.set(key, serialized);
      await pause();
      return output;
    } catch (error) {
      if (error instanceof WikiError && error.kind === "limit") this.#refusals.set(key, error);
      throw error;
    }
  }
}
