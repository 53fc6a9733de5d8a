// Reads a few new commits without starting `git log`. Without this, a save on docwiki takes 103 ms instead of 78 ms.
import type { Revision } from "../../names/index.ts";
import { describeChanges, parseRenameTrailers } from "../files/changes.ts";
import { toTransitions } from "../git/objects/tree-reader.ts";
import type { Repository } from "../git/repository.ts";
import type { CommitIndex, LoggedCommit } from "./commit-index.ts";

/** Up to this many commits, reading them one by one is quicker than starting git. */
const MAX_WALKED_COMMITS = 20;

/** Like `readLog`, but starts no process. Returns undefined unless the new commits are few, plain and not merges. */
export async function walkLog(
  repository: Repository,
  head: Revision,
  known: CommitIndex,
): Promise<LoggedCommit[] | undefined> {
  const commits: LoggedCommit[] = [];
  for (let id = head; !known.find(id); ) {
    if (!known.head || commits.length === MAX_WALKED_COMMITS) return undefined;
    const { parents, author, committer, message, isPlain } = await repository.readCommit(id);
    const [parent] = parents;
    if (!isPlain || parents.length > 1 || !parent) return undefined;
    if (!known.find(parent) && !(await repository.resolve(parent))) return undefined;
    const transitions = toTransitions(await repository.diff(parent, id));
    const changes = describeChanges(transitions, parseRenameTrailers(message));
    const dates = { time: author.time, committed: committer.time };
    commits.push({ revision: id, parents, author: author.person, ...dates, message, changes });
    id = parent;
  }
  return commits;
}
