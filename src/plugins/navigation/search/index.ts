import { definePlugin, type Wiki } from "hookwiki";
import { getOrCreate, publishScript } from "hookwiki/util";
import { defineSearchRoute } from "./api.ts";
import type { Indexer } from "./indexer.ts";

const indexers = new WeakMap<Wiki, Promise<Indexer>>();

// The indexer and the results are imported on first use, so that a static build never loads them.
function getIndexer(wiki: Wiki): Promise<Indexer> {
  return getOrCreate(indexers, wiki, () =>
    import("./indexer.ts").then(({ createIndexer }) => createIndexer(wiki)),
  );
}

export const search = definePlugin({
  id: "search",
  description: "Searches the text of all pages, and suggests pages as one types.",
  enabled: "recommended",
  actions: {
    search: {
      access: "reader",
      get: async (request) =>
        (await import("./results.ts")).showResults(request, await getIndexer(request.wiki)),
    },
    suggest: {
      access: "reader",
      get: async (request) =>
        (await import("./results.ts")).listSuggestions(request, await getIndexer(request.wiki)),
    },
  },
  api: [defineSearchRoute(getIndexer)],
  hooks: {
    start({ wiki }) {
      getIndexer(wiki).catch((error) => wiki.log.error("search.failed", error));
    },
    async published(publication) {
      (await getIndexer(publication.wiki)).queueChanges(publication);
    },
    async stop({ wiki }) {
      const indexer = indexers.get(wiki);
      indexers.delete(wiki);
      await (await indexer)?.stop();
    },
    // ikiwiki's search form, which sites have in their own templates, sends `P` alone.
    cgi({ wiki, fields }) {
      const words = fields.get("P");
      if (words === undefined || fields.has("do")) return undefined;
      return { redirect: wiki.actionUrl({ do: "search", q: words }) };
    },
    async pagetemplate({ page, view, variables, uses }) {
      const searchaction = view === "page" && uses("searchform") ? page.site.actionUrl({}) : undefined;
      if (searchaction === undefined) return;
      variables.searchform = await page.view("searchform", { searchaction });
      page.addScript(publishScript(page, "search"));
    },
  },
});
