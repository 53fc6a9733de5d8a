// Fetches the feeds that are due, and brings the store up to date. Only a command loads this file.
import type { Site } from "hookwiki";
import {
  foldName,
  getErrorMessage,
  getOrCreate,
  getParentFolder,
  LIMITS,
  mayCreateAutomaticPage,
} from "hookwiki/util";
import { downloadFeed } from "./download.ts";
import { type Feed, getFeedKey, listFeeds } from "./feeds.ts";
import type { FeedItem } from "./parse.ts";
import { chooseName, writePost } from "./post.ts";
import type { Post, Store, StoredFeed } from "./store.ts";

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;
const NEW_FEED: StoredFeed = { page: "", checked: 0, hasFailed: false, posts: [], expired: [] };

export interface UpdateOptions {
  /** The wiki, with the posts that the store had at the start. */
  readonly site: Site;
  readonly store: Store;
  /** No other address is fetched. */
  readonly allowed: ReadonlySet<string>;
  /** Fetches feeds that are not due too. */
  readonly force: boolean;
  warn(feed: Feed, text: string): void;
}

const readPermalink = (site: Site, name: string): string => site.field(name, "permalink").at(-1) ?? "";

/** Moves ikiwiki's posts in the feed's folder to the feed. Their ids are unknown, so their permalinks stand in. */
function takeInheritedPosts({ site, store }: UpdateOptions, feed: Feed): Post[] {
  const posts = store.inherited.filter(({ name }) => getParentFolder(name) === feed.folder);
  store.inherited = store.inherited.filter(({ name }) => getParentFolder(name) !== feed.folder);
  return posts.map((post) => ({ ...post, id: readPermalink(site, post.name) || post.id }));
}

async function addItems(
  { site, store, warn }: UpdateOptions,
  feed: Feed,
  stored: StoredFeed,
  items: readonly FeedItem[],
): Promise<StoredFeed> {
  const posts = new Map(stored.posts.map((post) => [post.id, post]));
  const storedPosts = [store.inherited, stored.posts, ...Object.values(store.feeds).map((one) => one.posts)];
  const taken = new Set(storedPosts.flat().map(({ name }) => foldName(name)));
  const committed = site.children(feed.folder).filter(({ origin }) => origin === "wiki");
  const committedLinks = new Set(committed.map(({ name }) => readPermalink(site, name)).filter(Boolean));
  const template = await site.template(feed.template);
  const ids = new Set(items.map(({ id }) => id));
  const known = new Set([...posts.keys(), ...stored.expired]);
  // A post from ikiwiki is known by its permalink, unless that is the id of another item.
  const findId = ({ id, permalink }: FeedItem): string =>
    known.has(permalink) && !ids.has(permalink) ? permalink : id;
  const expired = items.map(findId).filter((id) => known.has(id) && !posts.has(id));
  const now = Date.now();

  for (const item of items) {
    if (committedLinks.has(item.permalink) || expired.includes(findId(item))) continue;
    const content = writePost(site, feed, item, template);
    const old = posts.get(findId(item));
    if (Buffer.byteLength(content) > LIMITS.pageSize) {
      warn(feed, `a post is skipped, because it is over the limit of ${LIMITS.pageSize} bytes for a page`);
    } else if (old) {
      posts.set(old.id, { ...old, content });
    } else {
      const name = chooseName(site, feed, item.title, taken);
      // A date in the future would keep the post at the top of every list.
      const time = Math.min(item.time ?? now, now);
      if (name && mayCreateAutomaticPage(site, feed.page, name)) {
        posts.set(item.id, { id: item.id, name, content, time });
      } else warn(feed, `a post is skipped, because ${name ?? feed.folder} is locked or too long a name`);
    }
  }
  return { ...stored, posts: [...posts.values()], expired };
}

function expirePosts({ maxAgeDays, maxPosts }: Feed, stored: StoredFeed): StoredFeed {
  const oldest = maxAgeDays > 0 ? Date.now() - maxAgeDays * DAY : -Infinity;
  const newestFirst = stored.posts.toSorted((a, b) => b.time - a.time);
  const posts = newestFirst.filter(({ time }) => time >= oldest).slice(0, maxPosts || undefined);
  const expired = [...stored.expired, ...newestFirst.slice(posts.length).map(({ id }) => id)];
  return { ...stored, posts, expired };
}

/** A feed stays with the page that first named it, or another page could expire the posts of a locked one. */
function chooseFeeds({ site, store, warn }: UpdateOptions): Map<string, Feed> {
  const feeds = new Map<string, Feed>();
  const rank = (feed: Feed): number => (store.feeds[getFeedKey(feed)]?.page === feed.page ? 0 : 1);
  for (const feed of listFeeds(site).sort((a, b) => rank(a) - rank(b))) {
    const { page } = getOrCreate(feeds, getFeedKey(feed), () => feed);
    if (page !== feed.page) warn(feed, `it is skipped, because ${page} has a feed of the same name and dir`);
  }
  return feeds;
}

export async function updateFeeds(options: UpdateOptions): Promise<void> {
  const { store, allowed, force, warn } = options;
  const feeds = chooseFeeds(options);
  const downloads = new Map<string, Promise<FeedItem[]>>();
  for (const [key, stored] of Object.entries(store.feeds)) {
    store.feeds[key] = { ...stored, isHidden: !feeds.has(key) };
  }
  for (const [key, feed] of feeds) {
    const { address } = feed;
    const earlier = store.feeds[key] ?? NEW_FEED;
    const checked = Date.now();
    // Minutes are rounded, or a job that runs every 15 minutes would often find that a second is missing.
    const isDue = force || Math.round((checked - earlier.checked) / MINUTE) >= feed.intervalMinutes;
    if (!allowed.has(address) || !isDue) continue;
    const stored = {
      ...earlier,
      page: feed.page,
      checked,
      posts: [...earlier.posts, ...takeInheritedPosts(options, feed)],
    };
    try {
      const items = await getOrCreate(downloads, address, () => downloadFeed(address, allowed));
      store.feeds[key] = {
        ...expirePosts(feed, await addItems(options, feed, stored, items)),
        hasFailed: false,
      };
    } catch (error) {
      store.feeds[key] = { ...stored, hasFailed: true };
      // `fetch` says only "fetch failed", and gives the reason as the cause.
      warn(feed, getErrorMessage((error instanceof Error && error.cause) || error));
    }
  }
}
