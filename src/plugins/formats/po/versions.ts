// A master page and its translations are the versions of one page. The French version of `tea` is `tea.fr`.
import { defineFact, type PageName, pageName, type Site, type WikiFile } from "hookwiki";
import { getMasterLanguage, type Language, listOtherLanguages, TRANSLATABLE_PAGES } from "./settings.ts";

export const PO = "po";

/** How much of a translation is up to date. Only a translation of a translatable page has this fact. */
export const PERCENT = defineFact<number>("po.percent");

/** The name of a translation's master page, for other plugins. */
export const MASTER = defineFact<PageName>("po.master");

export interface Version {
  readonly name: PageName;
  readonly language: Language;
  readonly master: WikiFile;
}

export function getTranslationName(master: PageName, { code }: Language): PageName {
  return pageName(`${master}.${code}`, { dotFiles: true });
}

/** Returns what the name of a `.po` file says, whether or not that master page exists. */
export function parseTranslationName(
  site: Site,
  file: WikiFile | undefined,
): { masterName: string; language: Language } | undefined {
  if (file?.format !== PO) return undefined;
  const language = listOtherLanguages(site).find(({ code }) => file.name.endsWith(`.${code}`));
  return language && { masterName: file.name.slice(0, -language.code.length - 1), language };
}

export function isTranslatable(site: Site, file: WikiFile): boolean {
  if (file.kind !== "page" || file.format === PO || file.origin === "automatic") return false;
  const pagespec = site.setting(TRANSLATABLE_PAGES);
  return pagespec !== "" && site.matches(pagespec, file.name);
}

/** Returns undefined unless the file is the translation of a translatable page. */
export function findTranslation(site: Site, file: WikiFile | undefined): Version | undefined {
  const parsed = parseTranslationName(site, file);
  const master = parsed && site.file(parsed.masterName);
  if (!file || !parsed || master?.name !== parsed.masterName || !isTranslatable(site, master))
    return undefined;
  return { name: file.name, language: parsed.language, master };
}

/** Returns undefined unless the page is a translatable page or the translation of one. */
export function findVersion(site: Site, name: string): Version | undefined {
  const file = site.file(name);
  if (!file || !isTranslatable(site, file)) return findTranslation(site, file);
  return { name: file.name, language: getMasterLanguage(site), master: file };
}

/** Returns the master page, and then its translations. */
export function listVersions(site: Site, master: WikiFile): Version[] {
  const translations = listOtherLanguages(site).flatMap(
    (language) => findTranslation(site, site.file(`${master.name}.${language.code}`)) ?? [],
  );
  return [{ name: master.name, language: getMasterLanguage(site), master }, ...translations];
}

/** Every page but a translation is in the master language. */
export function getLanguage(site: Site, name: string): Language {
  return parseTranslationName(site, site.file(name))?.language ?? getMasterLanguage(site);
}
