/** Scripts written without spaces. Each character is a word, and a run of them is searched as a phrase. */
const UNSPACED =
  "[\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\u30fc\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}]";
const IS_UNSPACED = new RegExp(`^${UNSPACED}`, "u");
/** The dashes of `--dry-run` are a word of their own, so `dry run` finds the option too. */
export const OPTION_DASHES = "--";
/** Punctuation that is part of a word: the dashes of an option, the `#` of `C#`, and the `++` of `C++`. */
const OPTION = "(?<![-a-zA-Z0-9])--(?=[a-zA-Z])";
const SHARP = "[a-zA-Z]#(?![a-zA-Z])";
const PLUSES = "(?:\\+\\+(?![+a-zA-Z]))?";
const WORD = new RegExp(
  `${OPTION}|${SHARP}|${UNSPACED}\\p{M}{0,4}|(?:(?!${UNSPACED})[\\p{L}\\p{M}\\p{N}]){1,64}${PLUSES}`,
  "gu",
);
const ASCII_WORD = new RegExp(`${OPTION}|${SHARP}|[a-zA-Z0-9]{1,64}${PLUSES}`, "g");
/** Matches where a new part of an identifier starts: `parse|HTML|Text`, `sha256|Sum`. */
const NAME_PART = /(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/u;
/** A word with more parts is random text, such as a key in base64. */
const MAX_NAME_PARTS = 8;
const NOT_ASCII = /[^\t\n -~]/;

// Marks that are optional in writing: Latin, Greek and Cyrillic accents, and Hebrew and Arabic vowels.
const ACCENTS = /[\u0300-\u036f]|[\u0591-\u05bd]|[\u064b-\u065f]|[\ufe00-\ufe0f]/g;
/** Letters that Unicode does not decompose into a base letter and an accent. */
const SPELLINGS: Readonly<Record<string, string>> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  ł: "l",
  đ: "d",
  ð: "d",
  þ: "th",
  ı: "i",
  ς: "σ",
};
const RESPELLED = new RegExp(`[${Object.keys(SPELLINGS).join("")}]`, "g");

/** Returns text in the form used for comparing: without case, accents, ligatures or width variants. */
export function foldText(text: string): string {
  if (!NOT_ASCII.test(text)) return text.toLowerCase();
  // NFKD splits the Thai and Lao vowel “am” into two letters, which `normalize()` does not join again.
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(ACCENTS, "")
    .replace(RESPELLED, (letter) => SPELLINGS[letter] ?? letter)
    .replaceAll("\u0e4d\u0e32", "\u0e33")
    .replaceAll("\u0ecd\u0eb2", "\u0eb3")
    .normalize();
}

function chooseWordPattern(text: string): RegExp {
  return NOT_ASCII.test(text) ? WORD : ASCII_WORD;
}

/** Returns the folded words of a text. The index and the queries must both use this function. */
export function splitWords(text: string): string[] {
  return text.split("\n").flatMap((line) => {
    const folded = foldText(line);
    return folded.match(chooseWordPattern(folded)) ?? [];
  });
}

/** Returns the different words of a text as they are written. */
export function listSpellings(text: string): string[] {
  return [...new Set(text.split("\n").flatMap((line) => line.match(chooseWordPattern(line)) ?? []))];
}

/** Splits a word such as `flushPendingJobs` at its capitals. */
export function splitName(spelling: string): string[] {
  if (spelling === spelling.toLowerCase()) return [spelling];
  const parts = spelling.split(NAME_PART);
  return parts.length <= MAX_NAME_PARTS ? parts : [spelling];
}

/**
 * Splits text in a language without spaces into dictionary words, and drops Japanese particles. Returns an empty list
 * if the text is a single word, or if every word has only one character.
 */
export function segmentUnspaced(spellings: readonly string[]): string[] {
  if (spellings.length < 3 || !spellings.some((spelling) => IS_UNSPACED.test(spelling))) return [];
  const text = spellings
    .map((spelling) => (IS_UNSPACED.test(spelling) ? spelling : ` ${spelling} `))
    .join("");
  const segments = [...new Intl.Segmenter("en", { granularity: "word" }).segment(text.normalize("NFKC"))]
    .filter(({ isWordLike }) => isWordLike)
    .map(({ segment }) => segment);
  if (segments.length < 2 || segments.every(({ length }) => length === 1)) return [];
  return segments.filter((segment) => !/^\p{sc=Hiragana}$/u.test(segment));
}

export interface LocatedWord {
  readonly word: string;
  readonly start: number;
  readonly end: number;
}

/** Returns the folded words of a text, each with its position in the original text. */
export function locateWords(text: string): LocatedWord[] {
  return [...text.matchAll(chooseWordPattern(text))].map(({ 0: word, index }) => ({
    word: foldText(word),
    start: index,
    end: index + word.length,
  }));
}
