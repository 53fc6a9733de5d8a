import { LIMITS } from "../../base/limits.ts";
import { type Revision, revision, type SourcePath } from "../../names/index.ts";
import { notInRevisionError, notTextError } from "../errors.ts";
import { decodeLines, stripLineEnd } from "../files/text.ts";
import { runGit } from "../git/process/run.ts";
import type { Repository } from "../git/repository.ts";
import type { BlamedLines } from "../rcs.ts";
import type { CommitIndex } from "./commit-index.ts";

/** Matches the header of a run of lines in `git blame`'s output: `COMMIT OLD-LINE LINE COUNT`. */
const RUN = /^([0-9a-f]{40,64}) \d+ (\d+) (\d+)$/;

export async function blameWithGit(
  repository: Repository,
  commitIndex: CommitIndex,
  path: SourcePath,
  at: Revision | undefined,
): Promise<BlamedLines[]> {
  const file = await repository.fileAt(at, path);
  if (!file || !at) throw notInRevisionError(path);
  const lines = file.size > LIMITS.pageSize ? undefined : decodeLines(await file.read());
  if (!lines) throw notTextError(path);

  const options = ["--incremental", "--no-textconv", "--no-ignore-revs-file"];
  const output = await runGit(["blame", ...options, at, "--", repository.prefix + path], repository);
  const runs = output.split("\n").flatMap((line) => {
    const [, id, first, count] = RUN.exec(line) ?? [];
    const commit = id === undefined ? undefined : commitIndex.find(revision(id));
    if (!commit) return [];
    const start = Number(first);
    return { commit, start, lines: lines.slice(start - 1, start - 1 + Number(count)).map(stripLineEnd) };
  });
  return runs.filter((run) => run.lines.length > 0).sort((a, b) => a.start - b.start);
}
