// htmlparser2's own `parseFeed` leaves out a post's author and full text, so the elements are read here.
// The parser expands no entity that a document defines.

import { escapeHtml } from "hookwiki";
import { DomHandler, DomUtils, Parser } from "htmlparser2";

type Element = ReturnType<typeof DomUtils.getElementsByTagName>[number];
type Parent = Element | DomHandler["root"];

export interface FeedItem {
  readonly id: string;
  /** Spaces at its ends are kept, because ikiwiki has them in the page's name. */
  readonly title: string;
  readonly author: string;
  readonly copyright: string;
  readonly permalink: string;
  readonly time: number | undefined;
  /** Unsanitised HTML, with absolute URLs. */
  readonly content: string;
}

/** The parser's time grows with the square of the depth. */
const MAX_DEPTH = 500;
const MAX_ITEMS = 1000;
const URL_ATTRIBUTES = ["href", "src", "poster", "cite"];

class ShallowHandler extends DomHandler {
  override onopentag(name: string, attributes: Record<string, string>): void {
    if (this.tagStack.length > MAX_DEPTH) throw new Error(`it nests over the limit of ${MAX_DEPTH} elements`);
    super.onopentag(name, attributes);
  }
}

function parse(text: string, { xmlMode = false } = {}): Parent {
  const handler = new ShallowHandler();
  new Parser(handler, { xmlMode }).end(text);
  return handler.root;
}

const listChildren = (parent: Parent | undefined, name: string): Element[] =>
  DomUtils.getElementsByTagName(name, parent?.children ?? [], false);

/** Returns the first of the named children that is not empty. */
const findChild = (parent: Parent | undefined, ...names: string[]): Element | undefined =>
  names.flatMap((name) => listChildren(parent, name)).find(({ children }) => children.length > 0);

const getText = (element: Parent | undefined): string => (element ? DomUtils.textContent(element) : "");

const readChild = (parent: Parent | undefined, ...names: string[]): string =>
  getText(findChild(parent, ...names)).trim();

/** Returns what an element's relative URLs start from, by the `xml:base` of it and its ancestors. */
function findBase(element: Element | undefined, fallback: string): string {
  const parent = element?.parent;
  const outer = parent && DomUtils.isTag(parent) ? findBase(parent, fallback) : fallback;
  return URL.parse(element?.attribs["xml:base"] ?? "", outer)?.href ?? outer;
}

function readHtml(element: Element | undefined, base: string): string {
  const isAtom = element?.name === "content" || element?.name === "summary";
  const type = element?.attribs.type ?? (isAtom ? "text" : "html");
  if (!element || !type.includes("html")) return escapeHtml(getText(element));
  const body = type.includes("xhtml") && findChild(element, "div") ? element : parse(getText(element));
  const bodyBase = findBase(element, base);
  for (const { attribs } of DomUtils.findAll(() => true, body.children)) {
    for (const key of URL_ATTRIBUTES) {
      const url = attribs[key] && URL.parse(attribs[key], bodyBase);
      if (url) attribs[key] = url.href;
    }
  }
  return DomUtils.getInnerHTML(body, { encodeEntities: "utf8" });
}

function readPermalink(item: Element, address: string): string {
  const links = listChildren(item, "link").filter(
    ({ attribs }) => (attribs.rel ?? "alternate") === "alternate",
  );
  const guid = findChild(item, "guid");
  const isGuidLink = guid?.attribs.isPermaLink !== "false" && /^\s*https?:/.test(getText(guid));
  const link = links[0]?.attribs.href ?? (readChild(item, "link") || (isGuidLink ? getText(guid) : ""));
  const url = link === "" ? null : URL.parse(link, findBase(item, address));
  return url && /^https?:$/.test(url.protocol) ? url.href : "";
}

function readAuthor(parent: Element | undefined): string {
  const author = findChild(parent, "dc:creator", "author");
  const text = readChild(author, "name") || getText(author).trim();
  // RSS writes `ann@example.org (Ann)`.
  return /^[^\s@]+@\S+ \((.+)\)$/.exec(text)?.[1] ?? text;
}

function readItem(
  item: Element,
  address: string,
  defaults: Pick<FeedItem, "author" | "copyright">,
): FeedItem {
  const permalink = readPermalink(item, address);
  const heading = findChild(item, "title");
  const title = getText(heading?.attribs.type === "html" ? parse(getText(heading)) : heading);
  const body = findChild(item, "content:encoded", "content", "description", "summary");
  const content = readHtml(body, permalink || address);
  const time = Date.parse(
    readChild(item, "pubDate", "published", "issued", "dc:date", "updated", "modified"),
  );
  return {
    id: readChild(item, "guid", "id") || permalink || title || content,
    title,
    author: readAuthor(item) || defaults.author,
    copyright: readChild(item, "rights", "dc:rights") || defaults.copyright,
    permalink,
    time: Number.isNaN(time) ? undefined : time,
    content,
  };
}

/** Some feeds have no ids, and give several posts the same link. */
function separateIds(items: readonly FeedItem[]): FeedItem[] {
  const titles = new Map(items.map(({ id, title }) => [id, title]));
  return items.map((item) =>
    titles.get(item.id) === item.title ? item : { ...item, id: `${item.id} ${item.title}` },
  );
}

/** Reads RSS 1, RSS 2 or Atom. Returns undefined if the text is none of them. */
export function parseFeed(text: string, address: string): FeedItem[] | undefined {
  // A web page is no XML, and its unclosed tags would count as nesting.
  if (!/<(rss|rdf:RDF|feed)[\s>]/.test(text)) return undefined;
  const root = findChild(parse(text, { xmlMode: true }), "rss", "rdf:RDF", "feed");
  if (!root) return undefined;
  const channel = findChild(root, "channel") ?? root;
  const items = [
    listChildren(root, "entry"),
    listChildren(root, "item"),
    listChildren(channel, "item"),
  ].flat();
  const copyright = readChild(channel, "copyright", "rights", "dc:rights");
  const defaults = { author: readAuthor(channel), copyright };
  const parsed = items.slice(0, MAX_ITEMS).map((item) => readItem(item, address, defaults));
  return separateIds(parsed.filter(({ id }) => id !== ""));
}

/** Returns the address of the first feed that a web page offers. */
export function findFeedLink(text: string): string | undefined {
  const isFeedLink = ({ name, attribs }: Element): boolean =>
    name === "link" && /^application\/(rss|atom|rdf)\+xml/i.test(attribs.type ?? "");
  return DomUtils.findOne(isFeedLink, parse(text).children)?.attribs.href;
}
