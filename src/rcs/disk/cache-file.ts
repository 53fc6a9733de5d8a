import { mkdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { writeStateFile } from "../../base/files.ts";

/** A versioned JSON cache. Read and write errors are ignored, since the data can be computed again. */
export class CacheFile<Data> {
  readonly #file: string | undefined;

  constructor(
    stateFolder: string | undefined,
    name: string,
    private readonly version: number,
  ) {
    this.#file = stateFolder === undefined ? undefined : path.join(stateFolder, name);
  }

  load(): Data | undefined {
    if (this.#file === undefined) return undefined;
    try {
      const { version, data } = JSON.parse(readFileSync(this.#file, "utf8"));
      return version === this.version ? data : undefined;
    } catch {
      return undefined;
    }
  }

  save(makeData: () => Data): void {
    if (this.#file === undefined) return;
    try {
      mkdirSync(path.dirname(this.#file), { recursive: true, mode: 0o700 });
      writeStateFile(this.#file, JSON.stringify({ version: this.version, data: makeData() }));
    } catch {
      // The error is ignored, because a full disk must not stop the wiki from being read.
    }
  }
}
