import { existsSync, lstatSync, realpathSync, statSync } from "node:fs";
import { mkdir, rm } from "node:fs/promises";
import path from "node:path";
import { digest } from "../../base/digest.ts";
import { getErrorMessage, WikiError } from "../../base/errors.ts";
import { realPath } from "../../base/files.ts";
import { message } from "../../base/messages.ts";
import { compareValues } from "../../base/order.ts";
import { Queue } from "../../base/queue.ts";
import { listParentFolders, type Revision, type SourcePath } from "../../names/index.ts";
import { BaseRcs, type Head } from "../base-rcs.ts";
import { writeDurably } from "../disk/durable.ts";
import type { FileLookup } from "../editing/staging-area.ts";
import { explainWriteFailure, missingVersionError, nameClashError, unknownRevisionError } from "../errors.ts";
import { createSkippedFile } from "../files/paths.ts";
import { reuseIfUnchanged } from "../files/versions.ts";
import { IS_SHALLOW, isShallow } from "../git/formats.ts";
import type { GitHistory } from "../history/git-history.ts";
import type * as rcs from "../rcs.ts";
import { type FolderScan, FolderScanner } from "./scan.ts";
import { type DatedScan, getDiskDates, WorkTree } from "./work-tree.ts";

export interface FolderOptions {
  /** Where to keep caches; without it, nothing is written anywhere. */
  readonly stateFolder?: string | undefined;
  /** Folders to leave out, such as an output folder inside the source. */
  readonly ignore?: readonly string[] | undefined;
}

/** A wiki in a plain folder, read as it is. A commit writes its files in place, and makes no history. */
class FolderRcs extends BaseRcs<GitHistory | undefined> {
  readonly #snapshots = new Queue();
  #last: rcs.Snapshot | undefined;

  constructor(
    private readonly root: string,
    private readonly scanner: FolderScanner,
    private readonly workTree: WorkTree | undefined,
    private readonly warnings: readonly rcs.SkippedFile[],
  ) {
    super(workTree?.history);
  }

  snapshot(): Promise<rcs.Snapshot> {
    return this.#snapshots.add(async () => {
      const found = await this.#scan();
      const last = this.#last;
      const files = new Map<SourcePath, rcs.SourceFile>();
      for (const file of found.files) {
        const { path, id, size } = file;
        files.set(path, reuseIfUnchanged(last?.files.get(path), { path, id, size, ...found.getDates(file) }));
      }
      const skippedFiles = [...this.warnings, ...found.skipped].sort((a, b) => compareValues(a.path, b.path));
      const snapshot = {
        revision: found.revision,
        files,
        skipped: skippedFiles,
        fingerprint: this.#computeFingerprint(found.revision, found),
      };
      this.#last = last && areSnapshotsEqual(last, snapshot) ? last : snapshot;
      return this.#last;
    });
  }

  async currentFingerprint(): Promise<string> {
    return this.#computeFingerprint(...(await Promise.all([this.getCurrentRev(), this.scanner.scan()])));
  }

  async receive(): Promise<Revision[]> {
    throw new WikiError("A plain folder takes no pushes.", {}, "forbidden");
  }

  async sync(): Promise<never> {
    throw new WikiError("A plain folder has no upstream.", {}, "forbidden");
  }

  protected async getHead(): Promise<Head> {
    return { revision: undefined, lookup: await this.#getCurrentFiles() };
  }

  protected async getFilesAt(base: Revision): Promise<FileLookup> {
    const { history } = this;
    if (!history) throw unknownRevisionError(base);
    const { revision } = await history.getCommit(base);
    return (path) => history.repository.fileAt(revision, path);
  }

  protected async open(version: rcs.FileVersion): Promise<rcs.ReadableVersion> {
    const file = this.#last?.files.get(version.path);
    if (file?.id === version.id) return this.#openOnDisk(file);
    if (this.history) return this.history.repository.open(version);
    throw missingVersionError(version.path);
  }

  protected async store({ changes }: rcs.PendingCommit): Promise<{ revision: undefined }> {
    const inFolder = (file: string) => path.join(this.root, file);
    const written = changes.flatMap(({ after }) => after ?? []);
    for (const file of written) this.#requireNoNameClash(file.path);
    const contents = await Promise.all(written.map(async (file) => [file.path, await file.read()] as const));
    try {
      for (const [file, content] of contents) {
        await mkdir(path.dirname(inFolder(file)), { recursive: true });
        await writeDurably(inFolder(file), content, 0o644);
      }
      const kept = new Set(written.map((file) => file.path));
      for (const { before } of changes) if (before && !kept.has(before.path)) await rm(inFolder(before.path));
    } catch (error) {
      throw explainWriteFailure(error);
    }
    return { revision: undefined };
  }

  #computeFingerprint(revision: Revision | undefined, { files, skipped }: FolderScan): string {
    return digest(JSON.stringify([this.history?.getFingerprint(revision), this.warnings, files, skipped]));
  }

  async #scan(): Promise<DatedScan> {
    const scan = () => this.scanner.scan();
    return (
      this.workTree?.dateFiles(scan) ?? { ...(await scan()), revision: undefined, getDates: getDiskDates }
    );
  }

  async #getCurrentFiles(): Promise<FileLookup> {
    const { files } = await this.snapshot();
    return async (path) => {
      const file = files.get(path);
      return file && this.#openOnDisk(file);
    };
  }

  #openOnDisk({ path, id, size }: rcs.SourceFile): rcs.ReadableVersion {
    return { path, id, size, read: async () => this.scanner.read(path) };
  }

  #requireNoNameClash(file: SourcePath): void {
    for (const part of [...listParentFolders(file).reverse(), file]) {
      const stats = lstatSync(path.join(this.root, part), { throwIfNoEntry: false });
      if (stats && !(part === file ? stats.isFile() : stats.isDirectory())) throw nameClashError(part);
    }
  }
}

function areSnapshotsEqual(a: rcs.Snapshot, b: rcs.Snapshot): boolean {
  return (
    a.revision === b.revision &&
    a.files.size === b.files.size &&
    [...a.files].every(([path, file]) => b.files.get(path) === file) &&
    JSON.stringify(a.skipped) === JSON.stringify(b.skipped)
  );
}

export async function openFolder(
  folder: string,
  { stateFolder, ignore = [] }: FolderOptions = {},
): Promise<rcs.Rcs> {
  if (!existsSync(folder) || !statSync(folder).isDirectory()) {
    throw new WikiError("There is no folder {folder}.", { folder }, "missing");
  }
  const root = realpathSync(folder);
  const ignored = new Set([...ignore, ...(stateFolder === undefined ? [] : [stateFolder])].map(realPath));
  const warnings: rcs.SkippedFile[] = [];
  const workTree = await WorkTree.find(root, stateFolder).catch((error) => {
    const reason = getErrorMessage(error);
    warnings.push(
      createSkippedFile(
        ".git",
        message("its history cannot be read, so dates come from the files. {reason}", { reason }),
      ),
    );
    return undefined;
  });
  if (workTree && isShallow(workTree.history.repository.gitDir))
    warnings.push(createSkippedFile(".git", IS_SHALLOW));
  return new FolderRcs(root, new FolderScanner(root, ignored, stateFolder), workTree, warnings);
}
