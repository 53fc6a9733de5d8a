import { locateWords, splitWords } from "./words.ts";

/** Words that must follow one another. */
export interface Phrase {
  readonly words: readonly string[];
  /** The last word may be the start of a longer one. */
  readonly isPrefix: boolean;
}

/** A phrase, with where and how to look for it. */
export interface Term extends Phrase {
  readonly columns: string;
  /** The words before they were folded. */
  readonly spellings: readonly string[];
  /** Whether variants of the words match too. False in quotes, after a minus, and in `tag:` or `link:`. */
  readonly isLoose: boolean;
}

/** `NOT` has two parts: what is wanted, and what is excluded. */
export type Query = Term | { readonly operator: "AND" | "OR" | "NOT"; readonly parts: readonly Query[] };

/** Input beyond these limits is ignored. */
const MAX_CHARACTERS = 500;
const MAX_WORDS = 40;
const MAX_DEPTH = 6;
/** A word of fewer bytes is not treated as a prefix, because it would match too many words. */
const MIN_PREFIX_BYTES = 3;

const COLUMNS: Readonly<Record<string, string>> = { title: "{title name}", tag: "tags", link: "links" };
const TEXT_COLUMNS = "{title name tags body}";
const TOKEN =
  /(?<minus>-(?!-))?(?:(?<field>title|tag|link):)?(?:(?<bracket>[()])|["“”„«»](?<quoted>[^"“”„«»]*)["“”„«»]?(?<star>\*)?|(?<bare>[^\s()"“”„«»]+))/gi;

type Token = Partial<Record<"minus" | "field" | "bracket" | "quoted" | "star" | "bare", string>>;

/**
 * Accepts any text, and never throws. Returns undefined if the text has no word to search for. With `isUnfinished`,
 * the text is still being typed, so its last word is a prefix however short.
 */
export function parseQuery(text: string, isUnfinished = false): Query | undefined {
  const tokens = [...text.slice(0, MAX_CHARACTERS).matchAll(TOKEN)].map(({ groups }) => groups ?? {});
  const parser = new Parser(tokens, isUnfinished);
  return parser.parseAlternatives({ depth: 0, columns: TEXT_COLUMNS, isExcluded: false });
}

/** Returns the query in FTS5's syntax. The user's text enters it only as folded words in quotes. */
export function printQuery(query: Query): string {
  if ("parts" in query) {
    const text = query.parts.map(printQuery).join(` ${query.operator} `);
    return query.parts.length > 1 ? `(${text})` : text;
  }
  const exact = `"${query.words.join(" ")}"`;
  // A whole word matches both sides of the OR, so it ranks above a longer word.
  return `${query.columns}:${query.isPrefix ? `(${exact} OR ${exact}*)` : exact}`;
}

export function mapTerms(query: Query, replace: (term: Term) => Query): Query {
  if (!("parts" in query)) return replace(query);
  return { ...query, parts: query.parts.map((part) => mapTerms(part, replace)) };
}

/** Returns the terms that are not excluded. */
export function listWantedTerms(query: Query): Term[] {
  if (!("parts" in query)) return [query];
  return (query.operator === "NOT" ? query.parts.slice(0, 1) : query.parts).flatMap(listWantedTerms);
}

interface Scope {
  readonly depth: number;
  readonly columns: string;
  readonly isExcluded: boolean;
}

class Parser {
  #wordsLeft = MAX_WORDS;

  constructor(
    private readonly tokens: Token[],
    private readonly isUnfinished: boolean,
  ) {}

  /** Reads up to the bracket that closes this scope, or to the end. */
  parseAlternatives(scope: Scope): Query | undefined {
    const alternatives = [this.#parseTerms(scope)];
    while (this.tokens.shift()?.bare === "OR") alternatives.push(this.#parseTerms(scope));
    return joinTerms(alternatives, "OR");
  }

  #parseTerms(scope: Scope): Query | undefined {
    const wanted: (Query | undefined)[] = [];
    const excluded: (Query | undefined)[] = [];
    let followsNot = false;
    for (let token = this.tokens[0]; token; token = this.tokens[0]) {
      const operator = token.minus || token.field || this.#isAlone(wanted) ? undefined : token.bare;
      if (operator === "OR" || (token.bracket === ")" && scope.depth > 0)) break;
      this.tokens.shift();
      if (operator === "NOT") followsNot = true;
      if (operator === "NOT" || operator === "AND") continue;
      const isExcluded = followsNot || token.minus !== undefined;
      const term = this.#parseTerm(token, {
        depth: scope.depth,
        columns: COLUMNS[token.field?.toLowerCase() ?? ""] ?? scope.columns,
        isExcluded: scope.isExcluded || isExcluded,
      });
      (isExcluded ? excluded : wanted).push(term);
      followsNot = false;
    }
    const all = joinTerms(wanted, "AND");
    return all && joinTerms([all, joinTerms(excluded, "OR")], "NOT");
  }

  /** A query that consists only of an operator searches for that word. */
  #isAlone(termsBefore: readonly unknown[]): boolean {
    return termsBefore.length === 0 && this.tokens.length === 1;
  }

  #parseTerm(token: Token, scope: Scope): Query | undefined {
    if (token.bracket === "(" && scope.depth < MAX_DEPTH) {
      return this.parseAlternatives({ ...scope, depth: scope.depth + 1 });
    }
    const text = token.quoted ?? token.bare ?? "";
    const words = splitWords(text).slice(0, this.#wordsLeft);
    const last = words.at(-1);
    if (last === undefined) return undefined;
    this.#wordsLeft -= words.length;

    const isStarred = token.star !== undefined || token.bare?.endsWith("*") === true;
    const isBeingTyped = this.isUnfinished && this.tokens.length === 0;
    const isLoose =
      token.bare !== undefined &&
      !scope.isExcluded &&
      scope.columns !== COLUMNS.link &&
      scope.columns !== COLUMNS.tag;
    const isPrefix = isStarred || isBeingTyped || (isLoose && Buffer.byteLength(last) >= MIN_PREFIX_BYTES);
    const composed = text.normalize("NFKC");
    const spellings = locateWords(composed)
      .slice(0, words.length)
      .map(({ start, end }) => composed.slice(start, end));
    return { columns: scope.columns, words, spellings, isPrefix, isLoose };
  }
}

function joinTerms(parts: readonly (Query | undefined)[], operator: "AND" | "OR" | "NOT"): Query | undefined {
  const present = parts.filter((part) => part !== undefined);
  return present.length > 1 ? { operator, parts: present } : present[0];
}
