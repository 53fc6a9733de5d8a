import { type Database, defineSchema, nameToTitle } from "hookwiki";
import { pause } from "hookwiki/util";
import type { Stemmer } from "./stemmer.ts";
import { Vocabulary } from "./vocabulary.ts";
import { splitWords } from "./words.ts";

/** If you change how words are split or what is indexed, add a migration that empties the tables. */
export const SEARCH_SCHEMA = defineSchema({
  id: "search",
  kind: "cache",
  migrations: [
    // Words are split and folded before they get here, so FTS5 needs only to split at spaces.
    `CREATE TABLE search_pages (
      id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, stamp TEXT NOT NULL, title TEXT NOT NULL
    );
    CREATE TABLE search_texts (id INTEGER PRIMARY KEY, text TEXT NOT NULL);
    CREATE VIRTUAL TABLE search_words USING fts5(
      title, name, tags, links, body, tokenize = 'ascii', content = '', contentless_delete = 1
    );`,
    // `C++`, `C#` and `--` became words. All pages are indexed again, since none is left in `search_pages`.
    `DELETE FROM search_pages;
    DELETE FROM search_texts;
    DROP TABLE search_words;
    CREATE VIRTUAL TABLE search_words USING fts5(
      title, name, tags, links, body, tokenize = "ascii tokenchars '+#-'", content = '', contentless_delete = 1
    );
    CREATE TABLE search_vocabulary (
      kind TEXT NOT NULL, key TEXT NOT NULL, word TEXT NOT NULL, PRIMARY KEY (kind, key, word)
    ) WITHOUT ROWID;`,
  ],
});

const RANKED_SEARCH_SQL = `
  WITH titled AS MATERIALIZED (SELECT rowid AS id FROM search_words(?)),
    preferred AS MATERIALIZED (SELECT rowid AS id FROM search_words(?))
  SELECT name, title
  FROM (SELECT rowid AS id, bm25(search_words, 10, 3, 3, 1, 1) AS score FROM search_words(?))
  JOIN search_pages USING (id)
  ORDER BY iif(id IN titled, length(title), NULL) NULLS LAST, id NOT IN preferred, score, name
  LIMIT ? OFFSET ?`;

export interface SearchDocument {
  readonly name: string;
  /** A value that changes whenever the page's other indexed data may have changed. */
  readonly stamp: string;
  readonly title: string;
  readonly tags: readonly string[];
  readonly links: readonly string[];
  readonly text: string;
}

/** Three forms of one query in FTS5's syntax, from the narrowest to the widest. */
export interface SearchExpressions {
  /** Only the words that were typed. */
  readonly whole: string;
  /** Also longer words that start with them. */
  readonly typed: string;
  /** Also their variants, such as other forms of a word. */
  readonly all: string;
}

export interface SearchMatches {
  readonly total: number;
  readonly pages: readonly Pick<SearchDocument, "name" | "title">[];
  /** Whether some of `pages` match only by a variant. */
  readonly hasVariants?: boolean;
}

/** The full-text index of the published pages. */
export class SearchIndex {
  readonly vocabulary: Vocabulary;

  constructor(
    private readonly database: Database,
    stemmer: Stemmer,
  ) {
    this.vocabulary = new Vocabulary(database, stemmer);
  }

  /** Returns each indexed page's `stamp`, by name. */
  readStamps(): Map<string, string> {
    const rows = this.database.all<Pick<SearchDocument, "name" | "stamp">>(
      "SELECT name, stamp FROM search_pages",
    );
    return new Map(rows.map(({ name, stamp }) => [name, stamp]));
  }

