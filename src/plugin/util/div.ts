import { attributes, CORE, type Html, html, type Page, type Site } from "../index.ts";
import { isMarkdown } from "./markdown.ts";

/** Removes the indent if the text starts with an indented directive. Markdown would show it as code. */
function outdentDirectives(text: string): string {
  const indent = /^\n*([ \t]+)\[\[!/.exec(text)?.[1];
  return indent === undefined ? text : `\n${text}`.replaceAll(`\n${indent}`, "\n").slice(1);
}

/**
 * Wraps wiki text in a `<div>`. Markdown is formatted along with the page, so that it can use the page's footnotes
 * and link references. Other formats may escape the tags, so their text is rendered separately.
 */
export async function renderDiv(
  page: Page,
  names: Record<string, string>,
  text: string,
): Promise<string | Html> {
  if (!isMarkdown(page.file))
    return html`<div${attributes(names)}>${page.seal(await page.render(text))}</div>`;
  const source = page.site.setting(CORE.from_ikiwiki) ? outdentDirectives(text) : text;
  // Without `markdown="1"`, indented code at the start of the text would be parsed as more HTML.
  return `\n<div${attributes(names)} markdown="1">\n\n${await page.preprocess(source)}\n\n</div>\n\n`;
}

/** Returns the classes of a box such as `note` or `warning`. The classic theme styles only boxes that are marked. */
export function getBoxClasses(site: Site, kind: string): string {
  return site.isEnabled("classic") ? `${kind} hookwiki-box` : kind;
}
