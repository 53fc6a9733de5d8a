import { pause } from "../../base/pacing.ts";
import { parseWikiText, parseWikiTextAsync, type WikiNode, type WikiTextOptions } from "../wikitext/index.ts";
import { LineTracker } from "../wikitext/positions.ts";

/** The destination of an inline link, or of a link reference definition. */
const DESTINATION =
  /(?:\]\(|^ {0,3}\[[^^\]\n][^\]\n]{0,200}\]:)[ \t]{0,8}(?:<([^<>\n]{1,1000})>|([^\s<>()]{1,1000}))/gm;

export interface Destination {
  readonly url: string;
  readonly line: number;
}

const mayHaveLinks = (text: string): boolean => text.includes("](") || text.includes("]:");

function* listDestinations(text: string, skipped: readonly WikiNode[]): Generator<Destination> {
  const lines = new LineTracker(text);
  let at = 0;
  for (const { start, end } of [...skipped, { start: text.length, end: text.length }]) {
    for (const { 1: bracketed, 2: bare = "", index } of text.slice(at, start).matchAll(DESTINATION)) {
      lines.advanceTo(at + index);
      yield { url: bracketed ?? bare, line: lines.line };
    }
    at = end;
  }
}

/** Where Markdown's own links lead, outside code and directives, at less cost than parsing it. */
export function findLinkDestinations(
  text: string,
  options: WikiTextOptions = { markdown: true },
): Destination[] {
  return mayHaveLinks(text) ? [...listDestinations(text, parseWikiText(text, options))] : [];
}

/** Like `findLinkDestinations`, for `for await`. It pauses between links, so that the server goes on answering. */
export async function* findLinkDestinationsAsync(
  text: string,
  options: WikiTextOptions = { markdown: true },
): AsyncGenerator<Destination> {
  if (!mayHaveLinks(text)) return;
  for (const destination of listDestinations(text, await parseWikiTextAsync(text, options))) {
    yield destination;
    const paused = pause();
    if (paused) await paused;
  }
}
