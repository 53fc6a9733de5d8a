import { hash } from "node:crypto";
import { defineFact, defineQuery, outputPath, type PageName, type Site } from "hookwiki";
import {
  compareText,
  defaultTitle,
  FRONT_PAGE,
  foldName,
  getParentFolder,
  isDiscussion,
  memoize,
} from "hookwiki/util";

/** A page, or a folder of pages, in the tree. */
export type PageTreeEntry = {
  readonly name: string;
  readonly title: string;
  /** Null for a folder that has no page of its own. */
  readonly page: PageName | null;
  readonly hasEntries: boolean;
};

/** Returns the path of a folder's published list. The hash keeps every file name short, valid and unique. */
export const getListPath = memoize(1000, (folder) => {
  const stem = folder === "" ? "index" : hash("sha256", foldName(folder)).slice(0, 16);
  return outputPath(`ikiwiki/pagetree/${stem}.html`);
});

/** The po plugin gives each translation this fact. */
const MASTER = defineFact<PageName>("po.master");

/** Returns the page that this one discusses or translates. */
function findOwningPage(site: Site, name: PageName): PageName | undefined {
  const master = site.isEnabled("po") ? site.fact(name, MASTER) : undefined;
  if (master) return master;
  const parent = isDiscussion(site, name) ? site.file(getParentFolder(name)) : undefined;
  return parent?.kind === "page" ? parent.name : undefined;
}

/**
 * The tree does not list the front page (its root), redirects, or discussions and translations, which are linked from
 * their own page.
 */
function isUnlisted(site: Site, name: PageName): boolean {
  return (
    name === FRONT_PAGE || findOwningPage(site, name) !== undefined || site.field(name, "redir").length > 0
  );
}

function hasEntries(site: Site, folder: string): boolean {
  return (
    site.children(folder).some(({ kind, name }) => kind === "page" && !isUnlisted(site, name)) ||
    site.folders(folder).some((below) => hasEntries(site, below))
  );
}

/** Returns the name at which a page appears in the tree. A discussion or translation appears at its page. */
export function findPlace(site: Site, name: PageName): string {
  if (!isUnlisted(site, name) || site.ask(ENTRIES, name).length > 0) return name;
  const owner = findOwningPage(site, name);
  return owner ? findPlace(site, owner) : "";
}

/** Puts “Week 9” before “Week 10”. */
function toSortKey(title: string): string {
  return title
    .toLowerCase()
    .normalize("NFD")
    .replace(/\d+/g, (digits) => digits.padStart(12, "0"));
}

/** The entries directly below a folder. This is a query, so a new comment or attachment does not re-render the tree. */
export const ENTRIES = defineQuery<readonly PageTreeEntry[]>("pagetree.entries", (site, folder) => {
  const entries = new Map<string, PageTreeEntry>();
  for (const name of site.folders(folder)) {
    if (!hasEntries(site, name)) continue;
    entries.set(foldName(name), { name, title: defaultTitle(name), page: null, hasEntries: true });
  }
  for (const { kind, name } of site.children(folder)) {
    if (kind !== "page") continue;
    const key = foldName(name);
    const isFolder = entries.has(key);
    if (!isFolder && isUnlisted(site, name)) continue;
    entries.set(key, { name, title: site.title(name), page: name, hasEntries: isFolder });
  }
  return [...entries.values()]
    .map((entry) => ({ entry, key: toSortKey(entry.title) }))
    .sort((a, b) => compareText(site.language, a.key, b.key) || (a.entry.name < b.entry.name ? -1 : 1))
    .map(({ entry }) => entry);
});
