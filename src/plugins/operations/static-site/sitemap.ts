import { definePlugin, defineQuery, outputPath } from "hookwiki";
import { FRONT_PAGE } from "hookwiki/util";
import { hasAbsoluteUrl, hasEndpoint, isIndexable, isPublic } from "./pages.ts";
import { buildSitemapFiles, SITEMAP } from "./sitemap-files.ts";

const FILES = defineQuery("sitemap.files", (site) => {
  // A served wiki's sitemap has no modification times, because every save would then have to rebuild it.
  const hasTimes = !hasEndpoint(site);
  const entries = site
    .select("page(*)")
    .filter((name) => isIndexable(site, name))
    .map((name) => ({
      url: site.absoluteUrl(site.outputPath(name)),
      modified: hasTimes && site.file(name)?.origin === "wiki" ? site.modified(name) : undefined,
    }));
  return buildSitemapFiles(entries, (file) => site.absoluteUrl(outputPath(file)));
});

export const sitemap = definePlugin({
  id: "sitemap",
  description: "Publishes `sitemap.xml` for search engines, if the setting `url` is given.",
  enabled: "recommended",
  queries: [FILES],
  hooks: {
    indexhtml({ page }) {
      const { site } = page;
      if (page.name !== FRONT_PAGE || !isPublic(site) || !hasAbsoluteUrl(site) || site.file(SITEMAP)) return;
      for (const [file, content] of Object.entries(site.ask(FILES))) page.emit(outputPath(file), content);
    },
  },
});
