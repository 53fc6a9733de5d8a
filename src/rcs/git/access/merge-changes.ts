import type { TreeEntry } from "../objects/tree-format.ts";
import type { EntryChange } from "../objects/tree-reader.ts";

/** How each parent of a merge, and the merge itself, differ from the parents' common ancestor. */
export type MergeSides = Record<"first" | "second" | "result", readonly EntryChange[]>;

export interface MergeChanges {
  /** The changes that the merge itself makes. Taking a file from the only side that changed it does not count. */
  readonly changes: EntryChange[];
  /** The files in which the merge discards one side's change without a conflict. `git log` does not show these. */
  readonly dropped: string[];
}

const areSame = (a: TreeEntry | undefined, b: TreeEntry | undefined) =>
  a?.id === b?.id && a?.mode === b?.mode;

export function findMergeChanges(sides: MergeSides): MergeChanges {
  const files = new Map<string, Record<keyof MergeSides | "base", TreeEntry | undefined>>();
  for (const side of ["first", "second", "result"] as const) {
    for (const { path, before, after } of sides[side]) {
      const file = files.get(path) ?? { base: before, first: before, second: before, result: before };
      files.set(path, { ...file, [side]: after });
    }
  }

  const found: MergeChanges = { changes: [], dropped: [] };
  for (const [path, { base, first, second, result }] of files) {
    const isConflict = !areSame(first, base) && !areSame(second, base) && !areSame(first, second);
    // Resolving a conflict overrides at least one side. The merge's change is the difference from that side.
    const expected = areSame(first, isConflict ? result : base) ? second : first;
    if (areSame(result, expected)) continue;
    found.changes.push({ path, before: expected, after: result });
    if (!isConflict && (areSame(result, first) || areSame(result, second))) found.dropped.push(path);
  }
  return found;
}
