import {
  closeSync,
  constants,
  type Dirent,
  existsSync,
  lstatSync,
  openSync,
  readdirSync,
  readFileSync,
} from "node:fs";
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { getErrorCode, getErrorMessage } from "../../base/errors.ts";
import { message } from "../../base/messages.ts";
import type { SourcePath } from "../../names/index.ts";
import { createSkippedFile, describeBadName, IS_SUBMODULE, IS_SYMLINK, isWikiPath } from "../files/paths.ts";
import { hashBlob } from "../files/versions.ts";
import type { FileVersion, SkippedFile } from "../rcs.ts";
import { HashCache } from "./hash-cache.ts";

export interface FileOnDisk extends FileVersion {
  readonly size: number;
  readonly mtime: number;
}

export interface FolderScan {
  readonly files: FileOnDisk[];
  readonly skipped: SkippedFile[];
}

/** The scan yields to the event loop this often, so that git can read the history at the same time. */
const ENTRIES_PER_YIELD = 50;

function readWithoutFollowing(file: string): Buffer {
  const descriptor = openSync(file, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    return readFileSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Lists a folder's files with the ids of their contents. Synchronous calls are several times quicker for this. */
export class FolderScanner {
  readonly #hashes: HashCache;

  /** `ignored` has the absolute paths of the folders to skip. */
  constructor(
    private readonly root: string,
    private readonly ignored: ReadonlySet<string>,
    stateFolder: string | undefined,
  ) {
    this.#hashes = new HashCache(stateFolder);
  }

  async scan(): Promise<FolderScan> {
    const found: FolderScan = { files: [], skipped: [] };
    let seen = 0;
    const walk = async (prefix: string): Promise<void> => {
      for (const entry of readdirSync(`${this.root}/${prefix}`, { withFileTypes: true })) {
        const path = prefix + entry.name;
        if (path === ".git" || this.ignored.has(`${this.root}/${path}`)) continue;
        if (++seen % ENTRIES_PER_YIELD === 0) await yieldToEventLoop();
        try {
          const reason = this.#findSkipReason(entry, path);
          if (reason || !isWikiPath(path))
            found.skipped.push(createSkippedFile(path, reason ?? describeBadName(path)));
          else if (entry.isDirectory()) await walk(`${path}/`);
          else found.files.push(this.#identify(path));
        } catch (error) {
          // An editor's temporary file may be gone by now.
          if (getErrorCode(error) === "ENOENT") continue;
          const reason = getErrorCode(error) ?? getErrorMessage(error);
          found.skipped.push(createSkippedFile(path, message("it cannot be read ({reason})", { reason })));
        }
      }
    };
    await walk("");
    this.#hashes.finishScan();
    return found;
  }

  read(path: SourcePath): Buffer {
    return readWithoutFollowing(`${this.root}/${path}`);
  }

  #findSkipReason(entry: Dirent, path: string) {
    if (entry.isSymbolicLink()) return IS_SYMLINK;
    if (entry.isDirectory()) return existsSync(`${this.root}/${path}/.git`) ? IS_SUBMODULE : undefined;
    return entry.isFile() ? undefined : message("it is not a regular file");
  }

  #identify(path: SourcePath): FileOnDisk {
    const stats = lstatSync(`${this.root}/${path}`);
    const id = this.#hashes.getId(path, stats, () => hashBlob(this.read(path)));
    return { path, id, size: stats.size, mtime: Math.floor(stats.mtimeMs) };
  }
}
