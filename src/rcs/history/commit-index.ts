import { getOrCreate } from "../../base/maps.ts";
import type { Revision, SourcePath } from "../../names/index.ts";
import type { TrackedFile } from "../files/versions.ts";
import type { Commit, FileRevision, LogOptions } from "../rcs.ts";

export interface LoggedCommit extends Commit {
  /** The committer's date, which orders the commits of branches that were merged. */
  readonly committed: number;
}

/** A change to the file at some path, or a rename away from that path, with the commit's position in the index. */
export interface IndexedChange extends FileRevision {
  readonly position: number;
  readonly created: number;
}

export type FileDates = Pick<TrackedFile, "created" | "pathCreated" | "modified" | "editor">;

/**
 * Sorts the ancestors of `head` by date, parents first. The order depends only on the commits, and a new commit
 * on top of `head` goes at the end. So extending an index gives the same result as rebuilding it.
 */
function sortAncestors(head: Revision, known: ReadonlyMap<Revision, LoggedCommit>): LoggedCommit[] {
  const placed = new Map<Revision, { commit: LoggedCommit; date: number }>();
  const stack = [head];
  for (let id = stack.at(-1); id !== undefined; id = stack.at(-1)) {
    const commit = known.get(id);
    const unplaced = commit?.parents.find((parent) => known.has(parent) && !placed.has(parent));
    if (unplaced) {
      stack.push(unplaced);
      continue;
    }
    stack.pop();
    if (!commit) continue;
    // A wrong clock must not put a commit before its parent.
    const date = Math.max(commit.committed, ...commit.parents.map((parent) => placed.get(parent)?.date ?? 0));
    placed.set(id, { commit, date });
  }
  return [...placed.values()].sort((a, b) => a.date - b.date).map(({ commit }) => commit);
}

/** The whole history of a branch in memory, oldest first, with an index by file. It only ever grows. */
export class CommitIndex {
  readonly #commits: LoggedCommit[] = [];
  readonly #positions = new Map<Revision, number>();
  readonly #changesByPath = new Map<SourcePath, IndexedChange[]>();

  /** `commits` must be in the order of `sortAncestors`. */
  constructor(commits: readonly LoggedCommit[] = []) {
    for (const commit of commits) this.append(commit);
  }

  get commits(): readonly LoggedCommit[] {
    return this.#commits;
  }

  get head(): Revision | undefined {
    return this.#commits.at(-1)?.revision;
  }

  /**
   * Returns the index for `head`, given the ancestors that this index lacks. If they only extend the branch and
   * include no merge, this index is extended in place.
   */
  advanceTo(head: Revision, added: readonly LoggedCommit[]): CommitIndex {
    const known = new Map(added.map((commit) => [commit.revision, commit]));
    const line = sortAncestors(head, known);
    const isOnTop = line.length > 0 && line[0]?.parents[0] === this.head;
    if (isOnTop && line.every((commit) => commit.parents.length < 2)) {
      for (const commit of line) this.append(commit);
      return this;
    }
    for (const commit of this.#commits) known.set(commit.revision, commit);
    return new CommitIndex(sortAncestors(head, known));
  }

  getPosition(revision: Revision | undefined): number | undefined {
    return revision && this.#positions.get(revision);
  }

  find(revision: Revision): LoggedCommit | undefined {
    return this.#commits[this.#positions.get(revision) ?? -1];
  }

  /** Returns the commits that changed a file of the wiki, newest first. `olderThan` must be a full id. */
  listRecent({ limit, olderThan, filter }: LogOptions): Commit[] {
    const found: Commit[] = [];
    const end = this.getPosition(olderThan) ?? this.#commits.length;
    for (let position = end - 1; position >= 0 && found.length < limit; position--) {
      const commit = this.#commits[position];
      if (commit && commit.changes.length > 0 && (filter?.(commit) ?? true)) found.push(commit);
    }
    return found;
  }

  /** Returns the changes at a path, oldest first. */
  listChanges(path: SourcePath): readonly IndexedChange[] {
    return this.#changesByPath.get(path) ?? [];
  }

  /** Returns the dates of a file in `revision`. A change that a merge discarded does not count. */
  getDates(path: SourcePath, id: string, revision: Revision | undefined): FileDates {
    const position = this.getPosition(revision) ?? -1;
    const indexed = this.listChanges(path).findLast(
      (indexed) =>
        indexed.position <= position && indexed.change.path === path && indexed.change.after?.id === id,
    );
    const { time = 0, author } = indexed?.commit ?? this.#commits[position] ?? {};
    const pathCreated = indexed && this.listChanges(path)[0]?.commit.time;
    return { created: indexed?.created ?? time, pathCreated, modified: time, editor: author?.name ?? "" };
  }

  /**
   * Returns the ancestors of `to` that are not ancestors of `from`, oldest first. If `from` is unknown, returns
   * only `to`.
   */
  listBetween(from: Revision | undefined, to: Revision): LoggedCommit[] {
    if (from && !this.find(from)) return [this.find(to) ?? []].flat();
    const [old, wanted] = [new Set([from]), new Set([to])];
    const found: LoggedCommit[] = [];
    // The loop visits children before parents, so both sets are complete for each commit when it is reached.
    for (let position = this.#commits.length - 1; position >= 0 && wanted.size > 0; position--) {
      const commit = this.#commits[position];
      if (!commit) break;
      const [isWanted, isOld] = [wanted.delete(commit.revision), old.has(commit.revision)];
      if (isWanted && !isOld) found.push(commit);
      for (const parent of commit.parents) {
        if (isOld) old.add(parent);
        else if (isWanted) wanted.add(parent);
      }
    }
    return found.reverse();
  }

  listPathsChangedAfter(revision: Revision | undefined): SourcePath[] {
    const later = this.#commits.slice((this.getPosition(revision) ?? -1) + 1);
    return later.flatMap((commit) => commit.changes.map((change) => change.path));
  }

  /** The commit's parents must already be in the index. */
  append(commit: LoggedCommit): void {
    const position = this.#commits.push(commit) - 1;
    this.#positions.set(commit.revision, position);
    // Renames are indexed first, because the same commit may add a new file at a renamed file's old path.
    const renames = commit.changes.filter(({ kind }) => kind === "renamed");
    for (const change of [...renames, ...commit.changes.filter(({ kind }) => kind !== "renamed")]) {
      const origin = change.before?.path ?? change.path;
      const indexed = { commit, change, position, created: this.#findCreationTime(origin) ?? commit.time };
      if (origin !== change.path) this.#index(origin, indexed);
      this.#index(change.path, indexed);
    }
  }

  /** A file keeps its creation date when it is renamed, or removed and restored. */
  #findCreationTime(path: SourcePath): number | undefined {
    const last = this.listChanges(path).at(-1);
    return last?.change.path === path ? last.created : undefined;
  }

  #index(path: SourcePath, indexed: IndexedChange): void {
    getOrCreate(this.#changesByPath, path, () => []).push(indexed);
  }
}
