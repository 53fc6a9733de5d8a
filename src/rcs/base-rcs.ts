import { WikiError } from "../base/errors.ts";
import { Queue } from "../base/queue.ts";
import type { Revision, SourcePath } from "../names/index.ts";
import { replay } from "./editing/replay.ts";
import { type FileLookup, StagingArea } from "./editing/staging-area.ts";
import { unknownRevisionError } from "./errors.ts";
import type { FileTransition } from "./files/changes.ts";
import { diffVersions } from "./files/text.ts";
import { isReadableVersion } from "./files/versions.ts";
import type * as rcs from "./rcs.ts";

/** A retry is needed only when a push moves the branch during the few milliseconds of an attempt. */
const MAX_ATTEMPTS = 50;

/** The changes to replay, grouped by commit. */
type Plan = readonly (readonly FileTransition<rcs.ReadableVersion>[])[];

/** The newest revision and its files, on which a new commit is based. */
export interface Head {
  readonly revision: Revision | undefined;
  readonly lookup: FileLookup;
}

/** The history methods that each kind of storage implements for itself. */
type CommitLog = Pick<
  rcs.Rcs,
  "getCurrentRev" | "getCommit" | "recentChanges" | "fileLog" | "fileAt" | "findChanges" | "blame" | "close"
>;

/** The logic that all kinds of storage share: merging, approving, retrying and reverting commits. */
export abstract class BaseRcs<Log extends CommitLog | undefined> implements rcs.Rcs {
  protected readonly writes = new Queue();
  #seen: rcs.Snapshot | undefined;

  constructor(protected readonly history: Log) {}

  abstract snapshot(): Promise<rcs.Snapshot>;
  abstract receive(push: rcs.Push, approve: rcs.Approve): Promise<Revision[]>;
  abstract sync(remote: rcs.Remote): Promise<rcs.SyncResult>;
  protected abstract getHead(): Promise<Head>;
  protected abstract getFilesAt(base: Revision): Promise<FileLookup>;
  protected abstract open(file: rcs.FileVersion): Promise<rcs.ReadableVersion>;
  /** Stores the commit durably. Returns undefined if its parent is no longer the head. */
  protected abstract store(
    pending: rcs.PendingCommit,
  ): Promise<{ revision: Revision | undefined } | undefined>;

  async read(file: rcs.FileVersion): Promise<Buffer> {
    return (isReadableVersion(file) ? file : await this.open(file)).read();
  }

  async size(file: rcs.FileVersion): Promise<number> {
    return (isReadableVersion(file) ? file : await this.open(file)).size;
  }

  async update(): Promise<boolean> {
    const [seen, now] = [this.#seen, await this.snapshot()];
    this.#seen = now;
    return now !== seen;
  }

  async getCurrentRev(): Promise<Revision | undefined> {
    return this.history?.getCurrentRev();
  }

  async getCommit(revision: Revision): Promise<rcs.Commit> {
    return this.#requireHistory(revision).getCommit(revision);
  }

  async recentChanges(options: rcs.LogOptions): Promise<rcs.Commit[]> {
    return this.history?.recentChanges(options) ?? [];
  }

  async fileLog(path: SourcePath): Promise<rcs.FileRevision[]> {
    return this.history?.fileLog(path) ?? [];
  }

  async fileAt(revision: Revision, path: SourcePath): Promise<rcs.FileVersion | undefined> {
    return this.#requireHistory(revision).fileAt(revision, path);
  }

  async findChanges(from: Revision | undefined, to: Revision): Promise<rcs.FileChange[]> {
    return this.#requireHistory(to).findChanges(from, to);
  }

  diff(change: Pick<rcs.FileChange, "before" | "after">): Promise<rcs.FileDiff> {
    return diffVersions(change, this);
  }

  async blame(path: SourcePath, revision?: Revision): Promise<rcs.BlamedLines[]> {
    return this.history?.blame(path, revision) ?? [];
  }

  async getCtime(path: SourcePath): Promise<number | undefined> {
    return (await this.snapshot()).files.get(path)?.created;
  }

  async getMtime(path: SourcePath): Promise<number | undefined> {
    return (await this.snapshot()).files.get(path)?.modified;
  }

  async prepEdit(path: SourcePath): ReturnType<rcs.Rcs["prepEdit"]> {
    const { revision, lookup } = await this.getHead();
    return { base: revision, content: await (await lookup(path))?.read() };
  }

  commit(request: rcs.CommitRequest): Promise<rcs.CommitResult> {
    return this.writes.add(async () => {
      const getBase = (edit: rcs.Edit): Revision | undefined => edit.base ?? request.base;
      const plan = [];
      for (const base of new Set(request.edits.map(getBase))) {
        const staged = new StagingArea(base ? await this.getFilesAt(base) : (await this.getHead()).lookup);
        for (const edit of request.edits) if (getBase(edit) === base) await staged.edit(edit);
        plan.push(await staged.listChanges());
      }
      return this.#commitPlan(plan, request);
    });
  }

  async prepRevert(revisions: readonly Revision[]): Promise<rcs.RevertPreview | rcs.Conflicted> {
    return this.#merge(await this.#planRevert(revisions), await this.getHead());
  }

  revert(request: rcs.RevertRequest): Promise<rcs.CommitResult> {
    return this.writes.add(async () => this.#commitPlan(await this.#planRevert(request.revisions), request));
  }

  async close(): Promise<void> {
    await this.writes.drain();
    await this.history?.close();
  }

  #requireHistory(revision: Revision): CommitLog {
    if (!this.history) throw unknownRevisionError(revision);
    return this.history;
  }

  async #planRevert(revisions: readonly Revision[]): Promise<Plan> {
    const wanted = await Promise.all(revisions.map((revision) => this.getCommit(revision)));
    const ids = new Set(wanted.map((commit) => commit.revision));
    const newestFirst = await this.recentChanges({
      limit: ids.size,
      filter: ({ revision }) => ids.has(revision),
    });
    const undo = async ({ before, after }: rcs.FileChange) => ({
      before: after && (await this.open(after)),
      after: before && (await this.open(before)),
    });
    return Promise.all(newestFirst.map((commit) => Promise.all(commit.changes.map(undo))));
  }

  async #merge(plan: Plan, { revision, lookup }: Head): Promise<rcs.RevertPreview | rcs.Conflicted> {
    const staged = new StagingArea(lookup);
    for (const changes of plan) {
      const conflicts = await replay(changes, staged);
      if (conflicts.length > 0) return { outcome: "conflict", revision, conflicts };
    }
    return { outcome: "ready", changes: await staged.listChanges() };
  }

  async #commitPlan(plan: Plan, request: rcs.CommitRequest | rcs.RevertRequest): Promise<rcs.CommitResult> {
    const { author, message, approve } = request;
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const head = await this.getHead();
      const merged = await this.#merge(plan, head);
      if (merged.outcome === "conflict") return merged;
      const { changes } = merged;
      if (changes.length === 0) return { outcome: "unchanged", revision: head.revision, changes };
      const pending = { parent: head.revision, author, committer: author, message, changes };
      await approve(pending);
      const stored = await this.store(pending);
      if (stored) return { outcome: "committed", revision: stored.revision, changes };
    }
    throw new WikiError("The wiki is changing too fast for this to be saved. Try again.", {}, "unavailable");
  }
}
