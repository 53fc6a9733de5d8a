import { isUtf8 } from "node:buffer";
import { LIMITS } from "../../base/limits.ts";
import { pause } from "../../base/pacing.ts";
import type { SourcePath } from "../../names/index.ts";
import type { FileTransition } from "../files/changes.ts";
import { decodeLines } from "../files/text.ts";
import { createVersion } from "../files/versions.ts";
import type { Conflict, ReadableVersion } from "../rcs.ts";
import { encodeLike } from "./encode.ts";
import type { StagingArea } from "./staging-area.ts";

/** Matches ASCII control characters other than white space. They reveal binary files that have no zero byte. */
const BINARY_CONTROL = /[^\P{Cc}\s\x7f-\x9f]/u;

type Version = ReadableVersion;

/** The effect of one change on the current files. */
interface Step {
  readonly remove?: SourcePath;
  readonly put?: Version;
  readonly conflict?: Conflict;
}

async function mergeFile(base: Version | undefined, yours: Version, theirs: Version): Promise<Step> {
  if (theirs.id === base?.id || theirs.id === yours.id) return { put: yours };
  if (yours.id === base?.id) return { put: { ...theirs, path: yours.path } };

  const conflict = (text?: string): Step => ({
    conflict: { path: theirs.path, reason: base ? "modified" : "added", text },
  });
  if (Math.max(base?.size ?? 0, yours.size, theirs.size) > LIMITS.pageSize) return conflict();
  const [baseBytes, yourBytes, theirBytes] = await Promise.all([base?.read(), yours.read(), theirs.read()]);
  const [baseLines, yourLines, theirLines] = [baseBytes ?? Buffer.alloc(0), yourBytes, theirBytes].map(
    decodeLines,
  );
  if (!baseLines || !yourLines || !theirLines) return conflict();
  if (!isUtf8(yourBytes) && yourLines.some((line) => BINARY_CONTROL.test(line))) return conflict();

  const { mergeLines } = await import("../../markup/diff/merge.ts");
  await pause();
  const { text, isClean } = mergeLines({ base: baseLines, yours: yourLines, theirs: theirLines });
  return isClean ? { put: createVersion(yours.path, encodeLike(theirBytes, text)) } : conflict(text);
}

async function planStep(
  { before, after }: FileTransition<Version>,
  staged: StagingArea,
  vacated: Set<SourcePath>,
): Promise<Step> {
  const isArriving = after && after.path !== before?.path;
  const occupant = isArriving && !vacated.has(after.path) ? await staged.get(after.path) : undefined;
  if (!before) {
    if (!after) return {};
    return occupant ? mergeFile(undefined, after, occupant) : { put: after };
  }

  const conflict = (path: SourcePath, reason: Conflict["reason"]) => ({
    conflict: { path, reason, text: undefined },
  });
  const current = await staged.get(before.path);
  if (!current) return !after || occupant?.id === after.id ? {} : conflict(before.path, "removed");
  if (!after) return current.id === before.id ? { remove: before.path } : conflict(before.path, "modified");
  if (occupant) return conflict(after.path, "added");
  // Edits that others made to the old path are merged into the renamed file.
  return { remove: before.path, ...(await mergeFile(before, after, current)) };
}

/** Applies changes made against another revision to `staged`, by three-way merge. Returns the conflicts. */
export async function replay(
  changes: readonly FileTransition<Version>[],
  staged: StagingArea,
): Promise<Conflict[]> {
  const vacated = new Set(
    changes.flatMap(({ before, after }) => (before && before.path !== after?.path ? before.path : [])),
  );
  const steps = await Promise.all(changes.map((change) => planStep(change, staged, vacated)));
  for (const { remove } of steps) if (remove) staged.remove(remove);
  for (const { remove, put } of steps) if (put) staged.put(put, remove);
  return steps.flatMap(({ conflict }) => conflict ?? []);
}
