// This plugin only shows what is stored. Nothing here fetches: `update.ts` does, and only a command calls it.
import { statSync } from "node:fs";
import path from "node:path";
import {
  type DatedFile,
  definePlugin,
  defineSetting,
  defineState,
  type Format,
  type Hooks,
  type Html,
  html,
  type Settings,
  type Site,
} from "hookwiki";
import { ALLOWED_FEEDS, FEEDS, getFeedKey, INTERNAL, readFeed } from "./feeds.ts";
import { listShownPosts, loadStore, STORE_FILE } from "./store.ts";

const WEB_TRIGGER = defineSetting("aggregate_webtrigger", {
  type: "boolean",
  default: false,
  description: "Has no effect: the server fetches no feeds.",
});

type Status = { readonly checked: number; readonly hasFailed: boolean; readonly count: number };

const STATUSES = defineState<Record<string, Status>>("aggregate", "statuses");

/** Every save runs `refresh`, so the store is read again only when its file has changed. */
const loaded = new WeakMap<Settings, { readonly stamp: string; readonly posts: readonly DatedFile[] }>();

const refresh: Hooks["refresh"] = ({ settings, state, stateFolder }) => {
  const stats = stateFolder ? statSync(path.join(stateFolder, STORE_FILE), { throwIfNoEntry: false }) : null;
  const stamp = [stateFolder, stats?.ino, stats?.mtimeMs, stats?.size].join();
  if (loaded.get(settings)?.stamp !== stamp) {
    const store = loadStore(stateFolder, settings);
    const statuses = Object.entries(store.feeds).map(([key, { checked, hasFailed, posts }]) => [
      key,
      { checked, hasFailed, count: posts.length },
    ]);
    state.set(STATUSES, statuses.length > 0 ? Object.fromEntries(statuses) : undefined);
    loaded.set(settings, { stamp, posts: listShownPosts(store, settings) });
  }
  return loaded.get(settings)?.posts;
};

const POST_FORMAT: Format = { longname: "HTML from a feed", htmlize: ({ content }) => content };

function describeStatus(site: Site, status: Status | undefined): Html {
  const posts = site.tn("{count} post", "{count} posts", status?.count ?? 0);
  if (!status) return html`${site.t("new feed")} (${posts})`;
  if (status.hasFailed) return html`<em>${site.t("the feed could not be read")}</em> (${posts})`;
  return html`${site.t("last checked {time}", { time: site.formatTime(status.checked) })} (${posts})`;
}

export const aggregate = definePlugin({
  id: "aggregate",
  description: "Makes pages of the posts in other sites' feeds, which `--aggregate` fetches.",
  requires: ["meta"],
  settings: [ALLOWED_FEEDS, INTERNAL, WEB_TRIGGER],
  formats: (settings) => ({
    _aggregated: POST_FORMAT,
    ...(settings.get(INTERNAL) ? {} : { aggregated: POST_FORMAT }),
  }),
  directives: {
    aggregate: {
      params: "name url dir feedurl updateinterval expireage expirecount tag template".split(" "),
      scan: ({ params, page }) => FEEDS.add(page, readFeed(params, page.name)),
      render({ params, page }) {
        const feed = readFeed(params, page.name);
        const status = page.site.state.get(STATUSES)?.[getFeedKey(feed)];
        return html`<a href="${feed.url}">${feed.name}</a>: ${describeStatus(page.site, status)}`;
      },
    },
  },
  hooks: {
    checkconfig({ settings, warn }) {
      if (settings.get(WEB_TRIGGER))
        warn("aggregate_webtrigger is not supported: run hookwiki with --aggregate from cron instead");
    },
    refresh,
  },
});
