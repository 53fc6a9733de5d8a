// Editing one section of a page: from a heading up to the next heading of the same or a higher level.

import type { SourcePath, WebRequest } from "hookwiki";
import { findFrontMatter, findHeadings, type Heading } from "hookwiki/util";

const SPACED_HEADING = /^ {0,3}#{1,6}[ \t]+(?=\S)/;
const TIGHT_HEADING = /^#{1,6}[^#\s]/;
const UNDERLINE = /^ {0,3}(?:=+|-+)[ \t]*$/;
const MARK = /<span title="offset(\d+)">/;

interface Section {
  readonly before: string;
  readonly text: string;
  /** Starts with the blank lines that follow the section. */
  readonly after: string;
}

/** Returns the anchor of a heading's section. The `id` is only a fallback, because inlined pages can change it. */
export function getSectionAnchor({ id, inner }: Heading): string | undefined {
  return /<a class="headinganchor" href="[^"]*" name="([^"]*)"/.exec(inner)?.[1] ?? id;
}

/** Adds an empty element with the line's offset to each line that may be a heading. This changes no anchor. */
function markHeadings(source: string): string {
  const bodyStart = findFrontMatter(source)?.end ?? 0;
  const lines = source.split("\n");
  let offset = 0;
  const marked = lines.map((line, index) => {
    const start = offset;
    offset += line.length + 1;
    const mark = `<span title="offset${start}"></span>`;
    if (start < bodyStart) return line;
    if (SPACED_HEADING.test(line)) return line.replace(SPACED_HEADING, `$&${mark}`);
    if (TIGHT_HEADING.test(line)) return line.replace(/(?<![#\s])[#\s]*$/, `${mark}$&`);
    const isUnderlined =
      /^[^\s`~]/.test(line) && !UNDERLINE.test(line) && UNDERLINE.test(lines[index + 1] ?? "");
    return isUnderlined ? line + mark : line;
  });
  return marked.join("\n");
}

/**
 * Returns the section that the field `section` names, or undefined if there is none. Only rendering can tell which
 * lines are headings and which anchors they get.
 */
export async function findSection(
  { wiki, fields }: WebRequest,
  path: SourcePath,
  source: string,
): Promise<Section | undefined> {
  const anchor = fields.get("section");
  if (!anchor) return undefined;
  const { markup } = await wiki.preview({ path, content: markHeadings(source) });
  const headings = findHeadings(markup).flatMap((heading) => {
    const offset = MARK.exec(heading.inner)?.[1];
    return offset === undefined ? [] : { ...heading, start: Number(offset) };
  });
  const heading =
    headings.find((one) => getSectionAnchor(one) === anchor) ?? headings.find(({ id }) => id === anchor);
  if (!heading) return undefined;
  const next = headings.find(({ start, level }) => start > heading.start && level <= heading.level);
  const text = trimNewlines(source.slice(heading.start, next?.start));
  return { before: source.slice(0, heading.start), text, after: source.slice(heading.start + text.length) };
}

export function trimNewlines(text: string): string {
  return text.replace(/(?<!\n)\n+$/, "");
}
