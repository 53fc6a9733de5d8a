import { align, type DiffBudget } from "./align.ts";

/** A full stop after one of these may be part of "Dr.", "e.g.", "J." or "3. Mai". */
const ABBREVIATION = String.raw`(?<![\p{L}\p{N}])(?:\p{Lu}\p{L}{0,2}|\p{L}|\d{1,2}|vs|cf|Prof)\.`;
const CLOSING_MARKS = String.raw`[\p{Pe}\p{Pf}"'“*_]{0,4}`;

/** Every repetition is bounded, so the search is linear. A missed sentence end only means a conflict is not merged. */
const SENTENCE_END = new RegExp(
  [
    String.raw`[。｡！？][\p{Pe}\p{Pf}*]{0,4}(?![。｡！？\p{Pe}\p{Pf}])`,
    String.raw`(?<=\S)\p{Sentence_Terminal}(?<!${ABBREVIATION})${CLOSING_MARKS}(?=[ \t]{1,4}[^\s\p{Ll}])`,
    String.raw`(?=\n)`,
    String.raw`(?<=\n)`,
  ].join("|"),
  "gu",
);

/** A sentence includes the spaces before it, so adding a sentence at the end changes no other. */
function splitSentences(text: string): string[] {
  const sentences: string[] = [];
  let start = 0;
  for (const { index, 0: mark } of text.matchAll(SENTENCE_END)) {
    const end = index + mark.length;
    if (end > start) sentences.push(text.slice(start, end));
    start = end;
  }
  return start < text.length ? [...sentences, text.slice(start)] : sentences;
}

/** Replaces the base's sentences from `start` up to but not including `end`. */
interface Replacement {
  readonly start: number;
  readonly end: number;
  readonly sentences: readonly string[];
}

function listReplacements(base: readonly string[], text: string, budget: DiffBudget): Replacement[] {
  const sentences = splitSentences(text);
  return align(base, sentences, budget).map(({ before, after }) => ({
    ...before,
    sentences: sentences.slice(after.start, after.end),
  }));
}

const changesCount = ({ start, end, sentences }: Replacement): boolean => sentences.length !== end - start;

/** Both people made the same correction. A shared deletion does not count, as it may be half of a move. */
function isSameCorrection(a: Replacement, b: Replacement): boolean {
  const isSameRange = a.start === b.start && a.end === b.end;
  return isSameRange && a.sentences.length > 0 && a.sentences.join("") === b.sentences.join("");
}

const hasRepeats = (sentences: readonly string[]): boolean => {
  const texts = sentences.map((sentence) => sentence.trim()).filter(Boolean);
  return new Set(texts).size < texts.length;
};

/**
 * Merges two edits of one line, if they change different sentences. Returns undefined if they change the same
 * sentence, or if it is not certain which sentence was changed or in which order new ones belong.
 */
export function mergeSentences(
  line: string,
  yours: string,
  theirs: string,
  budget: DiffBudget,
): string | undefined {
  // Each character may be a sentence, and splitting them all would delay other requests.
  budget.steps -= line.length + yours.length + theirs.length;
  if (budget.steps <= 0) return undefined;
  const base = splitSentences(line);
  // A line needs two sentences to be merged. The last item is the line end.
  if (base.length < 3 || hasRepeats(base)) return undefined;
  const replacements = [yours, theirs]
    .flatMap((text) => listReplacements(base, text, budget))
    .sort((a, b) => a.start - b.start || a.end - b.end);

  const parts: (readonly string[])[] = [];
  const places = new Map(base.map((sentence, index) => [sentence.trim(), index]));
  let previous: Replacement | undefined;
  for (const replacement of replacements) {
    const { start, end, sentences } = replacement;
    if (previous && isSameCorrection(previous, replacement)) continue;
    if (previous && start < previous.end) return undefined;
    if (start === previous?.end && changesCount(previous) && changesCount(replacement)) return undefined;
    const isMoved = (sentence: string): boolean => {
      const place = sentence.trim() ? places.get(sentence.trim()) : undefined;
      return place !== undefined && (place < start || place >= end);
    };
    if (sentences.some(isMoved)) return undefined;
    parts.push(base.slice(previous?.end ?? 0, start), sentences);
    previous = replacement;
  }
  const merged = [...parts, base.slice(previous?.end ?? 0)].flat();
  // Both may have added the same sentence, in different places.
  return hasRepeats(merged) ? undefined : merged.join("");
}
