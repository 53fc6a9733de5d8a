import { type Commit, type CompileHooks, type DatedFile, type History, sourcePath } from "hookwiki";
import { RECENTCHANGES_COUNT, RECENTCHANGES_PAGE } from "../common/settings.ts";

/** Times are computed from this many older commits too, so they rarely change when a commit leaves the list. */
const EXTRA_COMMITS = 100;

/**
 * Returns the commits, oldest first, with strictly increasing times. Pages are sorted by time, but commits can
 * share a second, and a pushed commit can be dated before its parent.
 */
async function listDatedCommits(
  history: History,
  count: number,
): Promise<{ commit: Commit; time: number }[]> {
  const commits = await history.recentChanges({ limit: count + EXTRA_COMMITS });
  let time = Number.NEGATIVE_INFINITY;
  const dated = commits.toReversed().map((commit, index) => {
    const next = Math.max(commit.time, time + 1);
    // A wrong date on a commit before the list must not shift the times of the listed commits.
    time = index <= commits.length - count && next - commit.time >= 1000 ? commit.time : next;
    return { commit, time };
  });
  return dated.slice(Math.max(0, dated.length - count));
}

/**
 * Creates a `refresh` hook that returns the internal page `recentchanges/KIND_REVISION._KIND` for each recent
 * commit. The page contains the result of `describe` as JSON. Each commit is described once.
 */
export function createCommitPagesHook(
  kind: string,
  describe: (commit: Commit, history: History) => unknown,
): CompileHooks["refresh"] {
  const given = new WeakMap<History, ReadonlyMap<string, DatedFile>>();
  return async ({ settings, history }) => {
    const folder = settings.get(RECENTCHANGES_PAGE);
    const earlier = given.get(history);
    const buildFile = async (commit: Commit, time: number): Promise<DatedFile> => {
      const path = `${folder}/${kind}_${commit.revision}._${kind}`;
      const known = earlier?.get(path);
      // The compiler skips a file if it gets the same object as last time.
      if (known) return known.time === time ? known : { ...known, time };
      return { path: sourcePath(path), content: JSON.stringify(await describe(commit, history)), time };
    };
    const commits = await listDatedCommits(history, settings.get(RECENTCHANGES_COUNT));
    const files = await Promise.all(commits.map(({ commit, time }) => buildFile(commit, time)));
    given.set(history, new Map(files.map((file) => [file.path, file])));
    return files;
  };
}
