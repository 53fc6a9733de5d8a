import type { Task } from "../../base/workers/index.ts";
import { type Clocked, type ClockedResult, performOnClock } from "../highlight/clock.ts";
import { COST_OF_CODE } from "../highlight/index.ts";
import type { MarkdownOptions } from "./render.ts";

/** A longer text always goes to a worker, so its content is not inspected. */
const LONGEST_INSPECTED = 64 * 1024;
const FENCE_WITH_LANGUAGE = /(?:```|~~~)[^`~\n]/;

function estimateCost(text: string): number {
  const cost = text.length * (FENCE_WITH_LANGUAGE.test(text) ? COST_OF_CODE : 1);
  if (text.length > LONGEST_INSPECTED || !text.includes("|")) return cost;
  // The parser fills the short rows of a table with empty cells, so a short text can have many.
  const lines = text.split("\n");
  const columns = lines.reduce((most, line) => Math.max(most, line.split("|").length), 0);
  return Math.max(cost, lines.length * columns);
}

let renderer: Promise<typeof import("./render.ts")> | undefined;

/** The parser is loaded on first use. */
export const MARKDOWN: Task<
  Clocked<{ text: string; options: MarkdownOptions }>,
  ClockedResult & { isSafe: boolean }
> = {
  name: "markdown",
  cost: ({ input: { text } }) => estimateCost(text),
  async load() {
    renderer ??= import("./render.ts");
    const { renderCheckedMarkdown } = await renderer;
    return ({ input: { text, options }, clock }) => ({
      ...renderCheckedMarkdown(text, options, clock),
      clock,
    });
  },
};

/** Markdown as HTML that has yet to be sanitised. Texts with the same `page` share one clock for highlighting. */
export async function markdownToHtml(
  text: string,
  options: MarkdownOptions = {},
  page: object = {},
): Promise<string> {
  const { markup, isSafe } = await performOnClock(MARKDOWN, { text, options }, page);
  if (isSafe) safeOutputs.set(page, markup);
  return markup;
}

const safeOutputs = new WeakMap<object, string>();

/** Returns and forgets the last HTML that `markdownToHtml` made for `page`, if it was safe by construction. */
export function consumeSafeOutput(page: object): string | undefined {
  const markup = safeOutputs.get(page);
  safeOutputs.delete(page);
  return markup;
}
