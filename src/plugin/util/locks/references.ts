import { posix } from "node:path";
import { getOrCreate } from "../../../base/maps.ts";
import { decodePath, parseScheme } from "../../../markup/urls.ts";
import { baseName, foldName, getParentFolder, linkCandidates } from "../../../names/index.ts";
import { CORE, defineFact, type PageName, type ScannedPage, type Site } from "../../index.ts";
import { listHiddenFiles } from "./lock-test.ts";

// A page also refers to files in ways that are not wiki links: `![](logo.png)`, `[[!table file=fees.csv]]`.
// Rather than know every format and directive, we note each file name and parameter value in its source.

const WORD = /(=["']{0,3})?([^\s"'()<>[\]|=#?`]+)/g;
const FILE_NAME = /[^./]\.[a-z][a-z0-9]{1,7}$/i;
const SIDEBAR = "sidebar";

/** Limits the memory that one page's mentions use. Wiki links are indexed elsewhere, and have no such limit. */
const MAX_MENTIONS = 1000;

const toKey = (reference: string): string => foldName(baseName(reference.replace(/\/$/, "")));

/** Each base name has its own fact, so that `site.holders` finds the pages that mention the name. */
const defineMentions = (key: string) => defineFact<string[]>(`lockedit.mentions.${key}`);

/** Records the files that a page mentions, for `findLockReason`. Call it in a `scan` hook if any rule is set. */
export function recordMentions(page: ScannedPage, source: string): void {
  const mentions = new Set<string>();
  for (const [, equals, word = ""] of source.matchAll(WORD)) {
    if ((equals || FILE_NAME.test(word)) && !parseScheme(word)) mentions.add(decodePath(word));
    if (mentions.size === MAX_MENTIONS) break;
  }
  const byKey = new Map<string, string[]>();
  for (const mention of mentions) getOrCreate(byKey, toKey(mention), () => []).push(mention);
  for (const [key, texts] of byKey) page.setFact(defineMentions(key), texts);
}

/** Lists the names that a reference may mean, best first. */
function listCandidates(site: Site, page: PageName, reference: string): string[] {
  if (!reference.startsWith(".")) return linkCandidates(page, reference, site.setting(CORE.userdir));
  // A relative URL may start from the page's published folder or from the folder of its source file.
  return [page, getParentFolder(page)].map((folder) => posix.join(folder, reference));
}

interface Reference {
  readonly page: PageName;
  /** The file that the reference leads to now, or undefined if the reference is broken. */
  readonly target: PageName | undefined;
}

/** Yields the references that lead to this name, or would if it existed. */
export function* findReferences(site: Site, name: string): Iterable<Reference> {
  const [folded, key] = [foldName(name), toKey(name)];
  const isSidebar = key === SIDEBAR && site.isEnabled("sidebar");
  const pages = new Set([
    ...site.holders(defineMentions(key)),
    ...[name, ...listHiddenFiles(site, name)].flatMap((target) => site.backlinks(target)),
    ...(isSidebar ? site.select("page(*)") : []),
  ]);
  for (const page of pages) {
    if (site.file(page)?.kind !== "page") continue;
    const links = site.links(page).flatMap(({ text }) => (toKey(text) === key ? text : []));
    const mentions = site.fact(page, defineMentions(key)) ?? [];
    for (const reference of new Set([...links, ...mentions, ...(isSidebar ? [SIDEBAR] : [])])) {
      const candidates = listCandidates(site, page, reference);
      const files = candidates.map((candidate) => site.file(candidate));
      const rank = candidates.findIndex((candidate) => foldName(candidate) === folded);
      if (rank >= 0 && !files.slice(0, rank).some(Boolean)) yield { page, target: files.find(Boolean)?.name };
    }
  }
}
