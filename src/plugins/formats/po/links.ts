import {
  outputPath,
  type PageName,
  type Plugin,
  pageName,
  pageOutputPath,
  type Site,
  sourcePath,
} from "hookwiki";
import { type Language, LINK_TO } from "./settings.ts";
import { findVersion, PERCENT, parseTranslationName } from "./versions.ts";

/** Returns the page's translation, or else the page. It reads only what `resolveLink` may read. */
function preferTranslation(site: Site, name: PageName, { code }: Language): PageName {
  const file = site.file(`${name}.${code}`);
  return file && site.fact(file.name, PERCENT) !== undefined ? file.name : name;
}

const INDEX_TRANSLATION = /^(.+\/index)(\.[^./]+)\.po$/;

export const REPLACEMENTS: Plugin["replace"] = {
  // With `indexpages`, `tea/index.mdwn` is the page `tea`, so `tea/index.fr.po` is `tea.fr`.
  pageName: (replaced) => (path) => {
    const [, stem, suffix] = INDEX_TRANSLATION.exec(path) ?? [];
    const master = stem && replaced(sourcePath(`${stem}.po`, { dotFiles: true }));
    return master ? pageName(`${master}${suffix}`, { dotFiles: true }) : replaced(path);
  },

  pagePath: (replaced) => (site, name) => {
    const version = findVersion(site, name);
    if (!version) return replaced(site, name);
    const { htmlext } = site.layout;
    const stem = replaced(site, version.master.name).slice(0, -htmlext.length);
    return outputPath(`${stem}${version.language.code}.${htmlext}`, { dotFiles: true });
  },

  // A translation has no subpages of its own, so its links start from the master page.
  resolveLink: (replaced) => (site, from, link) => {
    const source = parseTranslationName(site, site.file(from));
    if (!source) return replaced(site, from, link);
    const target = replaced(site, source.masterName, link);
    const keepsLanguage = ["current", "negotiated"].includes(site.setting(LINK_TO));
    return target && keepsLanguage ? preferTranslation(site, target, source.language) : target;
  },

  linkPath: (replaced) => (site, from, name) => {
    const mode = site.setting(LINK_TO);
    const version = mode === "negotiated" ? findVersion(site, name) : undefined;
    if (version) return pageOutputPath(version.master.name, site.layout);
    const source = mode === "current" ? parseTranslationName(site, site.file(from)) : undefined;
    return replaced(site, from, source ? preferTranslation(site, name, source.language) : name);
  },
};
