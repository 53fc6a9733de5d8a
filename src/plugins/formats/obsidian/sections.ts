// The parts of a note that a link can name: headings and blocks.

import { defineFact, type PageName, type PageReader } from "hookwiki";
import { toForgeSlug } from "hookwiki/util";
import { findLinks, getLinkText } from "./links.ts";
import { applyReplacements, findAll, maskText } from "./text.ts";

/** Each heading of a note, as it is written and as its anchor. */
export const HEADINGS = defineFact<{ text: string; anchor: string }[]>("obsidian.headings");

const HEADING = /^(#{1,6})[ \t]+(?=\S)(.{1,1000})/gm;
export const BLOCK_ID = /(?<=^|[\s\0])\^([a-zA-Z\d-]{1,100})[ \t]{0,100}$/gm;
const LIST_ITEM = /^[ \t]*(?:[-*+]|\d+[.)])[ \t]/;
const FOOTNOTE_DEFINITION = /^\[\^[^\s[\]]+\]:.*(?:\n[ \t]+\S.*)*/gm;

/** Returns the anchor that the `headinganchors` plugin gives to a heading with this Markdown. */
function toAnchor(markdown: string): string {
  const labels = findLinks(markdown).map((link) => ({
    ...link,
    text: link.isEmbed ? "" : getLinkText(link),
  }));
  const text = applyReplacements(markdown, labels)
    .replace(BLOCK_ID, "")
    .replace(/(`[^`]*`)|<\/?[a-z][^<>]*>|&\w+;|\b_+|_+\b| #+$/gi, "$1");
  return toForgeSlug(text.trim());
}

export function listHeadings(body: string) {
  const counts = new Map<string, number>();
  return findAll(maskText(body), HEADING).map(({ 0: line, 1: marks = "", index: start }) => {
    const text = body.slice(start + marks.length, start + line.length).trim();
    const anchor = toAnchor(text);
    const count = counts.get(anchor) ?? 0;
    counts.set(anchor, count + 1);
    return { text, anchor: count === 0 ? anchor : `${anchor}-${count}`, level: marks.length, start };
  });
}

/** Obsidian leaves some punctuation out of the links that it writes, so none is compared. */
const removePunctuation = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{M}\p{N}]/gu, "");

/** Finds the heading of a subpath such as `Brewing#Timing`, where each part follows the one before. */
function findHeading<Heading extends { text: string }>(
  headings: readonly Heading[],
  subpath: string,
): Heading | undefined {
  let at = -1;
  for (const part of subpath.split("#").filter(Boolean)) {
    const findNext = (fold: (text: string) => string) =>
      headings.findIndex(({ text }, index) => index > at && fold(text) === fold(part));
    const exact = findNext((text) => text.trim().toLowerCase());
    at = exact < 0 ? findNext(removePunctuation) : exact;
    if (at < 0) return undefined;
  }
  return headings[at];
}

/** Returns the fragment of the URL for a heading or block. Any other subpath may be an id in the note's HTML. */
export function findAnchor(page: PageReader, name: PageName, subpath: string): string {
  if (subpath.startsWith("^")) return encodeURI(subpath.toLowerCase());
  const headings = page.site.fact(name, HEADINGS) ?? [];
  page.spend(headings.length);
  const heading = findHeading(headings, subpath);
  return heading?.anchor ?? (/[\s#]/.test(subpath) ? toAnchor(subpath.replace(/^.*#/, "")) : subpath);
}

function extractSection(body: string, subpath: string): string | undefined {
  const headings = listHeadings(body);
  const heading = findHeading(headings, subpath);
  if (!heading) return undefined;
  const next = headings.find(({ start, level }) => start > heading.start && level <= heading.level);
  return body.slice(heading.start, next?.start);
}

/** Returns the list item that starts `text`, with what is indented below it. */
function extractListItem(text: string): string {
  const [first = "", ...rest] = text.split("\n");
  const indent = first.search(/\S/);
  const end = rest.findIndex((line) => line.trim() !== "" && line.search(/\S/) <= indent);
  return [first, ...rest.slice(0, end < 0 ? undefined : end)].map((line) => line.slice(indent)).join("\n");
}

function extractBlock(body: string, id: string): string | undefined {
  const mask = maskText(body);
  const marker = [...mask.matchAll(BLOCK_ID)].find(([, found]) => found?.toLowerCase() === id.toLowerCase());
  if (!marker) return undefined;
  // An id on a line of its own, with no indent, is for the whole list, table or quotation above it.
  const isForWhole = mask[marker.index - 1] === "\n";
  const before = mask.slice(0, marker.index).trimEnd();
  let start = before.length + 1;
  for (const line of before.split("\n").reverse()) {
    const isLast = start > before.length;
    if (!isLast && /^(?:\s*$|#{1,6} )/.test(line)) break;
    start -= line.length + 1;
    if (!isForWhole && LIST_ITEM.test(line)) return extractListItem(body.slice(start));
  }
  return body.slice(start, before.length);
}

/** Returns the Markdown of a section or block, with the note's footnotes, or undefined if there is none. */
export function extractPart(body: string, subpath: string): string | undefined {
  const part = subpath.startsWith("^") ? extractBlock(body, subpath.slice(1)) : extractSection(body, subpath);
  return part?.includes("[^") ? [part, ...(body.match(FOOTNOTE_DEFINITION) ?? [])].join("\n\n") : part;
}
