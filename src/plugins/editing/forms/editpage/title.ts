// A new page's title is kept as it was typed, and its name is a readable form of the title.

import { linkToName, type PageName, pageName, type Site, titleToName } from "hookwiki";
import { defaultTitle, findFrontMatter } from "hookwiki/util";
import { LITERAL_NAMES } from "./target.ts";

const PUNCTUATION = /[^-\p{L}\p{M}\p{N}+._]+/gu;

/** Escapes a title as one part of a name, which may not start with a dot. */
export function escapeTitle(title: string): string {
  return titleToName(title).replaceAll("/", "__47__").replace(/^\./, "__46__");
}

/** `Q&A` returns `Q-A`, and `Ann's notes: March` returns `Anns_notes_March`. */
export function toReadableName(site: Site, title: string): string {
  const text = title.normalize();
  const name = site.setting(LITERAL_NAMES)
    ? text.replace(/[/\\<>:"|?*]+/g, "-")
    : text.replace(/['’]/g, "").replace(PUNCTUATION, (run) => (/\s/.test(run) ? "_" : "-"));
  return name.replace(/_+/g, "_").replace(/^[-_.]+|(?<![-_.])[-_.]+$/g, "") || escapeTitle(title);
}

/**
 * Returns the page that has this title, or else a free name for it. Different titles, such as `C` and `C#`, can
 * have the same readable name, so the later page gets a number.
 */
export function chooseNameForTitle(site: Site, from: string, title: string): PageName {
  const existing = site.resolve(from, linkToName(title));
  if (existing && site.file(existing)?.kind === "page") return existing;
  const readable = toReadableName(site, title);
  for (let number = 1; ; number++) {
    const name = pageName(number === 1 ? readable : `${readable}_${number}`);
    const other = site.resolve(from, name);
    if (!other) return name;
    if (site.title(other).toLowerCase() === title.toLowerCase()) return other;
  }
}

/** Adds the title to a new page's front matter, unless the name gives the same title or the text sets its own. */
export function addTitle(content: string, name: PageName, title: string | undefined): string {
  if (!title || title === defaultTitle(name) || /\[\[!meta\s+title=/.test(content)) return content;
  const entry = `title: ${JSON.stringify(title)}`;
  const frontMatter = findFrontMatter(content);
  if (!frontMatter) return `---\n${entry}\n---\n\n${content}`;
  if (/^(?:title:|\{)/m.test(frontMatter.yaml)) return content;
  return content.replace(/^---.*\n/m, (opening) => `${opening}${entry}\n`);
}
