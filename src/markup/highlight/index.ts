import { getOrCreate } from "../../base/maps.ts";
import type { Task } from "../../base/workers/index.ts";
import { escapeHtml } from "../html.ts";
import { keepingPlaceholders } from "../placeholders.ts";
import { type Clock, type Clocked, type ClockedResult, performOnClock, withinTime } from "./clock.ts";
import { findLanguage, type Highlighter, loadHighlighter } from "./languages.ts";

export { findLanguage };

// Some of highlight.js's patterns take quadratic time. Code past any of these limits is shown plain.
const MAX_LENGTH = 128 * 1024;
const MAX_STRETCH = 1000;

/** At worst, highlighting one character takes as long as parsing this many characters of Markdown. */
export const COST_OF_CODE = 6;

function isTooLong(code: string): boolean {
  if (code.length <= MAX_STRETCH) return false;
  const hasLongStretch = (separator: RegExp) =>
    code.split(separator).some(({ length }) => length > MAX_STRETCH);
  return code.length > MAX_LENGTH || hasLongStretch(/\n/) || hasLongStretch(/[^\w\s]/);
}

const highlighters = new Map<string, Highlighter>();

function highlight(code: string, name: string, clock: Clock): string {
  const language = name === "" ? undefined : findLanguage(name);
  const hasTime = clock.millisecondsLeft > 0;
  if (language === undefined || language === "plaintext" || !hasTime || isTooLong(code))
    return escapeHtml(code);
  const highlighter = getOrCreate(highlighters, language, () => loadHighlighter(language));
  try {
    return withinTime(clock, () => keepingPlaceholders(code, highlighter));
  } catch {
    // The time limit may have interrupted the highlighter while it compiled its grammar.
    highlighters.delete(language);
    return escapeHtml(code);
  }
}

/** Returns the code in a `<pre>` that the keyboard can scroll, highlighted if the language is known. */
export function codeBlock(code: string, language: string, clock: Clock): string {
  const start = language ? `<code class="language-${escapeHtml(language)}">` : "<code>";
  return `<pre tabindex="0">${start}${highlight(code, language, clock)}</code></pre>`;
}

export const HIGHLIGHT: Task<Clocked<{ code: string; language: string }>, ClockedResult> = {
  name: "highlight",
  cost: ({ input: { code } }) => code.length * COST_OF_CODE,
  load:
    async () =>
    ({ input: { code, language }, clock }) => ({ markup: codeBlock(code, language, clock), clock }),
};

/** Like `codeBlock`. Blocks with the same `page` share one time limit. */
export async function codeToHtml(code: string, language: string, page: object): Promise<string> {
  return (await performOnClock(HIGHLIGHT, { code, language }, page)).markup;
}
