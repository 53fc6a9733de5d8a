import { compareValues } from "../../base/order.ts";
import { Queue } from "../../base/queue.ts";
import type { SourcePath } from "../../names/index.ts";
import { createSkippedFile, describeBadName, IS_SUBMODULE, IS_SYMLINK, isWikiPath } from "../files/paths.ts";
import { reuseIfUnchanged } from "../files/versions.ts";
import type { CommitIndex } from "../history/commit-index.ts";
import type { GitHistory } from "../history/git-history.ts";
import type { SkippedFile, Snapshot, SourceFile } from "../rcs.ts";
import { isRegularFile, MODES, type TreeEntry } from "./objects/tree-format.ts";
import { PatchedMap } from "./patched-map.ts";
import type { ListedEntry, Repository } from "./repository.ts";

/** A modified entry is in both lists. */
interface Changes {
  readonly removed: readonly string[];
  readonly added: readonly ListedEntry[];
}

/** Builds each snapshot of a repository by applying the latest changes to the previous snapshot. */
export class SnapshotBuilder {
  readonly #queue = new Queue();
  #files = new PatchedMap<SourcePath, SourceFile>();
  #last: Snapshot = { revision: undefined, files: this.#files, skipped: [] };
  #commitIndex: CommitIndex | undefined;
  readonly #skipped = new Map<string, SkippedFile>();

  constructor(
    private readonly repository: Repository,
    private readonly history: GitHistory,
  ) {}

  take(): Promise<Snapshot> {
    return this.#queue.add(async () => {
      for (;;) {
        const revision = await this.history.getCurrentRev();
        if (revision === this.#last.revision) return this.#last;
        const loading = this.history.loadCommitIndex();
        const [commitIndex, changes] = await Promise.all([loading, this.#findChangesTo(revision, loading)]);
        // The revision is missing only if a force-push happened after it was read.
        if (revision === undefined || commitIndex.find(revision))
          return this.#advance(revision, commitIndex, changes);
      }
    });
  }

  async #findChangesTo(revision: Snapshot["revision"], commitIndex: Promise<CommitIndex>): Promise<Changes> {
    const { repository } = this;
    // After a force-push, `git gc` may have removed the commit of the last snapshot.
    const from = this.#last.revision && (await commitIndex).find(this.#last.revision)?.revision;
    if (!from) {
      return {
        removed: [...this.#last.files.keys(), ...this.#skipped.keys()],
        added: await repository.list(revision),
      };
    }
    const changes = await repository.diff(from, revision);
    const sized = async (path: string, entry: TreeEntry) => {
      const size = isRegularFile(entry.mode) ? (await repository.objects.getInfo(entry.id)).size : 0;
      return { path, ...entry, size };
    };
    const added = await Promise.all(changes.flatMap(({ path, after }) => (after ? sized(path, after) : [])));
    return { removed: changes.map(({ path }) => path), added };
  }

  #advance(revision: Snapshot["revision"], commitIndex: CommitIndex, { removed, added }: Changes): Snapshot {
    const old = this.#last;
    const changes = new Map<SourcePath, SourceFile | undefined>();
    const put = (path: SourcePath, id: string, size: number) => {
      const { created, pathCreated, modified, editor } = commitIndex.getDates(path, id, revision);
      changes.set(
        path,
        reuseIfUnchanged(old.files.get(path), { path, id, size, created, pathCreated, modified, editor }),
      );
    };

    for (const path of removed) {
      this.#skipped.delete(path);
      if (isWikiPath(path)) changes.set(path, undefined);
    }
    for (const { path, mode, id, size } of added) {
      if (!isWikiPath(path)) this.#skipped.set(path, createSkippedFile(path, describeBadName(path)));
      else if (isRegularFile(mode)) put(path, id, size);
      else
        this.#skipped.set(path, createSkippedFile(path, mode === MODES.symlink ? IS_SYMLINK : IS_SUBMODULE));
    }
    // Dates change without the content when an edit is undone, or history is rewritten.
    const redated =
      commitIndex === this.#commitIndex ? commitIndex.listPathsChangedAfter(old.revision) : old.files.keys();
    for (const path of redated) {
      const file = changes.has(path) ? undefined : old.files.get(path);
      if (file) put(path, file.id, file.size);
    }

    this.#commitIndex = commitIndex;
    const skippedFiles = [...this.#skipped.values()].sort((a, b) => compareValues(a.path, b.path));
    this.#files = this.#files.with(changes);
    const changed = { since: old.files, paths: [...changes.keys()] };
    this.#last = {
      revision,
      files: this.#files,
      skipped: skippedFiles,
      changed,
      fingerprint: this.history.getFingerprint(revision),
    };
    return this.#last;
  }
}
