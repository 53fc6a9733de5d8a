import { CORE, type PageName, type Site } from "hookwiki";
import { FRONT_PAGE } from "hookwiki/util";

/** A site's own page of this name is shown for missing addresses. */
export const NOT_FOUND_PAGE = "404";

export function isPublic(site: Site): boolean {
  return !site.setting(CORE.private);
}

/** Returns whether the wiki has a server, which then handles searches and missing addresses itself. */
export function hasEndpoint(site: Site): boolean {
  return site.setting(CORE.cgiurl) !== "";
}

/** Returns false if the `url` setting is empty or only a path. */
export function hasAbsoluteUrl(site: Site): boolean {
  return /^https?:/i.test(site.setting(CORE.url));
}

/** Files for the whole site, such as the search page, are published by the front page, and so need one to exist. */
export function hasFrontPage(site: Site): boolean {
  return site.file(FRONT_PAGE)?.kind === "page";
}

/** Returns false for stock pages, redirects and the 404 page, which no search should lead to. */
export function isContentPage(site: Site, name: PageName): boolean {
  if (name === NOT_FOUND_PAGE || site.file(name)?.origin === "underlay") return false;
  return site.field(name, "redir").length === 0;
}

/** Returns whether search engines should list the page. */
export function isIndexable(site: Site, name: PageName): boolean {
  if (!isContentPage(site, name)) return false;
  return !site.field(name, "robots").some((rules) => /(^|[\s,])(noindex|none)($|[\s,])/i.test(rules));
}
