import type { Scanner } from "./scanner.ts";

/** `$ENV{NAME}`. The first group that matched is the name. */
const ENVIRONMENT_VARIABLE = String.raw`\$ENV\{\s*['"]?(\w+)['"]?\s*\}`;
const ESCAPE = String.raw`\\(?:x\{[\da-fA-F]{1,5}\}|x[\da-fA-F]{1,2}|[0-7]{1,3}|.)`;
/** In a regexp, a `$` before `|`, `)`, a space or the end is an anchor. */
const VARIABLE = String.raw`\$[^\s|)]|@[\w{$:]`;
const INTERPOLATION = new RegExp(`${ENVIRONMENT_VARIABLE}|${ESCAPE}|${VARIABLE}`, "gs");
const CONTROL_CHARACTERS: Readonly<Record<string, string>> = {
  n: "\n",
  t: "\t",
  r: "\r",
  f: "\f",
  b: "\b",
  a: "\x07",
  e: "\x1b",
};
const ENVIRONMENT_TOKEN = new RegExp(ENVIRONMENT_VARIABLE, "y");

function decodeEscape(code: string): string | undefined {
  if (/^x./.test(code)) return String.fromCodePoint(Number.parseInt(code.replace(/[x{}]/g, ""), 16));
  if (/^[0-7]/.test(code)) return String.fromCodePoint(Number.parseInt(code, 8));
  // These change the text that follows them, or name a character.
  return /[ULQEFNulc]/.test(code) ? undefined : (CONTROL_CHARACTERS[code] ?? code);
}

/** Takes `$ENV{NAME}`. Returns null if the variable is not set, and undefined if the next token is something else. */
export function takeEnvironmentVariable(scanner: Scanner): string | null | undefined {
  const name = scanner.take(ENVIRONMENT_TOKEN)?.[1];
  return name === undefined ? undefined : (process.env[name] ?? null);
}

/** Takes a quoted string, `qw` or `qr`, and returns its values. A regexp becomes the text that Perl prints for it. */
export function takeStrings(scanner: Scanner): string[] | undefined {
  const opening = scanner.take(/(q[qwr]?)(?:#|\s*[^\w\s#])|['"]/y);
  if (!opening) return undefined;
  const opener = opening[0].slice(-1);
  const operator = opening[1] ?? (opener === '"' ? "qq" : "q");
  const { body, delimiters } = scanner.takeQuoted(opener);
  const interpolate = (decode: (code: string) => string | undefined): string =>
    body.replace(INTERPOLATION, (part, name: string | undefined) => {
      if (name !== undefined) return process.env[name] ?? "";
      const text = part.startsWith("\\") ? decode(part.slice(1)) : undefined;
      if (text === undefined) throw scanner.createCodeError(opening.index);
      return text;
    });

  if (operator === "qq") return [interpolate(decodeEscape)];
  if (operator === "qr") {
    const source = opener === "'" ? body : interpolate((code) => `\\${code}`);
    return [`(?^${scanner.takeSuffix().replace("o", "")}:${source})`];
  }
  const text = body.replace(/\\(.)/g, (pair, next) => (`\\${delimiters}`.includes(next) ? next : pair));
  return operator === "qw" ? (text.match(/\S+/g) ?? []) : [text];
}
