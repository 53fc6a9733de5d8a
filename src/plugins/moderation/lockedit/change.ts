import { defineSetting, type Json, type PageName, type Site, type Wiki, WikiError } from "hookwiki";
import {
  createWikiQueue,
  FRONT_PAGE,
  findPageLock,
  foldName,
  PAGE_LOCKS,
  type PageLock,
  type PageSpec,
  parsePageSpec,
  printPageSpec,
  readPageLocks,
} from "hookwiki/util";

export const LOCKED_PAGES = defineSetting("locked_pages", {
  type: "pagespec",
  default: "",
  description: "Pages that only administrators may change, along with their attachments.",
  example: "index or policy/* and !user(alice)",
  safe: true,
});

export interface Scope {
  readonly page: PageName;
  readonly subpages: boolean;
}

/** Changes run one at a time, because each reads the locks and then writes them. */
const enqueue = createWikiQueue();

export const isInLockedPages = (site: Site, page: PageName, spec = site.setting(LOCKED_PAGES)): boolean =>
  site.matches(spec, page, { attempt: {} });

/** Returns the locks that a new lock on the scope does not replace. They include the locks of its subpages. */
function listOtherLocks({ settings }: Wiki, { page, subpages }: Scope): PageLock[] {
  return readPageLocks(settings.get(PAGE_LOCKS)).filter(
    (lock) => foldName(lock.page) !== foldName(page) || (lock.subpages && !subpages),
  );
}

/** Leaves out what is false or empty, to keep the setup file short. */
function formatLocks(locks: readonly PageLock[]): Json {
  const isSet = (value: Json): boolean => (Array.isArray(value) ? value.length > 0 : value !== false);
  return locks.map((lock) => Object.fromEntries(Object.entries(lock).filter(([, value]) => isSet(value))));
}

/** Returns a new value of `locked_pages` that no longer matches the scope. */
function removeFromLockedPages(site: Site, { page, subpages }: Scope): string {
  if (subpages && page === FRONT_PAGE) return "";
  if (/[()*?]/.test(page)) {
    throw new WikiError("A PageSpec cannot name this page exactly. Change locked_pages on the setup page.");
  }
  const globs = (subpages ? [page, `${page}/*`] : [page]).map(
    (argument): PageSpec => ({ type: "call", name: "glob", argument }),
  );
  const printed = globs.map((glob) => foldName(printPageSpec(glob)));
  const spec = parsePageSpec(site.setting(LOCKED_PAGES));
  const terms = spec.type === "or" ? spec.terms : [spec];
  const rest: PageSpec = {
    type: "or",
    terms: terms.filter((term) => !printed.includes(foldName(printPageSpec(term)))),
  };
  if (!isInLockedPages(site, page, printPageSpec(rest))) return printPageSpec(rest);
  return printPageSpec({
    type: "and",
    terms: [rest, ...globs.map((term): PageSpec => ({ type: "not", term }))],
  });
}

export function changeLocks(wiki: Wiki, change: (locks: PageLock[]) => PageLock[]): Promise<void> {
  return enqueue(wiki, () => {
    const locks = change(readPageLocks(wiki.settings.get(PAGE_LOCKS)));
    return wiki.setup.change({ [PAGE_LOCKS.key]: formatLocks(locks) });
  });
}

export function lockPage(
  wiki: Wiki,
  scope: Scope,
  editors: Pick<PageLock, "users" | "groups">,
): Promise<void> {
  return changeLocks(wiki, () => [...listOtherLocks(wiki, scope), { ...scope, ...editors, unlocked: false }]);
}

/** Removes the scope's own lock. If a lock above it or `locked_pages` still covers the page, adds an exception. */
export function unlockPage(wiki: Wiki, scope: Scope): Promise<void> {
  return enqueue(wiki, () => {
    const { site } = wiki;
    const locks = listOtherLocks(wiki, scope);
    if (findPageLock(locks, scope.page)?.unlocked === false) {
      locks.push({ ...scope, users: [], groups: [], unlocked: true });
    }
    return wiki.setup.change({
      [PAGE_LOCKS.key]: formatLocks(locks),
      ...(isInLockedPages(site, scope.page) && { [LOCKED_PAGES.key]: removeFromLockedPages(site, scope) }),
    });
  });
}
