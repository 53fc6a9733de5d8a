import { type Revision, revision } from "../../names/index.ts";
import { describeChanges, parseRenameTrailers } from "../files/changes.ts";
import { createPerson, parseTime } from "../git/objects/commit-format.ts";
import { type EntryChange, toTransitions } from "../git/objects/tree-reader.ts";
import { runGit } from "../git/process/run.ts";
import type { Repository } from "../git/repository.ts";
import type { CommitIndex, LoggedCommit } from "./commit-index.ts";

const FIELDS = ["%H", "%P", "%an", "%ae", "%at", "%ct", "%B"];
const LOG = [
  // Git's default of 96 MB costs more in page faults than it saves.
  ...["-c", "core.deltaBaseCacheLimit=16m", "log", `--format=${FIELDS.join("%x00")}`, "-z"],
  ...["--raw", "-c", "--no-abbrev", "--no-renames", "--ignore-missing"],
  // These options override the repository's own configuration.
  ...["--root", "--encoding=UTF-8", "--no-color", "--no-show-signature", "--no-notes", "--no-relative"],
  ...["--ignore-submodules=none", "-O/dev/null"],
];

/** `:MODE MODE ID ID STATUS`; for a merge, a colon, a mode and an id for each parent. */
function parseRawChange(line: string, path: string): EntryChange {
  const fields = line.slice(line.lastIndexOf(":") + 1).split(" ");
  const sides = (fields.length - 1) / 2;
  const entry = (side: number) => ({ mode: fields[side] ?? "", id: fields[sides + side] ?? "" });
  return { path, before: entry(0), after: entry(sides - 1) };
}

function parseLog(output: string, prefix: string): LoggedCommit[] {
  const tokens = output.split("\0");
  const commits: LoggedCommit[] = [];
  for (let at = 0; at + FIELDS.length <= tokens.length; ) {
    const [id = "", parents = "", name, email, time, committed, message = ""] = tokens.slice(
      at,
      at + FIELDS.length,
    );
    const entries: EntryChange[] = [];
    at += FIELDS.length;
    // A merge has an empty token before its changes.
    if (tokens[at] === "") at++;
    for (; /^\n?:/.test(tokens[at] ?? ""); at += 2) {
      const [line = "", path = ""] = [tokens[at], tokens[at + 1]];
      if (path.startsWith(prefix)) entries.push(parseRawChange(line, path.slice(prefix.length)));
    }
    commits.push({
      revision: revision(id),
      parents: parents === "" ? [] : parents.split(" ").map(revision),
      author: createPerson(name, email),
      time: parseTime(time),
      committed: parseTime(committed),
      message: message.trim(),
      changes: describeChanges(toTransitions(entries), parseRenameTrailers(message)),
    });
  }
  return commits;
}

/** Returns the ancestors of `head` that `known` lacks, from one run of `git log`. */
export async function readLog(
  repository: Repository,
  head: Revision,
  known: CommitIndex,
): Promise<LoggedCommit[]> {
  const range = known.head ? [head, `^${known.head}`] : [head];
  const folder =
    repository.subdir === ""
      ? ["--"]
      : ["--full-history", "--sparse", "--no-follow", "--", repository.prefix];
  const commits = parseLog(await runGit([...LOG, ...range, ...folder], repository), repository.prefix);
  return commits.filter((commit) => !known.find(commit.revision));
}
