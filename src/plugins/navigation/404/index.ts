import {
  CORE,
  definePlugin,
  nameToTitle,
  type PageName,
  type Site,
  type ViewReply,
  type WebRequest,
} from "hookwiki";
import { defaultTitle, tryPageName } from "hookwiki/util";
import { describeRemoval, unremove } from "./removed.ts";
import { findSimilarNames } from "./similar.ts";

/** Returns the page that would be published at a path, or undefined for the path of an image, script or the like. */
function parsePagePath(site: Site, path: string): PageName | undefined {
  const extension = `.${site.layout.htmlext}`;
  const ending = [`/index${extension}`, extension, "/"].find((suffix) => path.endsWith(suffix));
  if (ending === undefined && /\.[a-z][a-z0-9]{0,5}$/i.test(path)) return undefined;
  return tryPageName(path.slice(0, path.length - (ending?.length ?? 0)).replace(/^\//, ""));
}

/** ikiwiki redirects `/green tea/` to `Green_tea`, and `/!/` to `__33__`. Its sites have links that rely on this. */
function findRespelledPage(site: Site, name: PageName): PageName | undefined {
  if (!site.setting(CORE.from_ikiwiki)) return undefined;
  const file = site.file(site.resolve("", name) ?? "");
  return file?.kind === "page" && file.name !== name ? file.name : undefined;
}

/** Returns a 404 reply that offers similar pages, a search and a way to create or restore the page. */
export async function showMissingPage(request: WebRequest, name: PageName): Promise<ViewReply> {
  const { site, wiki } = request;
  const title = defaultTitle(name);
  const canCreate = site.isEnabled("editpage") && site.file(name) === undefined;
  return {
    status: 404,
    title: site.t("Page not found"),
    view: "missing",
    variables: {
      ...(await describeRemoval(request, name)),
      name: nameToTitle(name),
      createurl: canCreate ? wiki.actionUrl({ do: "create", page: name }) : undefined,
      searchurl: site.isEnabled("search") ? wiki.actionUrl({ do: "search", q: title }) : undefined,
      similar: findSimilarNames(name, site.select("page(*)")).map((other) => ({
        url: wiki.pageUrl(other),
        pagetitle: site.title(other),
        page: nameToTitle(other),
      })),
    },
  };
}

export const notFound = definePlugin({
  id: "404",
  description:
    "Answers the address of a missing page with similar pages and an offer to create or restore it.",
  enabled: "default",
  actions: { unremove },
  hooks: {
    notfound({ request, path }) {
      const name = parsePagePath(request.site, path);
      if (name === undefined) return undefined;
      const respelled = findRespelledPage(request.site, name);
      return respelled ? { redirect: request.wiki.pageUrl(respelled) } : showMissingPage(request, name);
    },
  },
});
