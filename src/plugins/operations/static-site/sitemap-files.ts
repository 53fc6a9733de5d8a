import { escapeHtml } from "hookwiki";
import { formatIsoDate } from "hookwiki/util";

/** The limits of the sitemaps.org protocol. */
const MAX_URLS = 50_000;
const MAX_BYTES = 50 * 1024 * 1024;
const MAX_URL_LENGTH = 2047;
/** Room for the XML declaration and the root element around a file's entries. */
const WRAPPER_BYTES = 200;

export const SITEMAP = "sitemap.xml";

export interface SitemapEntry {
  /** An absolute URL, in ASCII. */
  readonly url: string;
  /** In milliseconds since 1970. */
  readonly modified?: number;
}

function printEntry(tag: string, { url, modified }: SitemapEntry): string {
  const time = modified === undefined ? undefined : formatIsoDate(modified);
  return `<${tag}><loc>${escapeHtml(url)}</loc>${time ? `<lastmod>${time}</lastmod>` : ""}</${tag}>\n`;
}

function printFile(tag: string, lines: readonly string[]): string {
  const opening = `<${tag} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${opening}\n${lines.join("")}</${tag}>\n`;
}

function splitAtLimits(lines: readonly string[]): string[][] {
  const parts: string[][] = [];
  let bytes = 0;
  for (const line of lines) {
    const part = parts.at(-1);
    bytes += line.length;
    if (part && part.length < MAX_URLS && bytes <= MAX_BYTES - WRAPPER_BYTES) {
      part.push(line);
    } else {
      parts.push([line]);
      bytes = line.length;
    }
  }
  return parts;
}

/**
 * Returns the sitemap's files by name. Past the protocol's limits, `sitemap.xml` is an index of numbered files. With no
 * entries it returns no file, because the protocol does not allow an empty sitemap.
 */
export function buildSitemapFiles(
  entries: readonly SitemapEntry[],
  buildUrl: (file: string) => string,
): Record<string, string> {
  const lines = entries
    .filter(({ url }) => url.length <= MAX_URL_LENGTH)
    .map((entry) => printEntry("url", entry));
  const parts = splitAtLimits(lines).map((part) => printFile("urlset", part));
  if (parts.length <= 1) return Object.fromEntries(parts.map((part) => [SITEMAP, part]));
  const files = Object.fromEntries(parts.map((part, index) => [`sitemap-${index + 1}.xml`, part]));
  const index = Object.keys(files).map((file) => printEntry("sitemap", { url: buildUrl(file) }));
  return { ...files, [SITEMAP]: printFile("sitemapindex", index) };
}
