// The feeds that pages name, and the addresses that the operator allows.
import { defineSetting, type PageName, type Params, type Site, titleToName, WikiError } from "hookwiki";
import { ListFact, requireSafeUrl, tryPageName } from "hookwiki/util";

export const ALLOWED_FEEDS = defineSetting("aggregate_feeds", {
  type: "list",
  default: [],
  description: "The addresses that `--aggregate` may fetch, as the `aggregate` directives give them.",
  example: "[https://example.org/index.rss]",
  check: (addresses) => addresses.forEach(requireWebAddress),
});

export const INTERNAL = defineSetting("aggregateinternal", {
  type: "boolean",
  default: true,
  description: "Make aggregated posts internal pages. Otherwise each has a URL of its own.",
});

export type Feed = {
  readonly page: PageName;
  readonly name: string;
  /** The web site that the feed belongs to. */
  readonly url: string;
  /** What is fetched: the feed, or a web page that links to it. */
  readonly address: string;
  readonly folder: PageName;
  readonly tags: readonly string[];
  readonly template: string;
  readonly intervalMinutes: number;
  /** For both limits, 0 means none. */
  readonly maxAgeDays: number;
  readonly maxPosts: number;
};

export const FEEDS = new ListFact<Feed>("aggregate.feeds");

/** Returns the address in the form in which addresses are compared. */
export function requireWebAddress(address: string): string {
  const url = URL.parse(address);
  if (url?.protocol === "http:" || url?.protocol === "https:") return url.href;
  throw new WikiError("“{address}” is not an http or https address", { address });
}

export function readFeed(params: Params, page: PageName): Feed {
  const [name, url] = [params.required("name"), requireSafeUrl(params.required("url"))];
  const dir = params.get("dir") ?? `${page}/${titleToName(name)}`;
  const folder = tryPageName(dir.replace(/^\.?\/|\/$/g, ""));
  if (!folder) throw new WikiError("“{dir}” cannot be the name of a folder", { dir });
  return {
    page,
    name,
    url,
    address: requireWebAddress(params.get("feedurl") ?? url),
    folder,
    tags: params.all.filter(({ key }) => key === "tag").map(({ value }) => value),
    // Only a .tmpl file, which trusted people write, may shape the posts.
    template: `${(params.get("template") ?? "aggregatepost").replace(/\.tmpl$/, "")}.tmpl`,
    intervalMinutes: params.integer("updateinterval") ?? 15,
    maxAgeDays: Math.max(params.integer("expireage") ?? 0, 0),
    maxPosts: Math.max(params.integer("expirecount") ?? 0, 0),
  };
}

/** The address is no part of the key, so that a feed that moves keeps its posts. */
export function getFeedKey({ folder, name }: Feed): string {
  return JSON.stringify([folder, name]);
}

export function listFeeds(site: Site): Feed[] {
  return FEEDS.listPages(site).flatMap((page) => FEEDS.read(site, page));
}
