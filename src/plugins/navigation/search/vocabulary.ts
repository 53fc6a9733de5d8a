import type { Database } from "hookwiki";
import type { Stemmer } from "./stemmer.ts";
import { foldText, listSpellings, splitName } from "./words.ts";

/** The most words that one lookup returns. The shortest are preferred. */
const MAX_WORDS = 40;
const MIN_LENGTH = 3;
/** The `kind` of rows whose key is the end of an identifier. In other rows, `kind` is the language of the stem. */
const NAME_END = "name";
const LETTERS_ONLY = /^[\p{L}\p{M}]+$/u;

/**
 * The words of the indexed pages, in lower case and with their accents. Words are never deleted, even with their last
 * page. So check that an indexed page still has a word before showing it.
 */
export class Vocabulary {
  constructor(
    private readonly database: Database,
    private readonly stemmer: Stemmer,
  ) {}

  add(text: string): void {
    const rows = listSpellings(text).flatMap((spelling) => this.#buildRows(spelling));
    this.database.run(
      "INSERT OR IGNORE INTO search_vocabulary SELECT value ->> 0, value ->> 1, value ->> 2 FROM json_each(?)",
      JSON.stringify(rows),
    );
  }

  /** Returns the words with the same stem: `deployed` for `deploying`. */
  findForms(spelling: string): string[] {
    return this.#select(this.stemmer.language, "key = ?", this.#toStem(spelling));
  }

  /** Returns the identifiers that have the word after their first part: `flushPendingJobs` for `pending`. */
  findNames(spelling: string): string[] {
    const key = foldText(spelling);
    if (key.length < MIN_LENGTH) return [];
    return this.#select(NAME_END, "key BETWEEN ? AND ?", key, `${key}\u{10ffff}`);
  }

  /** Returns the words that differ by one wrong, missing or extra letter, or by two swapped letters. */
  findSimilar(spelling: string): string[] {
    const letters = [...toLowerCase(spelling)];
    // A single typo leaves either the first half or the second half of the word unchanged.
    const middle = letters.length >> 1;
    const rows = this.database.all<{ word: string }>(
      `SELECT word FROM search_vocabulary
      WHERE kind = ? AND length(word) BETWEEN ? AND ? AND (word GLOB ? OR word GLOB ?)`,
      this.stemmer.language,
      letters.length - 1,
      letters.length + 1,
      `${letters.slice(0, middle).join("")}*`,
      `*${letters.slice(middle + 1).join("")}`,
    );
    return rows
      .map(({ word }) => word)
      .filter((word) => isOneEditApart(letters, [...word]))
      .slice(0, MAX_WORDS);
  }

  #buildRows(spelling: string): [kind: string, key: string, word: string][] {
    if (spelling.length < MIN_LENGTH) return [];
    const word = toLowerCase(spelling);
    const parts = splitName(spelling);
    const rows = parts.slice(1).map((_, index): [string, string, string] => {
      return [NAME_END, foldText(parts.slice(index + 1).join("")), word];
    });
    if (LETTERS_ONLY.test(word)) rows.push([this.stemmer.language, this.#toStem(word), word]);
    return rows;
  }

  #toStem(spelling: string): string {
    return foldText(this.stemmer.stem(toLowerCase(spelling)));
  }

  #select(kind: string, condition: string, ...values: string[]): string[] {
    const sql = `SELECT DISTINCT word FROM search_vocabulary WHERE kind = ? AND ${condition}
      ORDER BY length(word), word LIMIT ${MAX_WORDS}`;
    return this.database.all<{ word: string }>(sql, kind, ...values).map(({ word }) => word);
  }
}

function toLowerCase(spelling: string): string {
  return spelling.normalize("NFKC").toLowerCase();
}

function isOneEditApart(a: readonly string[], b: readonly string[]): boolean {
  const at = a.findIndex((letter, index) => letter !== b[index]);
  if (at < 0) return b.length === a.length + 1;
  const isRestEqual = (skipA: number, skipB: number) =>
    a.slice(at + skipA).join("") === b.slice(at + skipB).join("");
  const isSwapped = a[at] === b[at + 1] && a[at + 1] === b[at] && isRestEqual(2, 2);
  return isSwapped || isRestEqual(1, 1) || isRestEqual(1, 0) || isRestEqual(0, 1);
}
