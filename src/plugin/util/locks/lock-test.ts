import { linkCandidates, listParentFolders } from "../../../names/index.ts";
import { guessIntendedGlobs, type PageSpec, parsePageSpec, printPageSpec } from "../../../pagespec/index.ts";
import { type Attempt, CORE, type PageName, type Site, WikiError } from "../../index.ts";
import { isPageLocked, PAGE_LOCKS, readPageLocks } from "./page-locks.ts";

const readLockedPages = (site: Site): string => String(site.publicSetting("locked_pages") ?? "");

/** Adds the likely corrections of each mistyped glob. Negated globs get none, so that a guess never unlocks a page. */
function addIntendedGlobs(site: Site, spec: PageSpec): PageSpec {
  if (spec.type === "not") return spec;
  if (spec.type !== "call") return { ...spec, terms: spec.terms.map((term) => addIntendedGlobs(site, term)) };
  if (spec.name !== "glob") return spec;
  const others = guessIntendedGlobs(spec.argument, site, site.setting(CORE.url)).filter(
    (glob) => glob !== spec.argument && !/[()]/.test(glob),
  );
  return { type: "or", terms: [spec, ...others.map((argument) => ({ ...spec, argument }))] };
}

/** Returns whether lockedit is on and `locked_pages` or `page_locks` is set. */
function hasLocks(site: Site): boolean {
  if (!site.isEnabled("lockedit")) return false;
  return readLockedPages(site).trim() !== "" || readPageLocks(site.setting(PAGE_LOCKS)).length > 0;
}

/** Returns a function that tests whether a rule, by default `locked_pages` and `page_locks`, matches a name. */
export function createLockTest(site: Site, attempt?: Attempt, rule?: string): (name: PageName) => boolean {
  const locked = printPageSpec(addIntendedGlobs(site, parsePageSpec(rule ?? readLockedPages(site))));
  return (name) =>
    site.matches(locked, name, { attempt }) || (rule === undefined && isPageLocked(site, name, attempt));
}

/** Lists the names that a new file adds: its own, and those of the automatic index pages above it. */
export function listAddedNames(site: Site, name: string): string[] {
  const names = site.isEnabled("autoindex") ? [name, ...listParentFolders(name)] : [name];
  return names.filter((one) => !site.file(one));
}

/** Lists the files that some link would no longer reach if this name existed: `rules/target` hides `target`. */
export function listHiddenFiles(site: Site, name: string): PageName[] {
  const userdir = site.setting(CORE.userdir);
  return [...listParentFolders(name), ""].flatMap((folder) => {
    const link = folder === "" ? name : name.slice(folder.length + 1);
    return linkCandidates(folder, link, userdir)
      .slice(1)
      .flatMap((candidate) => site.file(candidate)?.name ?? []);
  });
}

/**
 * Returns whether the text of the page `from` may cause an automatic page of this name. An unlocked page must not
 * create a locked page, or a page that would become the target of links that now lead elsewhere.
 */
export function mayCreateAutomaticPage(site: Site, from: PageName, name: PageName): boolean {
  if (!hasLocks(site)) return true;
  const isLocked = (one: PageName): boolean => {
    try {
      return createLockTest(site)(one);
    } catch (error) {
      // If the rule cannot be evaluated, the page counts as locked, as it does in the gate.
      if (error instanceof WikiError && error.kind !== "limit") return true;
      throw error;
    }
  };
  const hidesFiles = (added: string): boolean => listHiddenFiles(site, added).length > 0;
  return isLocked(from) || (!isLocked(name) && !listAddedNames(site, name).some(hidesFiles));
}
