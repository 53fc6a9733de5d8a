import { type Html, html } from "hookwiki";
import type { Phrase } from "./query.ts";
import { foldText, type LocatedWord, locateWords } from "./words.ts";

// FTS5's `snippet()` is not used: its time is quadratic in a page's matches, and it has only the folded text.

const LENGTH = 220;
const LEAD_IN = 60;
/** The most passages that are split into words for one snippet. */
const MAX_PASSAGES = 8;
/** The gap between two words. It matches no letter, which avoids backtracking. `\P{L}` is too slow to compile. */
const GAP = "[^a-z0-9\\x80-\\u1fff\\u2070-\\uffff]{0,8}";

/** For each word or phrase of a query, the phrases to highlight. */
type Highlights = readonly (readonly Phrase[])[];

interface Match {
  /** The position in `Highlights`. */
  readonly term: number;
  readonly start: number;
  readonly end: number;
}

/** Returns a short text, such as a title, with the phrases highlighted. */
export function highlightPhrases(text: string, highlights: Highlights): Html {
  return markRange(text, findMatches(text, highlights), 0, text.length);
}

/** Returns the part of a page that has the most phrases, highlighted. `text` has one passage on each line. */
export function buildSnippet(text: string, highlights: Highlights): Html {
  const passages = text.split("\n");
  const best = findBestPassage(passages, highlights);
  // The passage may be only a heading, so the following passages are added to fill the snippet.
  let shown = passages[best] ?? "";
  let next = best + 1;
  for (const wanted = shown.length + LENGTH; shown.length < wanted && next < passages.length; next++) {
    shown += ` ${passages[next]}`;
  }
  const matches = findMatches(shown, highlights);
  const first = matches[0]?.start ?? 0;
  const start = first > LEAD_IN ? findBreak(shown, first - LEAD_IN, first) : 0;
  const end = findBreak(shown, start + LENGTH, shown.length);
  const isTruncated = end < shown.length || next < passages.length;
  return html`${start > 0 && "… "}${markRange(shown, matches, start, end)}${isTruncated && " …"}`;
}

function findBestPassage(passages: readonly string[], highlights: Highlights): number {
  let best = { index: 0, count: 0 };
  let examined = 0;
  const prefilters = highlights.map(buildPrefilter);
  for (const [index, passage] of passages.entries()) {
    const folded = foldText(passage);
    if (prefilters.filter((prefilter) => prefilter.test(folded)).length <= best.count) continue;
    const count = new Set(findMatches(passage, highlights).map(({ term }) => term)).size;
    if (count > best.count) best = { index, count };
    if (count === highlights.length || ++examined === MAX_PASSAGES) break;
  }
  return best.index;
}

/** Returns a fast, approximate test for the phrases in folded text. It rules out most passages that have none. */
function buildPrefilter(phrases: readonly Phrase[]): RegExp {
  const patterns = phrases.map(({ words, isPrefix }) => {
    const start = /^[a-z0-9]/.test(words[0] ?? "") ? "(?<![a-z0-9])" : "";
    const end = !isPrefix && /[a-z0-9]$/.test(words.at(-1) ?? "") ? "(?![a-z0-9+#])" : "";
    // `+` is the only regexp syntax that a word can contain.
    return start + words.map((word) => word.replaceAll("+", "\\+")).join(GAP) + end;
  });
  return new RegExp(patterns.join("|"));
}

function findMatches(text: string, highlights: Highlights): Match[] {
  const words = locateWords(text);
  return words.flatMap(({ start }, index) =>
    highlights.flatMap((phrases, term) => {
      const phrase = phrases.find((candidate) => isPhraseAt(candidate, words, index));
      const last = phrase && words[index + phrase.words.length - 1];
      return last ? [{ term, start, end: last.end }] : [];
    }),
  );
}

function isPhraseAt(phrase: Phrase, words: readonly LocatedWord[], index: number): boolean {
  return phrase.words.every((wanted, offset) => {
    const word = words[index + offset]?.word ?? "";
    return phrase.isPrefix && offset === phrase.words.length - 1 ? word.startsWith(wanted) : word === wanted;
  });
}

/** Returns the first index from `position` to `limit` at which the text may be cut. */
function findBreak(text: string, position: number, limit: number): number {
  const space = text.indexOf(" ", position);
  const isSecondHalf = /[\udc00-\udfff]/.test(text[position] ?? "");
  return Math.min(limit, space >= 0 && space < position + 20 ? space : position + Number(isSecondHalf));
}

function markRange(text: string, matches: readonly Match[], start: number, end: number): Html {
  const parts: (Html | string)[] = [];
  let position = start;
  for (const match of matches) {
    if (match.start >= end) break;
    if (match.end <= position) continue;
    const from = Math.max(position, match.start);
    parts.push(text.slice(position, from), html`<mark>${text.slice(from, match.end)}</mark>`);
    position = match.end;
  }
  return html`${parts}${text.slice(position, end)}`;
}
