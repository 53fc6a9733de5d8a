import { getOrCreate } from "../../base/maps.ts";
import { compareValues } from "../../base/order.ts";
import { baseName, type SourcePath } from "../../names/index.ts";
import type { Edit, FileChange, FileVersion, ReadableVersion } from "../rcs.ts";

/** A file before and after a change. */
export interface FileTransition<Version extends FileVersion = FileVersion> {
  readonly before: Version | undefined;
  readonly after: Version | undefined;
}

export function createChange<Version extends FileVersion>(
  before: Version | undefined,
  after: Version | undefined,
): FileChange<Version> | undefined {
  if (!after) return before && { kind: "removed", path: before.path, before, after };
  if (!before) return { kind: "added", path: after.path, before, after };
  if (before.path !== after.path) return { kind: "renamed", path: after.path, before, after };
  return before.id === after.id ? undefined : { kind: "modified", path: after.path, before, after };
}

/** Finds the old version of each renamed file: by `origins`, then by content and name, then by content alone. */
function pairRenames<Version extends FileVersion>(
  changes: readonly FileChange<Version>[],
  origins: ReadonlyMap<string, string>,
): Map<SourcePath, Version> {
  const departed = (kind: FileChange["kind"]) =>
    changes.flatMap((change) => (change.kind === kind && change.before) || []);
  // A modified file counts, because a rename may leave a redirect behind.
  const free = new Set([...departed("removed"), ...departed("modified")]);
  const arrived = changes.flatMap((change) => (change.kind === "added" && change.after) || []);
  const sources = new Map<SourcePath, Version>();

  type Key = (file: Version) => string;
  const pairBy = (sourceKey: Key, targetKey: Key = sourceKey) => {
    const waiting = new Map<string, Version[]>();
    for (const file of [...free].reverse()) getOrCreate(waiting, sourceKey(file), () => []).push(file);
    for (const file of arrived) {
      const source = sources.has(file.path) ? undefined : waiting.get(targetKey(file))?.pop();
      if (!source) continue;
      sources.set(file.path, source);
      free.delete(source);
    }
  };
  pairBy(
    (file) => file.path,
    (file) => origins.get(file.path) ?? "",
  );
  pairBy((file) => `${file.id} ${baseName(file.path)}`);
  pairBy((file) => file.id);
  return sources;
}

/** Matches the line in a commit's message that records a rename with an edit. Git itself records no renames. */
const RENAME_TRAILER = /^Renamed: (.+) => (.+)$/gm;

/** Returns the `origins` for `describeChanges` that a commit's message records. */
export function parseRenameTrailers(message: string): Map<string, string> {
  return new Map(Array.from(message.matchAll(RENAME_TRAILER), ([, from = "", to = ""]) => [to, from]));
}

/** Classifies the changes and sorts them by path. `origins` maps the new paths of known renames to the old. */
export function describeChanges<Version extends FileVersion>(
  transitions: readonly FileTransition<Version>[],
  origins: ReadonlyMap<string, string> = new Map(),
): FileChange<Version>[] {
  const changes = transitions
    .flatMap(({ before, after }) => createChange(before, after) ?? [])
    .sort((a, b) => compareValues(a.path, b.path));
  if (changes.length < 2) return changes;

  const sources = pairRenames(changes, origins);
  const moved = new Set(sources.values());
  return changes.flatMap(({ path, before, after }) => {
    const previous = before && moved.has(before) ? undefined : (before ?? sources.get(path));
    return createChange(previous, after) ?? [];
  });
}

/** Returns edits that make the same changes: first the removals, then the renames, then the writes. */
export async function listEdits(changes: readonly FileChange<ReadableVersion>[]): Promise<Edit[]> {
  const [removals, renames, writes]: [Edit[], Edit[], Edit[]] = [[], [], []];
  for (const { kind, path, before, after } of changes) {
    if (kind === "removed") removals.push({ kind: "remove", path });
    if (kind === "renamed" && before) renames.push({ kind: "rename", from: before.path, path });
    if (after && after.id !== before?.id) writes.push({ kind: "write", path, content: await after.read() });
  }
  return [...removals, ...renames, ...writes];
}
