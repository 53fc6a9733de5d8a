import {
  attributes,
  CORE,
  type DirectiveCall,
  definePlugin,
  defineQuery,
  type Html,
  html,
  type PageName,
  type Site,
  WikiError,
} from "hookwiki";
import { readIdOrClass, selectForReport } from "hookwiki/util";

interface RankingRequest {
  readonly from: PageName;
  readonly pages: string;
  readonly among: string | undefined;
  readonly limit: number | undefined;
  readonly isTable: boolean;
}

/** In a table, `weight` is the number of links. Otherwise it is an index of `SIZES`. */
type RankedPage = { readonly name: PageName; readonly weight: number };

const SIZES = ["smallestPC", "smallPC", "normalPC", "bigPC", "biggestPC"];

/** The comments plugin answers this query with the comments that link to a page. */
const MENTIONS = defineQuery<readonly { comment: PageName }[]>("comments.mentions", () => []);

function listLinkSources(site: Site, name: PageName): PageName[] {
  const mentions = site.isEnabled("comments") ? site.ask(MENTIONS, name) : [];
  return [...site.backlinks(name), ...mentions.map(({ comment }) => comment)];
}

/** Returns the selected pages: for a table with the most linked first, and otherwise by name. */
function computeRanking(site: Site, { from, pages, among, limit, isTable }: RankingRequest): RankedPage[] {
  const countedSources = among === undefined ? undefined : new Set(site.select(among, { from }));
  const names = site.select(pages, { from });
  const ranked = names
    .map((name) => ({
      name,
      weight: listLinkSources(site, name).filter((source) => countedSources?.has(source) ?? true).length,
    }))
    .sort((a, b) => b.weight - a.weight)
    .slice(0, limit || undefined);
  if (isTable) return ranked;
  const most = ranked[0]?.weight ?? 0;
  const counts = new Map(ranked.map(({ name, weight }) => [name, weight]));
  return names.flatMap((name) => {
    const count = counts.get(name);
    return count ? { name, weight: Math.floor((count * SIZES.length) / (most + 1)) } : [];
  });
}

/** With this query, a new link renders a tag cloud only if a size changes. A cloud in a sidebar is on every page. */
const RANKING = defineQuery("pagestats.ranking", (site, request) =>
  computeRanking(site, JSON.parse(request)),
);

/** A save waits for its queries to be recomputed, so a larger ranking is computed when its page is rendered. */
const MAX_PAGES_IN_QUERY = 1000;

/** A PageSpec in a query is not charged to the page. At this rate, it costs as much of the limit as if it were. */
const COST_PER_PAGESPEC_CHARACTER = 200;

function rankPages({ params, page }: DirectiveCall, isTable: boolean): { link: Html; weight: number }[] {
  const pages = params.get("pages") ?? "*";
  const among = params.get("among");
  const show = params.get("show") ?? "";
  // A number in `show` is an older spelling of `limit`.
  const [oldLimit, key] = /^\d+$/.test(show) ? [Number(show), ""] : [undefined, show];
  // ikiwiki finds no field for a key with capitals, and shows the page's name.
  const field = page.site.setting(CORE.from_ikiwiki) && key !== key.toLowerCase() ? "" : key;
  const limit = params.integer("limit") ?? oldLimit;
  const isLarge = selectForReport(page, pages).length > MAX_PAGES_IN_QUERY;
  page.spend((among?.length ?? 0) * COST_PER_PAGESPEC_CHARACTER);
  const request: RankingRequest = { from: page.name, pages, among, limit, isTable };
  const ranking = isLarge
    ? computeRanking(page.site, request)
    : page.site.ask(RANKING, JSON.stringify(request));
  return ranking.map(({ name, weight }) => {
    const text = (field && page.site.field(name, field).at(-1)) || undefined;
    return { weight, link: page.link(`/${name}`, { text, noImage: true }) };
  });
}

function renderCloudItems(call: DirectiveCall): Html[] {
  return rankPages(call, false).map(
    ({ link, weight }) => html`<span class="${SIZES[weight]}">${link}</span>\n`,
  );
}

function renderStats(call: DirectiveCall): Html {
  const style = call.params.get("style") ?? "cloud";
  const ownClass = readIdOrClass(call, "class");
  const classAttribute = (fallback: string): Html => attributes({ class: ownClass ?? fallback });
  switch (style) {
    case "cloud":
      return html`<div${classAttribute("pagecloud")}>\n${renderCloudItems(call)}</div>`;
    case "list":
      return html`<ul${classAttribute("list")}>\n${renderCloudItems(call).map((entry) => html`<li>${entry}</li>`)}</ul>`;
    case "table": {
      const rows = rankPages(call, true).map(
        ({ link, weight }) => html`<tr><td>${link}</td><td>${weight}</td></tr>\n`,
      );
      return html`<table${classAttribute("pageStats")}>\n${rows}</table>`;
    }
    default:
      throw new WikiError("the style must be cloud, list or table, not “{style}”", { style });
  }
}

export const pagestats = definePlugin({
  id: "pagestats",
  description: "Shows how often pages are linked to, as a tag cloud, a list or a table.",
  enabled: "recommended",
  queries: [RANKING],
  directives: {
    pagestats: {
      params: ["pages", "among", "style", "limit", "show", "class"],
      render: (call) => call.page.seal(renderStats(call)),
    },
  },
});
