import { align, type DiffBudget, type Range } from "./align.ts";

/** Part of a line, marked if it is what changed. */
export interface Span {
  readonly text: string;
  readonly isMarked: boolean;
}

// Chinese and Japanese have no spaces, so each character counts as a word.
const WORD = /(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{M}\p{N}]){1,64}|\S/gu;
/** If less than this share of the shorter text is unchanged, it counts as rewritten and no words are marked. */
const LEAST_KEPT_SHARE = 0.4;
const MOST_CHARACTERS = 100_000;

/** Splits lines and their replacement into spans. Spacing is disregarded, so rewrapping marks nothing. */
export function markWords(removed: string, added: string, budget: DiffBudget): [Span[][], Span[][]] {
  const unmarked = (): [Span[][], Span[][]] => [splitLines(removed, []), splitLines(added, [])];
  if (budget.steps <= 0 || removed.length + added.length > MOST_CHARACTERS) return unmarked();

  const [oldWords, newWords] = [[...removed.matchAll(WORD)], [...added.matchAll(WORD)]];
  const differences = align(
    oldWords.map(([word]) => word),
    newWords.map(([word]) => word),
    budget,
  );
  const kept = differences.reduce(
    (count, { before }) => count - (before.end - before.start),
    oldWords.length,
  );
  if (kept === 0 || kept < LEAST_KEPT_SHARE * Math.min(oldWords.length, newWords.length)) return unmarked();

  const oldMarks = differences.flatMap(({ before }) => toCharacterRange(oldWords, before));
  const newMarks = differences.flatMap(({ after }) => toCharacterRange(newWords, after));
  return [splitLines(removed, oldMarks), splitLines(added, newMarks)];
}

function toCharacterRange(words: readonly RegExpExecArray[], { start, end }: Range): Range[] {
  const [first, last] = [words[start], words[end - 1]];
  return end > start && first && last ? [{ start: first.index, end: last.index + last[0].length }] : [];
}

function splitLines(text: string, marks: readonly Range[]): Span[][] {
  let line: Span[] = [];
  const lines = [line];
  const add = (part: string, isMarked: boolean) => {
    for (const [index, piece] of part.split("\n").entries()) {
      if (index > 0) {
        line = [];
        lines.push(line);
      }
      if (piece !== "") line.push({ text: piece, isMarked });
    }
  };
  let position = 0;
  for (const { start, end } of marks) {
    add(text.slice(position, start), false);
    add(text.slice(start, end), true);
    position = end;
  }
  add(text.slice(position), false);
  return lines;
}
