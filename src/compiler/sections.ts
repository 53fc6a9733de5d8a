import { findAnchor, type Sections, toForgeSlug } from "../markup/anchors.ts";
import { findPageSections } from "../markup/sections.ts";
import type { PageName } from "../names/index.ts";
import type { ScannedPage } from "../plugin/page.ts";
import { defineFact, type Site } from "../plugin/site.ts";

const SECTIONS = defineFact<Sections>("core.sections");
const NO_SECTIONS: Sections = { headings: [], ids: [] };

/** Records a page's headings, so that links can name them by their text. */
export async function scanSections(page: ScannedPage, text: string): Promise<void> {
  const sections = await findPageSections({ text, syntax: page.site.wikiTextOptions(page.file) });
  if (sections.headings.length + sections.ids.length > 0) page.setFact(SECTIONS, sections);
}

/** Returns the anchor in the page `name` that is meant by what an author typed after `#`. */
export function resolveAnchor(site: Site, name: PageName, typed: string): string {
  // An attachment's fragment has a meaning of its own, such as `#page=2`.
  if (typed === toForgeSlug(typed) || site.file(name)?.kind === "attachment") return typed;
  return findAnchor(typed, site.fact(name, SECTIONS) ?? NO_SECTIONS);
}
