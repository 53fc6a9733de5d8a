import { type ParsedDate, parseDate } from "../../markup/dates/index.ts";
import { renameReservedClasses, renameReservedId } from "../../markup/sanitize/reserved-names.ts";
import { isSafeUrl } from "../../markup/urls.ts";
import { toPrintable } from "../../names/index.ts";
import { CORE, type DirectiveCall, type Site, WikiError } from "../index.ts";

/** Parses a date in the wiki's time zone, and throws a `WikiError` if the text is not a date. */
export function requireDate(site: Site, text: string): ParsedDate {
  const date = parseDate(text, site.setting(CORE.timezone));
  if (date) return date;
  throw new WikiError("“{text}” is not a date; write one like 2026-12-31 23:59", { text: toPrintable(text) });
}

/** Returns the URL, or throws a `WikiError` if its scheme is not allowed. */
export function requireSafeUrl(url: string): string {
  if (isSafeUrl(url)) return url;
  throw new WikiError("that kind of URL is not allowed", {}, "forbidden");
}

/** Reads the `class` or `id` parameter, and renames any name that the theme reserves. Use it for sealed HTML. */
export function readIdOrClass({ params, page }: DirectiveCall, key: "class" | "id"): string | undefined {
  const value = params.get(key);
  if (value === undefined || page.isTrusted()) return value;
  return key === "id" ? renameReservedId(value) : renameReservedClasses(value);
}
