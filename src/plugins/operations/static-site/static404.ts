// A host shows 404.html at whatever address was asked for, so its URLs must start at the host's root.
import { CORE, type ContentCall, definePlugin, html, outputPath, type Site, type ViewCall } from "hookwiki";
import { FRONT_PAGE, outputUrl } from "hookwiki/util";
import { publishView, SEARCH_PAGE } from "./frame.ts";
import { hasEndpoint, isPublic, NOT_FOUND_PAGE } from "./pages.ts";

const FILE = outputPath("404.html");

function isWanted(site: Site): boolean {
  return isPublic(site) && !hasEndpoint(site) && site.file(FILE) === undefined;
}

/** Returns the path of the site's root. It has no origin, so that the site also works under another host name. */
function getRootPath(site: Site): string {
  return site
    .absoluteUrl(FILE)
    .replace(/^\w+:\/\/[^/]*/, "")
    .slice(0, -FILE.length);
}

async function publishStockPage({ page, view, variables }: ViewCall): Promise<void> {
  const { site } = page;
  if (view !== "page" || variables.dynamic || page.name !== FRONT_PAGE || !isWanted(site)) return;
  if (site.file(NOT_FOUND_PAGE)?.kind === "page") return;
  const baseurl = getRootPath(site);
  await publishView(page, FILE, "static-404", {
    baseurl,
    title: site.t("Page not found"),
    searchaction: site.isEnabled("staticsearch") ? baseurl + SEARCH_PAGE : undefined,
  });
}

function publishOwnPage({ page, content }: ContentCall): string {
  const { site } = page;
  if (page.name !== NOT_FOUND_PAGE || !isWanted(site)) return content;
  const ownPath = site.outputPath(page.name);
  const base = html`<base href="${getRootPath(site) + outputUrl(ownPath, site.layout)}">`;
  const document = content.replace(/<head(\s[^<>]*)?>/i, (tag) => `${tag}\n${base}`);
  // Without `usedirs`, the page is itself published as 404.html.
  if (ownPath === FILE) return document;
  page.emit(FILE, document);
  return content;
}

export const static404 = definePlugin({
  id: "static404",
  description: "Publishes `404.html`, which static hosts show for a missing address.",
  enabled: "recommended",
  hooks: {
    // Adds 404.html to `include`, as HTML sources are ignored by default. `include` overrides `exclude`, so check that.
    getopt({ settings, set }) {
      const exclude = settings.get(CORE.exclude);
      if (exclude !== "" && new RegExp(exclude).test(FILE)) return;
      set(CORE.include.key, [settings.get(CORE.include), "^404\\.html$"].filter(Boolean).join("|"));
    },
    pagetemplate: { order: "last", run: publishStockPage },
    format: { order: "last", run: publishOwnPage },
  },
});
