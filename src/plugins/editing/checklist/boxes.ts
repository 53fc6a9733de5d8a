// Finds the line of a page's source that a rendered checkbox came from.

import { escapeHtml, html, type Page, type Wiki, type WikiFile } from "hookwiki";
import { loadDiffTools } from "hookwiki/util";

/** Matches a line that may be a checklist item, up to the item's text. Lines in code blocks match too. */
const ITEM = /^([ \t>]*(?:(?:[-*+]|\w{1,9}[.)])[ \t]+){1,9}\[)[ xX](\][ \t]+)(?=\S)/;
/** The boxes of an included page are labelled already, and so do not match. */
const UNLABELLED_BOX = /<label><input(?= type="checkbox" disabled)/g;
const LABELLED_BOX = /<input data-tick="([^"]*)" data-box="([^"]*)"[^<>]*>\s*(?:sourceline(\d+)x)?/g;

/** Gives each box the URL that ticks it, and its position, such as `2/5`. */
export function labelBoxes({ site, name }: Page, content: string): string {
  const count = content.match(UNLABELLED_BOX)?.length;
  const url = count && site.actionUrl({ do: "tick", page: name, version: site.contentId(name) });
  if (!url) return content;
  let position = 0;
  return content.replace(
    UNLABELLED_BOX,
    (start) => start + html` data-tick="${url}" data-box="${++position}/${count}"`.markup,
  );
}

/**
 * Maps the position of each box to its line, counted from 0, or to undefined if a template or another page wrote
 * the box. Only rendering can tell which lines become boxes, so this renders the text with a number in each item.
 */
export async function mapBoxesToLines(
  wiki: Wiki,
  { name, path }: WikiFile,
  lines: readonly string[],
): Promise<Map<string, number | undefined>> {
  const content = lines.map((line, index) => line.replace(ITEM, `$&sourceline${index}x `)).join("\n");
  const { markup } = await wiki.preview({ path, content });
  const ownUrl = escapeHtml(`${wiki.site.actionUrl({ do: "tick", page: name })}&`);
  const boxes = [...markup.matchAll(LABELLED_BOX)].filter(([, url]) => url?.startsWith(ownUrl));
  return new Map(boxes.map(([, , box = "", line]) => [box, line ? Number(line) : undefined]));
}

export function setBox(line: string, isTicked: boolean): string {
  return line.replace(ITEM, isTicked ? "$1x$2" : "$1 $2");
}

/** Returns a line's index in a later version of the text, or undefined if more than its checkbox has changed. */
export async function followLine(
  index: number,
  before: readonly string[],
  after: readonly string[],
): Promise<number | undefined> {
  const { diffLines } = await loadDiffTools();
  const clearBoxes = (lines: readonly string[]) => lines.map((line) => setBox(line, false)).join("\n");
  let shift = 0;
  for (const { oldStart, lines } of diffLines(clearBoxes(before), clearBoxes(after))) {
    let at = oldStart - 1;
    for (const [sign] of lines) {
      if (at > index) return index + shift;
      if (at === index && sign === "-") return undefined;
      if (sign !== " ") shift += sign === "+" ? 1 : -1;
      if (sign !== "+") at++;
    }
  }
  return index + shift;
}
