/** Scripts that have no spaces between words, and Korean, which joins particles and nouns. */
const UNSPACED =
  "\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\u30fc\\p{sc=Hangul}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}";
/** Matches a run of an unspaced script, or else a word, which may end as `C++` and `C#` do. */
const WORD = new RegExp(
  `([${UNSPACED}]+)|(?:(?![${UNSPACED}])[\\p{L}\\p{M}\\p{N}])+(?:\\+\\+|#(?!\\w))?`,
  "gu",
);
const ASCII_WORD = /[a-zA-Z0-9]+(?:\+\+|#(?!\w))?/g;

export interface Word {
  /** Without case, accents or width variants. */
  readonly term: string;
  readonly start: number;
  readonly end: number;
}

function foldText(text: string): string {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f]/g, "")
    .normalize();
}

/**
 * Splits text into overlapping pairs of characters. The last character is also a term, so that a search for
 * any single character finds it. A query of several characters does not need that last term.
 */
function splitRun(run: string, start: number, isQuery: boolean): Word[] {
  const characters = [...run];
  let next = start;
  const words = characters.map((character, index) => {
    const pair = character + (characters[index + 1] ?? "");
    const word = { term: foldText(pair), start: next, end: next + pair.length };
    next += character.length;
    return word;
  });
  return isQuery && words.length > 1 ? words.slice(0, -1) : words;
}

export function locateWords(text: string, isQuery = false): Word[] {
  return [...text.matchAll(WORD)].flatMap(({ 0: word, 1: run, index: start }) =>
    run ? splitRun(run, start, isQuery) : { term: foldText(word), start, end: start + word.length },
  );
}

/** Returns the terms of `locateWords`. Most text is ASCII, which is split much faster. */
export function splitTerms(text: string, isQuery = false): string[] {
  if (!/(?![a-zA-Z0-9])[\p{L}\p{M}\p{N}]/u.test(text)) return text.toLowerCase().match(ASCII_WORD) ?? [];
  return locateWords(text, isQuery).map(({ term }) => term);
}
