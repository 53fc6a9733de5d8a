import {
  CORE,
  type DirectiveCall,
  definePlugin,
  type Html,
  html,
  type Page,
  type PageName,
  type Params,
  type ScannedPage,
  type Variables,
  WikiError,
} from "hookwiki";
import {
  addFeedLinks,
  LIMITS,
  publishFeeds,
  readIdOrClass,
  readSelection,
  renderItems,
  selectPages,
} from "hookwiki/util";
import { chooseFeedFormats, FEED_SETTINGS } from "./settings.ts";

const SELECTION_PARAMS = ["pages", "pagenames", "sort", "reverse"];
const PARAMS = [
  ...SELECTION_PARAMS,
  ..."limit show skip archive quick raw template actions timeformat trail".split(" "),
  ..."feeds rss atom feedlimit feedshow feedpages feedfile feedonly emptyfeeds title description guid".split(
    " ",
  ),
  ..."rootpage postform postformtext id".split(" "),
];

const DEFAULT_LIMIT = 10;

/** Sites write `show=all`, which ikiwiki reads as 0. */
function readCount(params: Params, key: string): number | undefined {
  return params.get(key)?.toLowerCase() === "all" ? 0 : params.integer(key);
}

function readLimit(params: Params): number {
  return (
    readCount(params, "limit") ?? readCount(params, "show") ?? (params.flag("archive") ? 0 : DEFAULT_LIMIT)
  );
}

/** A limit of 0 is no limit. */
function takeFirst(names: readonly PageName[], limit: number): readonly PageName[] {
  return limit > 0 ? names.slice(0, limit) : names;
}

function readFeedStem({ params, page }: DirectiveCall): string | undefined {
  const stem = params.get("feedfile");
  if (stem === undefined) return undefined;
  // Without `usedirs`, a page has no folder for the file, so its feeds are numbered, as in ikiwiki.
  if (!page.site.layout.usedirs) return undefined;
  if (stem === "" || stem.includes("/"))
    throw new WikiError("the parameter “feedfile” must be a file's name");
  return stem;
}

async function publishInlineFeeds(
  call: DirectiveCall,
  names: readonly PageName[],
  hasForm: boolean,
): Promise<Variables | undefined> {
  const { params, page } = call;
  if (!params.flag("feeds", !params.flag("quick") && !params.flag("raw"))) return undefined;
  const feedpages = params.get("feedpages");
  const items = takeFirst(
    names,
    readCount(params, "feedlimit") ?? readCount(params, "feedshow") ?? readLimit(params),
  ).filter((name) => feedpages === undefined || page.site.matches(feedpages, name, { from: page.name }));
  if (items.length === 0 && !hasForm && !params.flag("emptyfeeds", true)) return undefined;
  const formats = chooseFeedFormats(page.site, params);
  const links = await publishFeeds(page, {
    formats,
    items,
    stem: readFeedStem(call),
    key: JSON.stringify(params.all),
    title: params.get("title"),
    description: params.get("description"),
    guid: params.get("guid"),
  });
  if (links) addFeedLinks(page, links);
  return links;
}

/** Returns undefined if the directive asks for no form, or the wiki cannot be edited in a browser. */
function buildPostForm({ params, page }: DirectiveCall): Variables | undefined {
  const { site } = page;
  const rootpage = params.get("rootpage");
  if (!params.flag("postform", rootpage !== undefined) || !site.isEnabled("editpage")) return undefined;
  const [cgiurl] = site.actionUrl({})?.split("?") ?? [];
  if (cgiurl === undefined) return undefined;
  return {
    cgiurl,
    rootpage: rootpage ? (page.resolve(rootpage) ?? rootpage.replace(/^\//, "")) : page.name,
    postformtext: params.get("postformtext") ?? site.t("Title of a new post:"),
  };
}

/** Renders what comes above the items: the feed buttons, inside the form for a new post if there is one. */
async function renderHeader(call: DirectiveCall, names: readonly PageName[]): Promise<Html | undefined> {
  const form = buildPostForm(call);
  const feeds = await publishInlineFeeds(call, names, form !== undefined);
  if (!form && !feeds) return undefined;
  const variables = { id: readIdOrClass(call, "id"), ...form, ...feeds };
  return call.page.view(form ? "blogpost" : "feedlink", variables);
}

async function readRawItem(page: Page, name: PageName): Promise<string> {
  const { site } = page;
  if (site.file(name)?.kind !== "attachment") return page.includeSource(name);
  const text = site.size(name) > LIMITS.pageSize ? "" : await site.text(name);
  return text.includes("\0") ? "" : text;
}

/** A redirect would be an empty post. In an archive it is a working link, and so it stays. */
function selectPosts({ params, page }: DirectiveCall): PageName[] {
  const names = selectPages(page.site, page.name, readSelection(params));
  const pagespec = params.get("pages");
  if (pagespec === undefined || pagespec.includes("redirect()") || params.flag("archive")) return names;
  // One selection serves every inline, and makes none depend on the fields of each of its pages.
  const redirects = new Set(page.site.select("redirect()"));
  return names.filter((name) => !redirects.has(name));
}

async function render(call: DirectiveCall): Promise<string | Html> {
  const { params, page } = call;
  const names = selectPosts(call).slice(Math.max(0, params.integer("skip") ?? 0));
  const head = await renderHeader(call, names);
  // ikiwiki's own blog template says `show=-1` where it wants only a feed.
  const shown = params.flag("feedonly") || readLimit(params) < 0 ? [] : takeFirst(names, readLimit(params));

  if (params.flag("raw")) {
    const parts = head ? [page.seal(head).markup] : [];
    for (const name of shown) parts.push(await readRawItem(page, name));
    return parts.join("\n");
  }
  const items = await renderItems(page, shown, {
    view: params.get("template") || (params.flag("archive") ? "archivepage" : "inlinepage"),
    actions: params.flag("actions"),
    timeformat: params.get("timeformat"),
  });
  return page.seal(html`${head}${items}`);
}

/** Passes the selection to the directive `trailitems`. Here-documents let a value contain any quote marks. */
function addToTrail(page: ScannedPage, params: Params): Promise<void> {
  const selection = SELECTION_PARAMS.filter((key) => params.has(key)).map(
    (key) => `${key}=<<TRAILITEMS\n${params.get(key)}\nTRAILITEMS\n`,
  );
  return page.scan(`[[!trailitems ${selection.join("")}]]`);
}

export const inline = definePlugin({
  id: "inline",
  description: "Shows pages inside another, as a blog or an archive, with RSS and Atom feeds.",
  enabled: "default",
  settings: Object.values(FEED_SETTINGS),
  directives: {
    inline: {
      params: PARAMS,
      async scan({ params, page }) {
        if (params.flag("trail") && page.site.isEnabled("trail")) await addToTrail(page, params);
      },
      render,
    },
  },
  hooks: {
    checkconfig({ settings, warn }) {
      const hasFeeds = settings.get(FEED_SETTINGS.rss) || settings.get(FEED_SETTINGS.atom);
      if (hasFeeds && !settings.get(CORE.url)) warn("feeds need the setting url for their links to work");
    },
  },
});
