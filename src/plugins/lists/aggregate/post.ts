// Turns a feed's item into the name and the source of a page.
import { Html, html, type PageName, type Site, type Template, titleToName } from "hookwiki";
import { foldName, isSourcePath, normalizeText, tryPageName } from "hookwiki/util";
import type { Feed } from "./feeds.ts";
import type { FeedItem } from "./parse.ts";

/** Leaves room in a file name of 255 bytes for a number and the extension. */
const MAX_NAME_BYTES = 230;
/** A page of such a name would stand in for its folder, or be shown in other pages. */
const RESERVED_NAME = /^(index|sidebar|discussion)$/i;

/** Names a post as ikiwiki does, since pages may refer to it. `taken` has folded names, and gains this one. */
export function chooseName(site: Site, feed: Feed, title: string, taken: Set<string>): PageName | undefined {
  const escaped = titleToName(title).replaceAll(".", "__46__").replaceAll("/", "__47__");
  const isUsable = Buffer.byteLength(escaped) <= MAX_NAME_BYTES && tryPageName(escaped);
  const base = isUsable && !RESERVED_NAME.test(escaped) ? escaped : "item";
  for (let number = 0; ; number++) {
    const name = tryPageName(`${feed.folder}/${base}${number || ""}`);
    if (!name || !isSourcePath(`${name}._aggregated`)) return undefined;
    if (taken.has(foldName(name)) || site.file(name)) continue;
    taken.add(foldName(name));
    return name;
  }
}

/** `meta` decodes entities and may run a value as wiki text, so an invisible character breaks up `[[` and `{{`. */
const toInertText = (text: string): string =>
  normalizeText(text)
    .trim()
    .replace(/([[{])(?=\1)/g, "$1\u2060");

const toInertHtml = (markup: string): Html =>
  new Html(normalizeText(markup).replace(/[[\]{}\\]/g, (character) => `&#${character.charCodeAt(0)};`));

/** Returns the post's wiki text. Its HTML is sanitised when it is rendered, as that of every automatic page is. */
export function writePost(site: Site, feed: Feed, item: FeedItem, template: Template | undefined): string {
  const post = {
    name: toInertText(feed.name),
    url: toInertText(feed.url),
    title: toInertText(item.title),
    author: toInertText(item.author),
    copyright: toInertText(item.copyright),
    permalink: toInertText(item.permalink),
    date: item.time === undefined ? "" : new Date(item.time).toISOString(),
    content: toInertHtml(item.content),
    tags: site.isEnabled("tag") ? feed.tags.map((tag) => ({ tag })) : [],
  };
  if (template) return template.fill(post);
  const author = [...new Set([post.name, post.author])].filter(Boolean).join(": ");
  const { title, permalink, copyright } = post;
  const fields = Object.entries({ title, author, authorurl: post.url, permalink });
  return String(html`${fields.map(([key, value]) => value && html`[[!meta ${key}="${value}"]]\n`)}
${post.tags.map(({ tag }) => html`[[!tag "${tag}"]]\n`)}
${post.content}
${copyright && html`<div class="pagecopyright">${copyright}</div>`}`);
}
