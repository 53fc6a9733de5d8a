import { hash } from "node:crypto";
import { compareValues } from "../../base/order.ts";
import { Queue } from "../../base/queue.ts";
import { isRevision, type Revision, revision, type SourcePath } from "../../names/index.ts";
import { missingVersionError, unknownRevisionError } from "../errors.ts";
import { createChange, describeChanges } from "../files/changes.ts";
import { createSkippedFile, describeBadName, isWikiPath } from "../files/paths.ts";
import { createVersion } from "../files/versions.ts";
import { CommitIndex } from "../history/commit-index.ts";
import type * as rcs from "../rcs.ts";
import type { BackEnd, BackEndCommit } from "./back-end.ts";
import { blameByDiffs } from "./blame.ts";

/** The newest revision is cached this long. A server asks twice a second, and a back end may run a program to answer. */
const FRESH_FOR_MS = 2000;

const hashToRevision = (...parts: unknown[]): Revision => revision(hash("sha1", JSON.stringify(parts)));

/** The history of a wiki, computed from a back end's `log` and `read`. */
export class BackEndHistory {
  readonly commitIndex = new CommitIndex();
  /** The files of the newest revision. */
  readonly files = new Map<SourcePath, rcs.FileVersion>();
  readonly skipped = new Map<string, rcs.SkippedFile>();
  /** The back end's name for the newest revision. */
  newestName: string | undefined;

  readonly #revisionsByName = new Map<string, Revision>();
  /** The key is a version's id, which identifies one file in one commit. */
  readonly #versions = new Map<string, { readonly name: string; size: number | undefined }>();
  readonly #queue = new Queue();
  #lastReadAt = Number.NEGATIVE_INFINITY;

  constructor(private readonly backEnd: BackEnd) {}

