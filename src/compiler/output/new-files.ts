import { perform } from "../../base/second-thread/index.ts";
import type { OutputPath } from "../../names/index.ts";
import { CREATE_FILES, type Creation } from "./create-files.ts";
import type { Manifest, Written } from "./manifest.ts";

const BYTES_IN_A_BATCH = 256 * 1024;
/** Past this, rendering waits for the disk, so that memory stays level. */
const MOST_BYTES_WAITING = 16 * 1024 * 1024;

interface NewFile extends Creation, Written {
  readonly path: OutputPath;
  readonly bytes: Buffer;
}

/** Files at paths where nothing can be. They need no checks, and so are made in batches while rendering goes on. */
export class NewFiles {
  readonly #digests = new Map<OutputPath, string>();
  readonly #sent = new Set<Promise<void>>();
  #batch: NewFile[] = [];
  #batchSize = 0;
  #waitingSize = 0;
  #failed: OutputPath[] = [];
  #fault: { readonly error: unknown } | undefined;

  constructor(private readonly manifest: Manifest) {}

  /** What a file that has yet to be made will hold. */
  digestOf(path: OutputPath): string | undefined {
    return this.#digests.get(path);
  }

  /** Gives a promise if the caller is to wait before it adds more. */
  add(file: NewFile): Promise<void> | undefined {
    this.#digests.set(file.path, file.digest);
    this.#batch.push(file);
    this.#batchSize += file.size;
    this.#waitingSize += file.size;
    if (this.#batchSize >= BYTES_IN_A_BATCH) this.#send();
    return this.#waitingSize > MOST_BYTES_WAITING ? Promise.race(this.#sent) : undefined;
  }

  /** Waits for all of them, and gives those that could not be made. */
  async finish(): Promise<OutputPath[]> {
    if (this.#batch.length > 0) this.#send();
    await Promise.all(this.#sent);
    if (this.#fault) throw this.#fault.error;
    return this.#failed.splice(0);
  }

  #send(): void {
    const [files, size] = [this.#batch, this.#batchSize];
    this.#batch = [];
    this.#batchSize = 0;
    const sent: Promise<void> = this.#create(files, size)
      .catch((error: unknown) => {
        this.#fault ??= { error };
      })
      .then(() => {
        this.#sent.delete(sent);
        this.#waitingSize -= size;
      });
    this.#sent.add(sent);
  }

  async #create(files: readonly NewFile[], size: number): Promise<void> {
    this.manifest.willChange(files.map(({ path }) => path));
    const bytes = Buffer.allocUnsafeSlow(size);
    let end = 0;
    for (const file of files) end += file.bytes.copy(bytes, end);
    const creations = files.map(({ folders, file, size }) => ({ folders, file, size }));
    const wereMade = await perform(CREATE_FILES, { creations, bytes }, [bytes.buffer]);
    for (const [index, { path, digest, size }] of files.entries()) {
      this.#digests.delete(path);
      this.manifest.set(path, wereMade[index] ? { digest, size } : undefined);
      if (!wereMade[index]) this.#failed.push(path);
    }
  }
}
