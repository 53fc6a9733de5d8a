import { createElement } from "../support/element.ts";
import type { Match } from "./index-loader.ts";
import { locateWords } from "./words.ts";

/** How many characters a snippet shows before the first match, and in all. */
const LEAD_LENGTH = 60;
const SNIPPET_LENGTH = 220;

function highlightTerms(text: string, terms: ReadonlySet<string>): (string | HTMLElement)[] {
  const parts: (string | HTMLElement)[] = [];
  let shown = 0;
  for (const { term, start, end } of locateWords(text)) {
    if (!terms.has(term) || end <= shown) continue;
    // In a script without spaces, such as Chinese, terms overlap. Overlapping matches share one `mark`.
    const previous = start <= shown ? parts.at(-1) : undefined;
    if (previous instanceof HTMLElement) previous.append(text.slice(shown, end));
    else parts.push(text.slice(shown, start), createElement("mark", { textContent: text.slice(start, end) }));
    shown = end;
  }
  return [...parts, text.slice(shown)];
}

function cutSnippet(text: string, terms: ReadonlySet<string>): string {
  const words = locateWords(text);
  const first = words.find(({ term }) => terms.has(term))?.start ?? 0;
  const start =
    first <= LEAD_LENGTH ? 0 : (words.find((word) => word.start >= first - LEAD_LENGTH)?.start ?? 0);
  const end = words.find((word) => word.end >= start + SNIPPET_LENGTH)?.end ?? text.length;
  return `${start > 0 ? "…" : ""}${text.slice(start, end)}${end < text.length ? "…" : ""}`;
}

export function createResult({ page, terms }: Match): HTMLElement {
  const matched = new Set(terms);
  const title = createElement("strong");
  title.append(...highlightTerms(page.title, matched));
  const link = createElement("a", { href: `../${page.url}` });
  link.append(title);
  const snippet = createElement("div");
  snippet.append(...highlightTerms(cutSnippet(page.text, matched), matched));
  const item = createElement("li");
  item.append(link);
  if (page.name !== page.title)
    item.append(createElement("p", { className: "details", textContent: page.name }));
  item.append(snippet);
  return item;
}