  readNewCommits(): Promise<void> {
    return this.#queue.add(async () => {
      for (const commit of await this.backEnd.log(this.newestName)) {
        if (!this.#revisionsByName.has(commit.revision)) this.#append(commit);
      }
      this.#lastReadAt = performance.now();
    });
  }

  findRevisionByName(name: string): Revision | undefined {
    return this.#revisionsByName.get(name);
  }

  async read({ id, path }: rcs.FileVersion): Promise<Buffer> {
    const version = this.#versions.get(id);
    if (!version) throw missingVersionError(path);
    const content = Buffer.from(await this.backEnd.read(version.name, path));
    version.size = content.length;
    return content;
  }

  async size(file: rcs.FileVersion): Promise<number> {
    return this.#versions.get(file.id)?.size ?? (await this.read(file)).length;
  }

  /** Returns the version with an id computed from its content, because merging compares files by id. */
  async open(file: rcs.FileVersion): Promise<rcs.ReadableVersion> {
    return createVersion(file.path, await this.read(file));
  }

  async getCurrentRev(): Promise<Revision | undefined> {
    if (performance.now() - this.#lastReadAt > FRESH_FOR_MS) await this.readNewCommits();
    return this.commitIndex.head;
  }

  async getCommit(wanted: Revision): Promise<rcs.Commit> {
    const exact = this.commitIndex.find(wanted);
    if (exact) return exact;
    const [commit, another] = this.commitIndex.commits.filter(({ revision }) => revision.startsWith(wanted));
    if (!commit || another) throw unknownRevisionError(wanted);
    return commit;
  }

  async recentChanges(options: rcs.LogOptions): Promise<rcs.Commit[]> {
    const last = options.olderThan && (await this.getCommit(options.olderThan));
    return this.commitIndex.listRecent({ ...options, olderThan: last?.revision });
  }

  async fileLog(start: SourcePath, from?: Revision): Promise<rcs.FileRevision[]> {
    const log: rcs.FileRevision[] = [];
    let path = start;
    for (const commit of await this.#listAncestors(from)) {
      const arrival = commit.changes.find((one) => one.path === path);
      const departure = commit.changes.find((one) => one.kind === "renamed" && one.before?.path === path);
      // A file that was renamed away from this path is a different file, unless no new file has taken the path.
      const change = arrival ?? (log.length === 0 ? departure : undefined);
      if (change) log.push({ commit, change });
      if (departure && !change?.before) break;
      path = change?.before?.path ?? path;
    }
    return log;
  }

  async fileAt(at: Revision, path: SourcePath): Promise<rcs.FileVersion | undefined> {
    const end = this.commitIndex.getPosition((await this.getCommit(at)).revision) ?? -1;
    const version = this.commitIndex.listChanges(path).findLast(({ position }) => position <= end)
      ?.change.after;
    return version?.path === path ? version : undefined;
  }

  async findChanges(from: Revision | undefined, to: Revision): Promise<rcs.FileChange[]> {
    const openAt = async (at: Revision | undefined, path: SourcePath) => {
      const file = at && (await this.fileAt(at, path));
      return file && this.open(file);
    };
    const [older, newer] = [from ? await this.#listAncestors(from) : [], await this.#listAncestors(to)];
    const [shorter, longer] = older.length < newer.length ? [older, newer] : [newer, older];
    const between = longer.slice(0, longer.length - shorter.length).flatMap(({ changes }) => changes);
    const transitions = [];
    for (const path of new Set(between.flatMap(({ path, before }) => [path, before?.path ?? path]))) {
      transitions.push({ before: await openAt(from, path), after: await openAt(to, path) });
    }
    return describeChanges(transitions);
  }

  async blame(path: SourcePath, at?: Revision): Promise<rcs.BlamedLines[]> {
    return blameByDiffs(path, await this.fileLog(path, at), (file) => this.read(file));
  }

  async close(): Promise<void> {
    await this.#queue.drain();
    await this.backEnd.close?.();
  }

  /** Returns a commit, by default the newest, followed by its ancestors. */
  async #listAncestors(start: Revision | undefined): Promise<rcs.Commit[]> {
    const { commitIndex } = this;
    const last = start ? (await this.getCommit(start)).revision : commitIndex.head;
    return commitIndex.commits.slice(0, (commitIndex.getPosition(last) ?? -1) + 1).reverse();
  }

  #append(given: BackEndCommit): void {
    const { revision: name, author, time, message } = given;
    const parent = this.commitIndex.head;
    // The id includes the parent and time, because a recreated repository may reuse a name such as `r12`.
    const id = isRevision(name) ? name : hashToRevision(parent, name, time);
    const changes = this.#describeChanges(given, id);
    for (const { before } of changes) if (before) this.files.delete(before.path);
    for (const { after } of changes) if (after) this.files.set(after.path, after);
    const parents = parent ? [parent] : [];
    this.commitIndex.append({ revision: id, parents, author, time, committed: time, message, changes });
    this.#revisionsByName.set(name, id);
    this.newestName = name;
  }

  #describeChanges({ revision: name, changes }: BackEndCommit, commit: Revision): rcs.FileChange[] {
    const current = (path = "") => (isWikiPath(path) ? this.files.get(path) : undefined);
    const vacated = new Set(changes.map(({ from }) => from));
    const described = changes.flatMap(({ path, from, isRemoved, size }) => {
      for (const old of [from ?? path, path]) this.skipped.delete(old);
      // A rename may leave a new file behind, such as a redirect.
      const before = current(from) ?? (vacated.has(path) ? undefined : current(path));
      if (isRemoved) return createChange(before, undefined) ?? [];
      if (!isWikiPath(path)) {
        this.skipped.set(path, createSkippedFile(path, describeBadName(path)));
        return createChange(before, undefined) ?? [];
      }
      const id = hashToRevision(commit, path);
      this.#versions.set(id, { name, size });
      return createChange<rcs.FileVersion>(before, { path, id }) ?? [];
    });
    return described.sort((a, b) => compareValues(a.path, b.path));
  }
}
