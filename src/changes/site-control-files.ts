import { foldName, getExtension, type Layout, pageOutputPath } from "../names/index.ts";
import type { WikiFile } from "../plugin/index.ts";

const joinAlternatives = (alternatives: string): string => alternatives.trim().split(/\s+/).join("|");

/** Names that crawlers, browsers and hosts look for at the top of a site. */
const TOP_LEVEL_NAMES = new RegExp(
  `^(${joinAlternatives(String.raw`
    (robots|ads|app-ads|security|humans|llms|llms-full|trust)\.txt
    (favicon|apple-touch-icon)[^/]*\.(ico|png|gif|jpe?g|webp|avif)
    (google[0-9a-f]{16}|yandex_[0-9a-f]+|baidu_verify_[^/]+|naver[0-9a-f]{16,}|pinterest-[0-9a-f]+)\.html?
    (404|200)\.html wpad\.dat proxy\.pac (netlify|wrangler)\.toml _config\.yml
  `)})$`,
);

/** Names that crawlers, browsers and hosts look for in any folder. */
const NAMES_IN_ANY_FOLDER = new RegExp(
  `(^|/)(${joinAlternatives(String.raw`
    sitemap[^/]*\.(txt|gz) manifest\.json [^/]*\.(webmanifest|webapp|appcache) web\.config
  `)})$`,
);

/**
 * Top-level attachments with these extensions are all site control files, because no list of names would stay
 * complete. Services verify a site's owner by such a file with a name of their choice, and hosts read
 * `CNAME`, `_headers`, `_redirects` and `vercel.json`.
 */
const TOP_LEVEL_EXTENSIONS = new Set(["", "txt", "json"]);

/**
 * Returns whether crawlers, browsers or the host would take instructions for the whole site from the file.
 * XML files, scripts and `.well-known` are not listed, because they count as code in every folder.
 */
export function isSiteControlFile({ kind, name, path }: WikiFile, layout: Layout): boolean {
  if (kind === "internal") return false;
  if (kind === "attachment" && !name.includes("/") && TOP_LEVEL_EXTENSIONS.has(getExtension(foldName(name))))
    return true;
  // A page can have three URLs: its name, its source path (as `robots.txt` does), and its output path.
  const addresses = kind === "page" ? [name, path, pageOutputPath(name, layout)] : [name];
  return addresses
    .map(foldName)
    .some((address) => TOP_LEVEL_NAMES.test(address) || NAMES_IN_ANY_FOLDER.test(address));
}
