import { WikiError } from "../../base/errors.ts";
import { Queue } from "../../base/queue.ts";
import { listParentFolders, type Revision, type SourcePath } from "../../names/index.ts";
import { BaseRcs, type Head } from "../base-rcs.ts";
import type { FileLookup } from "../editing/staging-area.ts";
import { explainWriteFailure, nameClashError, notInGitError } from "../errors.ts";
import { isReadableVersion, reuseIfUnchanged } from "../files/versions.ts";
import type { FileVersion, PendingCommit, ReadableVersion, Snapshot, SourceFile } from "../rcs.ts";
import type { BackEnd, BackEndProposal } from "./back-end.ts";
import { BackEndHistory } from "./history.ts";

/** A wiki that is stored by a plugin's back end. Merging, reverting and the gate work as they do with git. */
export class BackEndRcs extends BaseRcs<BackEndHistory> {
  readonly #snapshots = new Queue();
  #last: Snapshot | undefined;

  constructor(private readonly backEnd: BackEnd) {
    super(new BackEndHistory(backEnd));
  }

  snapshot(): Promise<Snapshot> {
    return this.#snapshots.add(async () => {
      await this.history.readNewCommits();
      if (!this.#last || this.#last.revision !== this.history.commitIndex.head)
        this.#last = await this.#buildSnapshot();
      return this.#last;
    });
  }

  override read(file: FileVersion): Promise<Buffer> {
    return isReadableVersion(file) ? file.read() : this.history.read(file);
  }

  override async size(file: FileVersion): Promise<number> {
    return isReadableVersion(file) ? file.size : this.history.size(file);
  }

  async receive(): Promise<never> {
    throw notInGitError();
  }

  async sync(): Promise<never> {
    throw notInGitError();
  }

  protected async getHead(): Promise<Head> {
    const revision = await this.getCurrentRev();
    return { revision, lookup: revision ? await this.getFilesAt(revision) : async () => undefined };
  }

  protected async getFilesAt(base: Revision): Promise<FileLookup> {
    const { revision } = await this.getCommit(base);
    return async (path) => {
      const file = await this.fileAt(revision, path);
      return file && this.open(file);
    };
  }

  protected open(file: FileVersion): Promise<ReadableVersion> {
    return this.history.open(file);
  }

  protected async store(pending: PendingCommit): Promise<{ revision: Revision } | undefined> {
    const { history } = this;
    if (!this.backEnd.commit) throw new WikiError("This wiki's back end can only be read.", {}, "forbidden");
    if (pending.parent !== history.commitIndex.head) return undefined;
    this.#requireNoNameClash(pending);
    const name = await this.backEnd
      .commit(await toBackEndCommit(history.newestName, pending))
      .catch((error) => Promise.reject(explainWriteFailure(error)));
    await history.readNewCommits();
    if (name === undefined && pending.parent !== history.commitIndex.head) return undefined;
    const revision = name === undefined ? name : history.findRevisionByName(name);
    if (!revision) throw new Error("the back end's log does not agree with what its commit answered");
    return { revision };
  }

  async #buildSnapshot(): Promise<Snapshot> {
    const { history } = this;
    const revision = history.commitIndex.head;
    const [versions, skipped] = [[...history.files.values()], [...history.skipped.values()]];
    const files = new Map<SourcePath, SourceFile>();
    for (const { path, id } of versions) {
      const size = await history.size({ path, id });
      const file = { path, id, size, ...history.commitIndex.getDates(path, id, revision) };
      files.set(path, reuseIfUnchanged(this.#last?.files.get(path), file));
    }
    return { revision, files, skipped };
  }

  /** Few systems allow a file and a folder with the same name, so this is checked here for every back end. */
  #requireNoNameClash({ changes }: PendingCommit): void {
    const paths = new Set<string>(this.history.files.keys());
    for (const { before } of changes) if (before) paths.delete(before.path);
    for (const { after } of changes) if (after) paths.add(after.path);
    const folders = new Set([...paths].flatMap((path) => listParentFolders(path)));
    const needed = changes.flatMap(({ after }) =>
      after ? [after.path, ...listParentFolders(after.path)] : [],
    );
    const clash = needed.find((path) => paths.has(path) && folders.has(path));
    if (clash !== undefined) throw nameClashError(clash);
  }
}

async function toBackEndCommit(parent: string | undefined, pending: PendingCommit): Promise<BackEndProposal> {
  const changes = pending.changes.map(async ({ kind, path, before, after }) => {
    if (!after) return { path, isRemoved: true };
    return { path, content: await after.read(), ...(kind === "renamed" && { from: before?.path }) };
  });
  return { parent, author: pending.author, message: pending.message, changes: await Promise.all(changes) };
}
