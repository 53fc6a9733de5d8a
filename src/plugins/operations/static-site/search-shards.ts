// The search index is split into shards by a hash of the page's name, and the first page of each shard publishes
// it. So an edit rewrites one shard, and renders only the bodies of that shard's pages.
import { defineQuery, nameToTitle, outputPath, type Page, type PageName, type Site } from "hookwiki";
import { getOrCreate, outputUrl } from "hookwiki/util";
import { isContentPage } from "./pages.ts";
import { extractText, shortenText } from "./text.ts";

/** The number of shards doubles when their average size passes this. */
const PAGES_PER_SHARD = 32;
/** The number of shards is limited because a reader's browser downloads all of them. */
const MAX_SHARDS = 256;
const MAX_TEXT_LENGTH = 100_000;

/** Uses the FNV-1a hash, whose high bits are the well-mixed ones. */
function findShard(name: string, count: number): string {
  let hash = 0x811c9dc5;
  for (const byte of Buffer.from(name)) hash = Math.imul(hash ^ byte, 0x01000193);
  return String((hash >>> 16) % count);
}

const PAGES = defineQuery("staticsearch.pages", (site) =>
  site.select("page(*)").filter((name) => isContentPage(site, name)),
);

const COUNT = defineQuery("staticsearch.count", (site) => {
  let count = 1;
  while (count < MAX_SHARDS && count * PAGES_PER_SHARD < site.ask(PAGES).length) count *= 2;
  return count;
});

const SHARDS = defineQuery("staticsearch.shards", (site) => {
  const count = site.ask(COUNT);
  const shards = new Map<string, PageName[]>();
  for (const name of site.ask(PAGES)) getOrCreate(shards, findShard(name, count), () => []).push(name);
  return Object.fromEntries(shards);
});

// These queries are for one shard each, so a new page re-renders only the page that publishes its shard.
const MEMBERS = defineQuery("staticsearch.members", (site, shard) => site.ask(SHARDS)[shard] ?? []);
const OWNER = defineQuery("staticsearch.owner", (site, shard) => site.ask(MEMBERS, shard)[0] ?? null);
export const SHARD_IDS = defineQuery("staticsearch.ids", (site) => Object.keys(site.ask(SHARDS)));

export const SHARD_QUERIES = [PAGES, COUNT, SHARDS, MEMBERS, OWNER, SHARD_IDS];

function listTags(site: Site, name: PageName): string[] {
  return site.links(name).flatMap(({ type, text }) => (type === "tag" ? nameToTitle(text) : []));
}

/** Publishes the page's shard, if it is that shard's first page. `src/browser/staticsearch` reads the format. */
export async function publishShard(page: Page): Promise<void> {
  const { site } = page;
  const shard = findShard(page.name, site.ask(COUNT));
  if (site.ask(OWNER, shard) !== page.name) return;
  const entries = [];
  for (const name of site.ask(MEMBERS, shard)) {
    entries.push({
      url: outputUrl(site.outputPath(name), site.layout),
      name: nameToTitle(name),
      title: site.title(name),
      tags: listTags(site, name).join(" "),
      text: shortenText(extractText((await page.readBody(name)).markup), MAX_TEXT_LENGTH),
    });
  }
  page.emit(outputPath(`ikiwiki/search-index/${shard}.json`), JSON.stringify(entries));
}