  async update(documents: readonly SearchDocument[], removedNames: readonly string[]): Promise<void> {
    // A transaction cannot pause for other requests, so the slow preparation is done before it.
    const texts = documents.map(({ name, title, text }) => `${nameToTitle(name)}\n${title}\n${text}`);
    await mapPieces(texts.join("\n"), (piece) => this.vocabulary.add(piece));
    const bodies = new Map<SearchDocument, string>();
    for (const document of documents)
      bodies.set(document, (await mapPieces(document.text, (piece) => toIndexText([piece]))).join(" "));
    this.database.transaction(() => {
      for (const name of removedNames) this.#remove(name);
      for (const [document, body] of bodies) {
        this.#remove(document.name);
        this.#add(document, body);
      }
    });
  }

  /** Returns the pages that match as typed, and then those that only have a variant. */
  find({ whole, typed, all }: SearchExpressions, offset: number, limit: number): SearchMatches {
    // Ranking the variants is slow, so it is done only if the requested results go beyond the direct matches.
    const pages = this.#rank(typed, whole, offset, limit);
    const total = this.count(all);
    if (pages.length === limit || offset + pages.length >= total) return { total, pages, hasVariants: false };
    const skipped = Math.max(0, offset - this.count(typed));
    const others = this.#rank(`(${all}) NOT (${typed})`, whole, skipped, limit - pages.length);
    return { total, pages: [...pages, ...others], hasVariants: true };
  }

  /** Returns the pages whose titles or names match. If there are none, it searches the text too. */
  suggest(expressions: SearchExpressions, limit: number): SearchMatches {
    const { whole, typed, all } = expressions;
    const named = this.find(
      { whole, typed: `{title name}:(${typed})`, all: `{title name}:(${all})` },
      0,
      limit,
    );
    return named.total > 0 ? named : this.find(expressions, 0, limit);
  }

  count(expression: string): number {
    const sql = "SELECT count(*) AS total FROM search_words(?)";
    return this.database.get<Pick<SearchMatches, "total">>(sql, expression)?.total ?? 0;
  }

  readText(name: string): string {
    const sql = "SELECT text FROM search_pages JOIN search_texts USING (id) WHERE name = ?";
    return this.database.get<Pick<SearchDocument, "text">>(sql, name)?.text ?? "";
  }

  /**
   * Ranks pages whose titles match first, with the shortest title at the top. Pages that match `preferred` come
   * next, and then the others, each by relevance.
   */
  #rank(expression: string, preferred: string, offset: number, limit: number): SearchMatches["pages"] {
    return this.database.all(
      RANKED_SEARCH_SQL,
      `title:(${expression})`,
      preferred,
      expression,
      limit,
      offset,
    );
  }

  #add({ name, stamp, title, tags, links, text }: SearchDocument, body: string): void {
    const { database } = this;
    database.run("INSERT INTO search_pages VALUES (NULL, ?, ?, ?)", name, stamp, title);
    database.run("INSERT INTO search_texts VALUES (last_insert_rowid(), ?)", text);
    database.run(
      "INSERT INTO search_words (rowid, title, name, tags, links, body) VALUES (last_insert_rowid(), ?, ?, ?, ?, ?)",
      toIndexText([title]),
      toIndexText([nameToTitle(name)]),
      toIndexText(tags.map(nameToTitle)),
      toIndexText(links.map(nameToTitle)),
      body,
    );
  }

  #remove(name: string): void {
    for (const table of ["search_words", "search_texts", "search_pages"]) {
      this.database.run(
        `DELETE FROM ${table} WHERE rowid = (SELECT id FROM search_pages WHERE name = ?)`,
        name,
      );
    }
  }
}

/** Each piece extends to the end of a line, so no word is cut in two. */
const PIECE = /.{1,32768}[^\n]*/gs;

/** Calls `map` with each piece of a text, and pauses between them. */
async function mapPieces<Result>(text: string, map: (piece: string) => Result): Promise<Result[]> {
  const results: Result[] = [];
  for (const piece of text.match(PIECE) ?? []) {
    if (results.length > 0) await pause();
    results.push(map(piece));
  }
  return results;
}

function toIndexText(texts: readonly string[]): string {
  return splitWords(texts.join("\n")).join(" ");
}
