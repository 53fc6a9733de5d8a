import { diffArrays } from "diff/lib/diff/array.js";

/** The items from `start` up to but not including `end`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** A range of the old sequence and the range of the new one that replaces it. Either range may be empty. */
export interface Difference {
  readonly before: Range;
  readonly after: Range;
}

/** Comparisons that may still be made. Work is counted, not timed, so that a diff is always the same. */
export interface DiffBudget {
  steps: number;
}

interface Numbered {
  readonly item: string;
  readonly index: number;
}

/** Returns the differences in order. If the budget runs out, they are still correct but not minimal. */
export function align(before: readonly string[], after: readonly string[], budget: DiffBudget): Difference[] {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  while (head < shorter && before[head] === after[head]) head++;
  let tail = 0;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;

  const removed = before.slice(head, before.length - tail);
  const added = after.slice(head, after.length - tail);
  const anchors = findCommonItems(removed, added, budget);
  anchors.push([removed.length, added.length]);

  const differences: Difference[] = [];
  let [beforeStart, afterStart] = [0, 0];
  for (const [beforeEnd, afterEnd] of anchors) {
    if (beforeEnd > beforeStart || afterEnd > afterStart) {
      differences.push({
        before: { start: head + beforeStart, end: head + beforeEnd },
        after: { start: head + afterStart, end: head + afterEnd },
      });
    }
    [beforeStart, afterStart] = [beforeEnd + 1, afterEnd + 1];
  }
  return differences;
}

/** The positions of a longest common subsequence, or none if finding it would cost too much. */
function findCommonItems(before: string[], after: string[], budget: DiffBudget): [number, number][] {
  budget.steps -= before.length + after.length;
  if (budget.steps <= 0) return [];
  const [left, right] = [keepSharedItems(before, after), keepSharedItems(after, before)];
  const runs = diffArrays(left, right, {
    comparator: (a, b) => budget.steps-- > 0 && a.item === b.item,
    // The library cannot be stopped when the budget runs out. Its work is about the square of this limit.
    maxEditLength: Math.floor(Math.sqrt(budget.steps)),
  });
  const pairs: [number, number][] = [];
  let position = 0;
  for (const run of runs ?? []) {
    if (run.added) continue;
    for (const { index } of run.value) {
      const counterpart = left[position++];
      if (counterpart && !run.removed) pairs.push([counterpart.index, index]);
    }
  }
  return pairs;
}

/** Drops the items that the other side lacks. They cannot match, and without them a full rewrite is quick to diff. */
function keepSharedItems(items: readonly string[], others: readonly string[]): Numbered[] {
  const present = new Set(others);
  return items.flatMap((item, index) => (present.has(item) ? [{ item, index }] : []));
}
