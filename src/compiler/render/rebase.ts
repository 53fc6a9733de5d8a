import { schemeOf } from "../../markup/urls.ts";
import type { Locator } from "../addresses.ts";

const TAG_WITH_URLS =
  /<(?:a|area|audio|blockquote|del|embed|form|iframe|img|input|ins|link|object|q|script|source|track|video)\s[^<>]*>/gi;
/** The second branch steps over other values, since one that ends in ` href=` looks like the start of a URL. */
const URL_ATTRIBUTE = /(\s(?:action|cite|data|href|longdesc|poster|src|xlink:href)=")([^"]*)"|="[^"]*"/gi;

/** Replaces each URL in the markup. `replace` gets and gives it as it stands in the attribute, still escaped. */
export function replaceUrls(markup: string, replace: (url: string) => string): string {
  const inAttribute = (whole: string, opening: string | undefined, url: string): string =>
    opening === undefined ? whole : `${opening}${replace(url)}"`;
  return markup.replace(TAG_WITH_URLS, (tag) => tag.replace(URL_ATTRIBUTE, inAttribute));
}

export function isRelative(url: string): boolean {
  return url !== "" && url[0] !== "#" && url[0] !== "/" && schemeOf(url) === undefined;
}

/** `a/b` and `../c#d` give `c#d`. What leads out of the root keeps its `../`. */
export function joinUrl(document: string, relative: string): string {
  const pathEnd = relative.search(/[?#]|$/);
  if (pathEnd === 0) return document + relative;
  const segments = document.split("/").slice(0, -1);
  const steps = relative.slice(0, pathEnd).split("/");
  for (const step of steps) {
    if (step === ".." && segments.length > 0 && segments.at(-1) !== "..") segments.pop();
    else if (step !== ".") segments.push(step);
  }
  if (steps.at(-1) === "." || steps.at(-1) === "..") segments.push("");
  return segments.join("/") + relative.slice(pathEnd);
}

// Dropping the `./` before `javascript:x` would turn a file's name into a script.
function keptRelative(url: string): string {
  return /^[^/?#]*:/.test(url) || url.startsWith("/") ? `./${url}` : url;
}

/** Moves URLs from the document at `from`, which is relative to the site's root, to another. */
export function urlMover(from: string, to: Locator): (url: string) => string {
  const staysRelative = isRelative(to(""));
  return (url) => {
    if (!isRelative(url)) return url;
    const moved = to(keptRelative(joinUrl(from, url)));
    return staysRelative ? keptRelative(moved) : moved;
  };
}

export function rebase(markup: string, from: string, to: Locator): string {
  return replaceUrls(markup, urlMover(from, to));
}
