import { WikiError } from "hookwiki";
import { findFrontMatter, toForgeSlug } from "hookwiki/util";

const FENCE = /^ {0,3}(`{3,}|~{3,})/;
const HASHES = /^(#{1,6})(?!#)(.{1,300})$/;
const UNDERLINE = /^(?:=+|-{2,}) *$/;

interface Heading {
  readonly text: string;
  readonly level: number;
  readonly line: number;
}

/** Lists the Markdown headings that are outside fenced code and front matter. */
export function listHeadings(source: string): Heading[] {
  const lines = source.split("\n");
  const first = source.slice(0, findFrontMatter(source)?.end ?? 0).split("\n").length - 1;
  const headings: Heading[] = [];
  let fence: string | undefined;
  for (let line = first; line < lines.length; line++) {
    const [text = "", next = ""] = lines.slice(line, line + 2);
    const marks = FENCE.exec(text)?.[1];
    if (marks && (!fence || marks.startsWith(fence))) fence = fence ? undefined : marks;
    if (fence || marks) continue;
    const [, hashes, title = ""] = HASHES.exec(text) ?? [];
    if (hashes) headings.push({ text: title.replace(/ #+ *$/, "").trim(), level: hashes.length, line });
    else if (/^\S/.test(text) && text.length <= 300 && UNDERLINE.test(next))
      headings.push({ text: text.trim(), level: next.startsWith("=") ? 1 : 2, line });
  }
  return headings;
}

/** Returns the section under the heading that has this text or anchor, with its subsections. */
export function extractSection(source: string, wanted: string): string {
  const headings = listHeadings(source);
  const slug = toForgeSlug(wanted.replace(/^#+ */, ""));
  const heading =
    headings.find(({ text }) => text === wanted) ?? headings.find(({ text }) => toForgeSlug(text) === slug);
  if (!heading) throw new WikiError("The page has no section “{name}”.", { name: wanted }, "missing");
  const next = headings.find(({ line, level }) => line > heading.line && level <= heading.level);
  return source.split("\n").slice(heading.line, next?.line).join("\n");
}
