// Plugins process a page's text and HTML on the main thread. These limits keep each such pass short.
import { WikiError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { parseWikiTextAsync, type WikiNode, type WikiTextOptions } from "../../markup/wikitext/index.ts";

/** Like `parseWikiText`, but refuses a text that is too long to be parsed to its end. */
export async function parseAllWikiText(text: string, options: WikiTextOptions): Promise<WikiNode[]> {
  const nodes = await parseWikiTextAsync(text, options);
  if (nodes.at(-1)?.type !== "unparsed") return nodes;
  throw new WikiError(
    "the text has more wiki links, directives, parameters and code spans than the limit of {limit}; split the page",
    { limit: LIMITS.wikiTextItems },
    "limit",
  );
}

/** `pattern` must match at least two characters. */
function occursMoreThan(limit: number, pattern: RegExp, text: string): boolean {
  if (text.length <= 2 * limit) return false;
  const everywhere = new RegExp(pattern, "gi");
  let count = 0;
  while (count <= limit && everywhere.test(text)) count++;
  return count > limit;
}

/** Matches a URL attribute or a placeholder. Most placeholders stand for links. */
const URL_OR_PLACEHOLDER = /(?:cite|href|longdesc|poster|src)\s*=|\x91\d/;

/** Throws if the HTML has too many URLs. Each URL is resolved, and is rewritten for every page and feed that shows it. */
export function requireFewUrls(markup: string): void {
  if (!occursMoreThan(LIMITS.urls, URL_OR_PLACEHOLDER, markup)) return;
  const values = { limit: LIMITS.urls };
  throw new WikiError(
    "the page has more links and images than the limit of {limit}; split it",
    values,
    "limit",
  );
}

/** Returns the HTML, and throws if it has too many tags or headings. */
export function requireFewTags(markup: string): string {
  if (occursMoreThan(LIMITS.htmlTags, /<[a-z/]/, markup)) {
    const values = { limit: LIMITS.htmlTags };
    throw new WikiError("the page has more HTML tags than the limit of {limit}; split it", values, "limit");
  }
  if (occursMoreThan(LIMITS.headings, /<h[1-6]/, markup)) {
    const values = { limit: LIMITS.headings };
    throw new WikiError("the page has more headings than the limit of {limit}; split it", values, "limit");
  }
  return markup;
}
