import { pause } from "../../base/pacing.ts";
import { parseWikiTextAsync, type WikiTextOptions } from "../wikitext/index.ts";
import { LineTracker } from "../wikitext/positions.ts";

/** The destination of an inline link, or of a link reference definition. */
const DESTINATION =
  /(?:\]\(|^ {0,3}\[[^^\]\n][^\]\n]{0,200}\]:)[ \t]{0,8}(?:<([^<>\n]{1,1000})>|([^\s<>()]{1,1000}))/gm;

export interface Destination {
  readonly url: string;
  readonly line: number;
}

/**
 * Yields where Markdown's own links lead, outside code and directives, at less cost than parsing the Markdown. It
 * pauses between links, so that the server goes on answering.
 */
export async function* findLinkDestinations(
  text: string,
  options: WikiTextOptions = { markdown: true },
): AsyncGenerator<Destination> {
  if (!text.includes("](") && !text.includes("]:")) return;
  const skipped = await parseWikiTextAsync(text, options);
  const lines = new LineTracker(text);
  let at = 0;
  for (const { start, end } of [...skipped, { start: text.length, end: text.length }]) {
    for (const { 1: bracketed, 2: bare = "", index } of text.slice(at, start).matchAll(DESTINATION)) {
      lines.advanceTo(at + index);
      yield { url: bracketed ?? bare, line: lines.line };
      const paused = pause();
      if (paused) await paused;
    }
    at = end;
  }
}
