import type { Task } from "../../base/second-thread/index.ts";
import { type Clocked, type ClockedResult, performOnClock } from "../highlight/clock.ts";
import type { MarkdownOptions } from "./render.ts";

let renderer: Promise<typeof import("./render.ts")> | undefined;

/** The parser is loaded on first use. */
export const MARKDOWN: Task<Clocked<{ text: string; options: MarkdownOptions }>, ClockedResult> = {
  name: "markdown",
  async run({ input: { text, options }, clock }) {
    renderer ??= import("./render.ts");
    return { markup: (await renderer).renderMarkdown(text, options, clock), clock };
  },
};

/** Markdown as HTML that has yet to be sanitised. Texts with the same `page` share one clock for highlighting. */
export function markdownToHtml(
  text: string,
  options: MarkdownOptions = {},
  page: object = {},
): Promise<string> {
  return performOnClock(MARKDOWN, { text, options }, page);
}
