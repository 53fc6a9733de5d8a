import { LIMITS } from "../../base/limits.ts";
import { align, type Difference } from "./align.ts";

/** Changes that are close together, with the lines around them. */
export interface DiffHunk {
  /** Line numbers start at 1. */
  readonly oldStart: number;
  readonly newStart: number;
  /** Each starts with a space, `-` or `+`, and has no line end. */
  readonly lines: readonly string[];
}

const CONTEXT = 3;
const STEPS = 1_000_000;

/** Whether the text has too many lines to compare without delaying other requests. */
export function hasTooManyLines(text: string): boolean {
  return text.split("\n", LIMITS.comparedLines + 2).length > LIMITS.comparedLines + 1;
}

/** Compares two texts that have LF line ends. The time is bounded for any input. */
export function diffLines(oldText: string, newText: string): DiffHunk[] {
  const [before, after] = [splitLines(oldText), splitLines(newText)];
  const hunks: DiffHunk[] = [];
  let lines: string[] = [];
  const add = (sign: string, from: readonly string[], start: number, end: number) => {
    for (const line of from.slice(start, end)) lines.push(sign + line);
  };

  const differences = align(before, after, { steps: STEPS });
  for (const [index, difference] of differences.entries()) {
    const { before: removed, after: added } = difference;
    if (!areNear(differences[index - 1], difference)) {
      const lead = Math.min(CONTEXT, added.start);
      lines = [];
      hunks.push({ oldStart: removed.start - lead + 1, newStart: added.start - lead + 1, lines });
      add(" ", after, added.start - lead, added.start);
    }
    add("-", before, removed.start, removed.end);
    add("+", after, added.start, added.end);
    const next = differences[index + 1];
    add(" ", after, added.end, next && areNear(difference, next) ? next.after.start : added.end + CONTEXT);
  }
  return hunks;
}

function areNear(first: Difference | undefined, second: Difference): boolean {
  return first !== undefined && second.after.start - first.after.end <= 2 * CONTEXT;
}

function splitLines(text: string): string[] {
  const lines = text.split("\n");
  if (lines.at(-1) === "") lines.pop();
  return lines;
}
