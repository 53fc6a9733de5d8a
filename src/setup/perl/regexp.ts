/** How Perl prints a `qr//`, which is what a converted setup file has: `(?^i:source)`. */
const PRINTED = /^\(\?\^?([a-z]*)(?:-[a-z]*)?:(.*)\)$/s;
const TOKEN = /\\x[\da-f]{2}|\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]])*\]|[a-z]/gis;
const ANCHORS: Readonly<Record<string, string>> = { "\\A": "^", "\\z": "$", "\\Z": "$" };

function matchEitherCase(token: string): string {
  if (token.length === 1) return `[${token.toLowerCase()}${token.toUpperCase()}]`;
  if (!token.startsWith("[")) return token;
  const letters = token.replace(/\\./g, "").match(/[a-z](-[a-z])?/gi) ?? [];
  const added = letters.map((range) => range.toLowerCase() + range.toUpperCase()).join("");
  return token.replace(/-?\]$/, (end) => added + end);
}

/** Translates the common Perl regexp syntax that JavaScript lacks: `qr//`, `(?i)`, `\A` and `\z`. */
export function fromPerlRegExp(perl: string): string {
  const [, flags = "", printed] = PRINTED.exec(perl) ?? [];
  // A plain group means the same here, and with the x flag it is left to be refused.
  const isWrapped = printed !== undefined && !perl.startsWith("(?:") && !flags.includes("x");
  const source = isWrapped ? printed : perl;
  const ignoresCase = (isWrapped && flags.includes("i")) || source.startsWith("(?i)");
  return source
    .replace(/^\(\?i\)/, "")
    .replace(TOKEN, (token) => ANCHORS[token] ?? (ignoresCase ? matchEitherCase(token) : token));
}
