import { runTask } from "../../base/workers/index.ts";
import type { OutputPath } from "../../names/index.ts";
import { CREATE_FILES, type FileToCreate } from "./create-files.ts";
import type { Manifest } from "./manifest.ts";

const BYTES_PER_BATCH = 512 * 1024;
/** When more bytes than this are unwritten, rendering waits for the disk. That limits memory use. */
const MAX_WAITING_BYTES = 16 * 1024 * 1024;

interface NewFile extends FileToCreate {
  readonly path: OutputPath;
  readonly digest: string;
}

/**
 * Creates files in new folders, in batches on a worker thread. A full build of docwiki takes about a fifth longer
 * without it.
 */
export class BatchWriter {
  readonly #digests = new Map<OutputPath, string>();
  readonly #sent = new Set<Promise<void>>();
  readonly #batch: NewFile[] = [];
  #batchSize = 0;
  #waitingSize = 0;
  readonly #failed: OutputPath[] = [];
  #failure: { readonly error: unknown } | undefined;

  constructor(private readonly manifest: Manifest) {}

  /** Returns the digest of a file that is waiting to be created. */
  getPendingDigest(path: OutputPath): string | undefined {
    return this.#digests.get(path);
  }

  /** Returns a promise if the caller must wait before adding more files. */
  add(file: NewFile): Promise<void> | undefined {
    this.#batch.push(file);
    this.#batchSize += file.bytes.length;
    this.#digests.set(file.path, file.digest);
    if (this.#batchSize >= BYTES_PER_BATCH) this.#send();
    return this.#waitingSize > MAX_WAITING_BYTES ? this.#waitForDisk() : undefined;
  }

  /** Waits for all batches, and returns the paths that could not be created. */
  async finish(): Promise<OutputPath[]> {
    if (this.#batch.length > 0) this.#send();
    await Promise.all(this.#sent);
    if (this.#failure) throw this.#failure.error;
    return this.#failed;
  }

  async #waitForDisk(): Promise<void> {
    while (this.#waitingSize > MAX_WAITING_BYTES) await Promise.race(this.#sent);
  }

  #send(): void {
    const size = this.#batchSize;
    this.#batchSize = 0;
    this.#waitingSize += size;
    const sent: Promise<void> = this.#create(this.#batch.splice(0))
      .catch((error: unknown) => {
        this.#failure ??= { error };
      })
      .then(() => {
        this.#sent.delete(sent);
        this.#waitingSize -= size;
      });
    this.#sent.add(sent);
  }

  async #create(files: readonly NewFile[]): Promise<void> {
    this.manifest.markChanging(files.map(({ path }) => path));
    const wereCreated = await runTask(CREATE_FILES, files);
    for (const [index, { path, digest, bytes }] of files.entries()) {
      this.#digests.delete(path);
      this.manifest.set(path, wereCreated[index] ? { digest, size: bytes.length } : undefined);
      if (!wereCreated[index]) this.#failed.push(path);
    }
  }
}
