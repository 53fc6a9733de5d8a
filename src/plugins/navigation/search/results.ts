import { nameToTitle, type PageName, type Reply, type Site, titleToName, type WebRequest } from "hookwiki";
import { defaultTitle, getParentFolder, tryPageName } from "hookwiki/util";
import { findPages } from "./find.ts";
import type { Indexer } from "./indexer.ts";
import { parseQuery } from "./query.ts";
import type { SearchMatches } from "./search-index.ts";
import { buildSnippet, highlightPhrases } from "./snippet.ts";

const RESULTS_PER_PAGE = 20;
const MAX_SUGGESTIONS = 8;
const MAX_TITLE_LENGTH = 300;
/** How long a search waits for the index to catch up before it uses the index as it is. */
const INDEX_WAIT_MS = { results: 5000, suggestions: 200 };
const QUERY_SYNTAX = /["*]|(^| )(-\S|(title|tag|link):|(OR|AND|NOT) )/;

/** Leaves out pages that have been removed but are still in the index. */
function listExistingPages(site: Site, found: SearchMatches) {
  return found.pages.flatMap(({ name, title }) => {
    const file = site.file(name);
    return file ? [{ name: file.name, title: title.slice(0, MAX_TITLE_LENGTH) }] : [];
  });
}

/** Returns the page's name, or only its folder if the title repeats the last part. */
function describeLocation(name: string, title: string): string {
  return nameToTitle(defaultTitle(name) === title ? getParentFolder(name) : name);
}

/** Returns the name for a new page that has the query as its title, or undefined if no such page can be created. */
function findCreatablePage(site: Site, q: string): PageName | undefined {
  const title = q.replace(/^["“„«](.*)["“”»]$/, "$1").replace(/\s+/g, " ");
  if (!site.isEnabled("editpage") || QUERY_SYNTAX.test(title)) return undefined;
  const name = tryPageName(titleToName(title));
  return name && !site.file(name) ? name : undefined;
}

/** Finds `limit` pages after the first `skip`, each with a snippet of its text. */
export async function searchPages(site: Site, indexer: Indexer, q: string, skip: number, limit: number) {
  const isComplete = !parseQuery(q) || (await indexer.catchUp(INDEX_WAIT_MS.results));
  const { index } = indexer;
  const found = await indexer.findCurrent(() =>
    findPages(index, q, { select: (query) => index.find(query, skip, limit) }),
  );
  const pages = listExistingPages(site, found).map((page) => ({
    ...page,
    snippet: buildSnippet(index.readText(page.name), found.highlights),
  }));
  return { ...found, pages, isComplete };
}

/** `do=search&q=`. */
export async function showResults({ site, wiki, fields }: WebRequest, indexer: Indexer): Promise<Reply> {
  const q = fields.get("q")?.trim() ?? "";
  const skip = Number(fields.get("skip")?.match(/^\d{1,9}$/)?.[0] ?? 0);
  const found = await searchPages(site, indexer, q, skip, RESULTS_PER_PAGE);
  const { pages, total, highlights, correction, isComplete } = found;
  const isUnmatched = isComplete && skip === 0 && (total === 0 || correction !== undefined);
  const newPage = isUnmatched ? findCreatablePage(site, q) : undefined;
  const from = (start: number) => wiki.actionUrl({ do: "search", q, skip: String(Math.max(0, start)) });
  return {
    view: "search",
    title: site.t("Search"),
    variables: {
      q,
      total,
      correction,
      createtitle: newPage && nameToTitle(newPage),
      createurl: newPage && wiki.actionUrl({ do: "create", page: newPage }),
      is_incomplete: !isComplete,
      results: pages.map(({ name, title, snippet }) => ({
        url: wiki.pageUrl(name),
        title: highlightPhrases(title, highlights),
        place: describeLocation(name, title),
        snippet,
      })),
      previousurl: skip > 0 ? from(skip - RESULTS_PER_PAGE) : undefined,
      nexturl: skip + RESULTS_PER_PAGE < total ? from(skip + RESULTS_PER_PAGE) : undefined,
    },
  };
}

/** `do=suggest&q=` returns, as JSON, the best few pages for a query that is still being typed. */
export async function listSuggestions({ site, wiki, fields }: WebRequest, indexer: Indexer): Promise<Reply> {
  const q = fields.get("q") ?? "";
  if (parseQuery(q)) await indexer.catchUp(INDEX_WAIT_MS.suggestions);
  const { index } = indexer;
  const found = await indexer.findCurrent(() =>
    findPages(index, q, {
      isUnfinished: !/\s$/.test(q),
      select: (query) => index.suggest(query, MAX_SUGGESTIONS),
    }),
  );
  return {
    json: listExistingPages(site, found).map(({ name, title }) => ({
      title,
      place: describeLocation(name, title),
      url: wiki.pageUrl(name),
    })),
  };
}
