import { posix } from "node:path";
import { getOrCreate } from "../../base/maps.ts";
import { decodePath, parseScheme } from "../../markup/urls.ts";
import { baseName, foldName, getParentFolder, linkCandidates } from "../../names/index.ts";
import {
  CORE,
  defineFact,
  type GateCall,
  type Message,
  message,
  type PageName,
  type ScannedPage,
  type Site,
  type WikiFile,
} from "../index.ts";
import { isDiscussion } from "./discussion.ts";
import { createLockTest, listAddedNames, listHiddenFiles } from "./locks.ts";

// A page also refers to files in ways that are not wiki links: `![](logo.png)`, `[[!table file=fees.csv]]`.
// Rather than know every format and directive, we note each file name and parameter value in its source.

const WORD = /(=["']{0,3})?([^\s"'()<>[\]|=#?`]+)/g;
const FILE_NAME = /[^./]\.[a-z][a-z0-9]{1,7}$/i;
const SIDEBAR = "sidebar";

/** Bounds the memory that one page can take. Its wiki links are not counted. */
const MAX_MENTIONS = 1000;

const toKey = (reference: string): string => foldName(baseName(reference.replace(/\/$/, "")));

/** One fact for each base name, so that the pages which mention a name are found by index. */
const defineMentions = (key: string) => defineFact<string[]>(`lockedit.mentions.${key}`);

/** Notes the files that a page mentions, for `findLock`. Call it in a `scan` hook while there is a rule. */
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

/** The names that a reference may mean, best first. */
function listCandidates(site: Site, page: PageName, reference: string): string[] {
  if (!reference.startsWith(".")) return linkCandidates(page, reference, site.setting(CORE.userdir));
  // A relative URL, from where the page is published or from its source file.
  return [page, getParentFolder(page)].map((folder) => posix.join(folder, reference));
}

interface Reference {
  readonly page: PageName;
  /** What it leads to now; nothing if it is broken. */
  readonly target: PageName | undefined;
}

/** The references that lead to this name, or would if it existed. */
function* findReferences(site: Site, name: string): Iterable<Reference> {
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

/** An uploaded program is a page under `highlight`, and keeps its extension like any attachment. */
function isAttachment({ kind, name, path }: WikiFile): boolean {
  return kind === "attachment" || (kind === "page" && name === path.normalize());
}

/**
 * Returns why a rule such as `locked_pages` covers the file, or undefined if it does not. A rule covers the pages
 * that it matches, the attachments that they have or use, and the names that would capture their links. With no rule, the
 * settings `locked_pages` and `page_locks` decide.
 */
export function findLock(
  { site, file, attempt }: Pick<GateCall, "site" | "file" | "attempt">,
  rule?: string,
): Message | undefined {
  const { name } = file;
  if (createLockTest(site, attempt, rule)(name))
    return message("{name} is locked, so you cannot change it.", { name });
  const isLocked = createLockTest(site, { ...attempt, file: undefined }, rule);

  if (isAttachment(file)) {
    const parent = site.file(getParentFolder(name));
    const users = Array.from(findReferences(site, name), ({ page }) => page);
    const page = [...(parent?.kind === "page" ? [parent.name] : []), ...users].find(isLocked);
    if (page)
      return message("{name} is part of the locked page {page}, so you cannot change it.", { name, page });
  }

  for (const added of listAddedNames(site, name)) {
    if (isDiscussion(site, added)) continue;
    for (const { page, target } of findReferences(site, added)) {
      if (target === undefined || !isLocked(page)) continue;
      return message(
        "{name} would take the place of {target} in the locked page {page}; choose another name.",
        {
          name: added,
          target,
          page,
        },
      );
    }
  }
  return undefined;
}
