import { existsSync } from "node:fs";
import path from "node:path";
import type { Revision } from "../../names/index.ts";
import { isRegularFile } from "../git/objects/tree-format.ts";
import { runGit } from "../git/process/run.ts";
import { Repository } from "../git/repository.ts";
import type { FileDates } from "../history/commit-index.ts";
import { GitHistory } from "../history/git-history.ts";
import type { FileOnDisk, FolderScan } from "./scan.ts";

export interface DatedScan extends FolderScan {
  readonly revision: Revision | undefined;
  getDates(file: FileOnDisk): FileDates;
}

function mayBeInWorkTree(folder: string): boolean {
  const parent = path.dirname(folder);
  return existsSync(path.join(folder, ".git")) || (parent !== folder && mayBeInWorkTree(parent));
}

export const getDiskDates = ({ mtime }: FileOnDisk): FileDates => ({
  created: mtime,
  modified: mtime,
  editor: "",
});

/** What git knows about a folder that is in a work tree. */
export class WorkTree {
  #committed: { revision: Revision | undefined; ids: ReadonlyMap<string, string> } | undefined;

  private constructor(
    private readonly folder: string,
    readonly history: GitHistory,
  ) {}

  /** Returns undefined if the folder is not in a work tree. Throws if git cannot inspect the folder. */
  static async find(folder: string, stateFolder: string | undefined): Promise<WorkTree | undefined> {
    if (!mayBeInWorkTree(folder)) return undefined;
    const questions = ["--absolute-git-dir", "--show-prefix", "--git-path", "shallow"];
    const [gitDir = "", prefix = "", cutOff = ""] = (
      await runGit(["-C", folder, "rev-parse", ...questions])
    ).split("\n");
    const shallowFile = path.resolve(folder, cutOff);
    const repository = new Repository(gitDir, prefix.replace(/\/$/, ""));
    return new WorkTree(folder, new GitHistory(repository, { ref: "HEAD", stateFolder, shallowFile }));
  }

  /** Runs `scan`. Files that equal their committed version get dates from the history, and others from the disk. */
  async dateFiles(scan: () => Promise<FolderScan>): Promise<DatedScan> {
    const revision = await this.history.getCurrentRev();
    const [commitIndex, ids, found] = await Promise.all([
      this.history.loadCommitIndex(),
      this.#listCommittedIds(revision),
      scan(),
    ]);
    const differing = found.files.filter(({ path, id }) => (ids.get(path) ?? id) !== id);
    const edited = await this.#findEditedFiles(differing, ids);
    const getDates = (file: FileOnDisk): FileDates => {
      const id = ids.get(file.path);
      if (id === undefined) return getDiskDates(file);
      const dates = commitIndex.getDates(file.path, id, revision);
      return edited.has(file)
        ? { ...getDiskDates(file), created: dates.created, pathCreated: dates.pathCreated }
        : dates;
    };
    return { ...found, revision, getDates };
  }

  async #listCommittedIds(revision: Revision | undefined): Promise<ReadonlyMap<string, string>> {
    if (!this.#committed || revision !== this.#committed.revision) {
      const files = (await this.history.repository.list(revision)).filter(({ mode }) => isRegularFile(mode));
      this.#committed = { revision, ids: new Map(files.map(({ path, id }) => [path, id])) };
    }
    return this.#committed.ids;
  }

  /** A file also differs from its blob when git converted it on checkout, as it may do with line ends. */
  async #findEditedFiles(
    files: readonly FileOnDisk[],
    ids: ReadonlyMap<string, string>,
  ): Promise<Set<FileOnDisk>> {
    if (files.length === 0) return new Set();
    const input = files.map((file) => `${path.join(this.folder, file.path)}\n`).join("");
    // The command fails if a file has just been removed. The next snapshot will notice the removal.
    const output = await runGit(["-C", this.folder, "hash-object", "--stdin-paths"], { input }).catch(
      () => "",
    );
    const cleaned = output.split("\n");
    return new Set(files.filter((file, index) => cleaned[index] !== ids.get(file.path)));
  }
}
