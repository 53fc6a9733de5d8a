import type { Delimiter, MarkdownIt, StateInline } from "markdown-it";

const ASTERISK = "*".charCodeAt(0);
const LONGEST_RUN = "***".length;

/** Pairs the runs of asterisks that CommonMark left as text, each with the next one of the same length. */
function pairLeftovers(delimiters: readonly Delimiter[]): void {
  const closers = new Set(delimiters.map(({ end }) => end));
  // Each open emphasis has a map, from a run's length to where it starts, so that no two pairs overlap.
  const scopes = [new Map<number, number>()];
  for (const [index, { marker, length = 0, token, end, open, close }] of delimiters.entries()) {
    if (end >= 0) scopes.push(new Map());
    else if (closers.has(index)) scopes.pop();
    if (marker !== ASTERISK || length > LONGEST_RUN) continue;
    const run = delimiters.slice(index, index + length);
    const isUnused = run.every((part, at) => part.end < 0 && !closers.has(index + at));
    const isWhole =
      run.length === length && run.every((part, at) => part.marker === marker && part.token === token + at);
    const isBetweenSpaces = length === 1 && !open && !close;
    const waiting = scopes.at(-1);
    if (!waiting || !isWhole || !isUnused || isBetweenSpaces) continue;

    const start = waiting.get(length);
    if (start === undefined) waiting.set(length, index);
    else {
      for (const [at, opener] of delimiters.slice(start, start + length).entries()) {
        opener.end = index + length - 1 - at;
      }
      for (const [other, from] of waiting) if (from >= start) waiting.delete(other);
    }
  }
}

/** `**Note: **` and `**Note:**text`, which ikiwiki makes bold and CommonMark shows with their asterisks. */
export function looseEmphasis(parser: MarkdownIt): void {
  parser.inline.ruler2.after("balance_pairs", "loose_emphasis", (state: StateInline) => {
    pairLeftovers(state.delimiters);
    for (const meta of state.tokens_meta) if (meta?.delimiters) pairLeftovers(meta.delimiters);
  });
}
