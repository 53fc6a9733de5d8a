import type { Stats } from "node:fs";
import { CacheFile } from "../disk/cache-file.ts";

const FORMAT_VERSION = 1;
/** Newer files are not cached. Some file systems round times to 2 seconds, so a second change could go unnoticed. */
const MIN_CACHED_AGE_MS = 2000;

type CachedHash = [stats: string, id: string];

/**
 * Keeps the ids of a folder's files in `folder.json`, so that unchanged files are not read.
 * Without it, a build of docwiki with no changes takes 770 ms instead of 615 ms.
 */
export class HashCache {
  readonly #file: CacheFile<[string, CachedHash][]>;
  #previous: Map<string, CachedHash>;
  #current = new Map<string, CachedHash>();

  constructor(stateFolder: string | undefined) {
    this.#file = new CacheFile(stateFolder, "folder.json", FORMAT_VERSION);
    this.#previous = new Map(this.#file.load());
  }

  /** Returns the file's id. `hash` is called unless the file is unchanged since the previous scan. */
  getId(path: string, { size, mtimeMs, ctimeMs, ino }: Stats, hash: () => string): string {
    const stats = `${size} ${mtimeMs} ${ctimeMs} ${ino}`;
    const old = this.#previous.get(path);
    const entry: CachedHash = old?.[0] === stats ? old : [stats, hash()];
    if (Date.now() - ctimeMs > MIN_CACHED_AGE_MS) this.#current.set(path, entry);
    return entry[1];
  }

  /** Drops the files that the scan did not see, and saves any new ids. */
  finishScan(): void {
    const entries = [...this.#current];
    if (entries.some(([path, entry]) => entry !== this.#previous.get(path))) this.#file.save(() => entries);
    this.#previous = this.#current;
    this.#current = new Map();
  }
}
