import type { Json } from "../../base/json.ts";
import { type Comment, Scanner } from "./scanner.ts";
import { takeEnvironmentVariable, takeStrings } from "./strings.ts";

const MAX_DEPTH = 100;

/** A value of a list, with the span of the expression that gave it. */
interface Item {
  readonly value: Json;
  readonly start: number;
  readonly end: number;
}

export interface PerlEntry extends Item {
  readonly key: string;
}

export interface PerlSetup {
  readonly entries: readonly (PerlEntry & { readonly line: number })[];
  readonly comments: readonly Comment[];
  /** The offset just after the brace that opens the settings. */
  readonly start: number;
}

export function isPerlSetup(text: string): boolean {
  return /^(?:[^#\n:]*;)?[ \t]*(use|require)\s+IkiWiki::Setup::(Standard|Automator)\b/m.test(text);
}

function parseNumber(written: string): number {
  const digits = written.replaceAll("_", "");
  return /^-?0\d/.test(digits) ? Number.parseInt(digits, 8) : Number(digits);
}

/** Returns several values for `qw` or parentheses, since Perl flattens lists. */
function parseTerm(scanner: Scanner, depth: number): Json[] {
  const word = scanner.take(/-?[a-z_]\w*(?=\s*=>)/iy)?.[0];
  if (word !== undefined) return [word];
  const number = scanner.take(/0x[\da-f]+|-?\d[\d_]*(\.\d+)?/iy)?.[0];
  if (number !== undefined) return [parseNumber(number)];
  if (scanner.take(/undef\b/y)) return [null];
  const variable = takeEnvironmentVariable(scanner);
  if (variable !== undefined) return [variable];
  const strings = takeStrings(scanner);
  if (strings) return strings;

  if (depth > MAX_DEPTH) throw scanner.createCodeError();
  const parseValues = (closer: RegExp): Json[] => parseList(scanner, closer, depth).map(({ value }) => value);
  if (scanner.take(/\(/y)) return parseValues(/\)/y);
  if (scanner.take(/\[/y)) return [parseValues(/\]/y)];
  if (!scanner.take(/\{/y)) throw scanner.createCodeError();
  return [Object.fromEntries(parseHash(scanner, depth).map(({ key, value }) => [key, value]))];
}

function parseConcatenation(scanner: Scanner, depth: number): Json[] {
  let values = parseTerm(scanner, depth);
  while (scanner.take(/\./y)) values = [`${values.at(-1) ?? ""}${parseTerm(scanner, depth).at(-1) ?? ""}`];
  return values;
}

/** `||` and `//` give an environment variable a default. */
function parseExpression(scanner: Scanner, depth: number): Json[] {
  const values = parseConcatenation(scanner, depth);
  const operator = scanner.take(/\|\||\/\//y)?.[0];
  if (!operator) return values;
  const [value, fallback] = [values.at(-1) ?? null, parseExpression(scanner, depth + 1)];
  const isMissing = operator === "//" ? value === null : !value || value === "0";
  return isMissing ? fallback : [value];
}

function parseList(scanner: Scanner, closer: RegExp, depth: number): Item[] {
  const items: Item[] = [];
  let isSeparated = true;
  while (!scanner.take(closer)) {
    if (scanner.take(/,|=>/y)) {
      isSeparated = true;
      continue;
    }
    if (!isSeparated) throw scanner.createCodeError();
    const start = scanner.findToken();
    for (const value of parseExpression(scanner, depth + 1))
      items.push({ value, start, end: scanner.offset });
    isSeparated = false;
  }
  return items;
}

function parseHash(scanner: Scanner, depth: number): PerlEntry[] {
  const items = parseList(scanner, /\}/y, depth);
  return items.flatMap(({ value: key, start }, index) => {
    if (index % 2 === 1) return [];
    const next = items[index + 1];
    // Perl would go on, and take the values that follow for keys.
    if (!next || typeof key === "object") throw scanner.createCodeError(start);
    return { key: String(key), value: next.value, start, end: next.end };
  });
}

/** Reads ikiwiki's Perl form of a setup file as data. Nothing in it is run. `file` is only for messages. */
export function parsePerlSetup(text: string, file: string): PerlSetup {
  const scanner = new Scanner(text, file);
  // Loading a module, as in `use strict;`, changes no value.
  while (scanner.take(/(use|require)\s+[\w:.]+\s*;/y));
  const opening = scanner.take(/(use\s+IkiWiki::Setup::Standard|IkiWiki::Setup::Standard->import)\b/y);
  if (!opening || !scanner.take(/(\(\s*)?\{/y)) throw scanner.createCodeError();
  const start = scanner.offset;

  let [line, counted] = [1, 0];
  const entries = parseHash(scanner, 0).map((entry) => {
    line += text.slice(counted, entry.start).split("\n").length - 1;
    counted = entry.start;
    return { ...entry, line };
  });
  while (scanner.take(/[);]|1\b/y));
  if (!scanner.take(/$|__END__\b/y)) throw scanner.createCodeError();
  return { entries, comments: scanner.comments, start };
}
