import type { Revision, SourcePath } from "../../names/index.ts";
import { CacheFile } from "../disk/cache-file.ts";
import { createChange } from "../files/changes.ts";
import { CommitIndex, type LoggedCommit } from "./commit-index.ts";

const FORMAT_VERSION = 1;
/** The cache is rewritten only when it is this many commits behind. Fewer commits are quicker to read from git. */
const MIN_UNSAVED_COMMITS = 100;

type StoredVersion = [path: SourcePath, id: string] | null;
type StoredCommit = [
  revision: Revision,
  parents: readonly Revision[],
  name: string,
  email: string,
  time: number,
  committed: number,
  message: string,
  changes: [before: StoredVersion, after: StoredVersion][],
];

interface Stored {
  /** The wiki's folder and where a shallow clone's history ends. The cached commits are valid only for these. */
  readonly scope: string;
  readonly commits: readonly StoredCommit[];
}

function serializeCommit(commit: LoggedCommit): StoredCommit {
  const { revision, parents, author, time, committed, message, changes } = commit;
  const versions = changes.map(({ before, after }): [StoredVersion, StoredVersion] => [
    before ? [before.path, before.id] : null,
    after ? [after.path, after.id] : null,
  ]);
  return [revision, parents, author.name, author.email, time, committed, message, versions];
}

function deserializeCommit(commit: StoredCommit): LoggedCommit {
  const [revision, parents, name, email, time, committed, message, versions] = commit;
  const version = (stored: StoredVersion) => (stored ? { path: stored[0], id: stored[1] } : undefined);
  const changes = versions.flatMap(([before, after]) => createChange(version(before), version(after)) ?? []);
  return { revision, parents, author: { name, email }, time, committed, message, changes };
}

/**
 * Keeps the commit index between runs, in `history.json`.
 * Without it, a build of docwiki after one edit takes 2.4 s instead of 2.2 s.
 */
export class CommitIndexCache {
  readonly #file: CacheFile<Stored>;
  #savedHead: Revision | undefined;

  constructor(stateFolder: string | undefined) {
    this.#file = new CacheFile(stateFolder, "history.json", FORMAT_VERSION);
  }

  load(scope: string): CommitIndex {
    const stored = this.#file.load();
    const commitIndex = new CommitIndex(stored?.scope === scope ? stored.commits.map(deserializeCommit) : []);
    this.#savedHead = commitIndex.head;
    return commitIndex;
  }

  saveIfBehind(scope: string, commitIndex: CommitIndex): void {
    const saved = commitIndex.getPosition(this.#savedHead);
    if (saved !== undefined && commitIndex.commits.length - saved < MIN_UNSAVED_COMMITS) return;
    this.#file.save(() => ({ scope, commits: commitIndex.commits.map(serializeCommit) }));
    this.#savedHead = commitIndex.head;
  }
}
