import { getOrCreate } from "../base/maps.ts";

/** Returns the same anchor as GitHub and similar sites give a heading with this text. */
export function toForgeSlug(text: string): string {
  return text
    .toLowerCase()
    .replace(/&\w+;|[^\p{L}\p{M}\p{N}_ -]/gu, "")
    .replaceAll(" ", "-");
}

/** The places in a page that a link can lead to, as far as the page's source shows them. */
export type Sections = {
  /** The text of each heading, without markup. */
  readonly headings: readonly string[];
  /** The ids and names that the author gave to elements. */
  readonly ids: readonly string[];
};

/** A heading with `#`, an underlined one, or one in HTML. The text of each is at most 300 characters. */
const HEADING =
  /^[ >]{0,8}#{1,6}(?!#)(.{1,300})$|^(\S.{0,299})\n(?:=+|-{2,}) *$|<h[1-6][^<>]{0,200}>(.{1,300}?)<\/h[1-6]>/gm;
const ID = /(?:\s(?:id|name)=["']?|\{:? ?#)([^"'<>{}\n]{1,200})/g;
/** Inline markup. The one group that matches is the text that a reader sees. */
const MARKUP =
  /`+([^`]+)`+|\\(.)|\[\[![^\]]*\]\]|\[\[([^\]|]+)[^\]]*\]\]|!\[[^\]]*\]\([^)]*\)|\[([^\]]+)\][([][^)\]]*[)\]]|\b_+([^_]+)_+\b|<\/?[a-z][^<>]*>|\{:? ?#[^{}]*\}|\*+|~~|\s#+\s*$/gi;

function stripMarkup(text: string): string {
  return text.replace(MARKUP, (_, ...groups: unknown[]) => groups.slice(0, 5).join("")).trim();
}

/** Lists the first `limit` headings and ids in Markdown or HTML. */
export function findSections(source: string, limit: number): Sections {
  const collect = (pattern: RegExp): string[] => {
    const found: string[] = [];
    for (const match of source.matchAll(pattern)) if (found.push(match.slice(1).join("")) >= limit) break;
    return found;
  };
  return { headings: collect(HEADING).map(stripMarkup), ids: collect(ID) };
}

/** Returns two keys for a heading: one ignores case and spacing, and a fallback also ignores punctuation. */
function listSearchKeys(text: string): string[] {
  const folded = text.normalize().toLowerCase();
  return [folded.replace(/[\s_]+/g, " "), folded.replace(/&\w+;|[^\p{L}\p{M}\p{N}]/gu, "")];
}

interface SectionIndex {
  /** The anchors that work exactly as typed. */
  readonly exact: Set<string>;
  readonly slugsByKey: Map<string, string>;
}

const indexes = new WeakMap<Sections, SectionIndex>();

function indexSections({ headings, ids }: Sections): SectionIndex {
  const index = { exact: new Set(ids), slugsByKey: new Map<string, string>() };
  const repeats = new Map<string, number>();
  for (const heading of headings) {
    const ikiwikiId = heading.replaceAll(" ", "_");
    if (/^[a-z][\w.~-]*$/i.test(ikiwikiId)) index.exact.add(ikiwikiId);
    const slug = toForgeSlug(heading);
    const count = repeats.get(slug) ?? 0;
    repeats.set(slug, count + 1);
    for (const [rank, key] of listSearchKeys(heading).entries()) {
      getOrCreate(index.slugsByKey, `${rank}${key}`, () => (count === 0 ? slug : `${slug}-${count}`));
    }
  }
  return index;
}

/** Returns the anchor of the heading whose text is `typed`. An anchor that already works is returned unchanged. */
export function findAnchor(typed: string, sections: Sections): string {
  const { exact, slugsByKey } = getOrCreate(indexes, sections, () => indexSections(sections));
  if (exact.has(typed)) return typed;
  const text = stripMarkup(typed);
  const slug = listSearchKeys(text)
    .map((key, rank) => slugsByKey.get(`${rank}${key}`))
    .find(Boolean);
  // An id never has a space, so text with one may name a heading that a template or directive generates.
  return slug ?? (typed.includes(" ") ? toForgeSlug(text) : typed);
}
