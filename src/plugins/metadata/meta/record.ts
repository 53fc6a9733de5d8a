import { CORE, type ScannedPage, type Site } from "hookwiki";
import { dropReplacedValues, getFieldTagLink, isSafeUrl, parseScheme, requireDate } from "hookwiki/util";
import { type MetaEntry, splitAnchor } from "./entry.ts";

export const URL_KEYS = new Set(["authorurl", "permalink", "openid", "foaf"]);

export function readMetaValues(site: Site, name: string, key: string): readonly string[] {
  return dropReplacedValues(key, site.field(name, key));
}

export function isExternal(link: string): boolean {
  return link.startsWith("//") || (parseScheme(link) !== undefined && /^[^:]*:\/\/|^mailto:/.test(link));
}

/** Records an entry as a field, and also as a time or a link where its key calls for that. */
export async function recordEntry(page: ScannedPage, { key, value, options }: MetaEntry): Promise<void> {
  if (URL_KEYS.has(key) && !isSafeUrl(value)) return;
  switch (key) {
    case "date":
      page.setTime("created", requireDate(page.site, value).time);
      break;
    case "updated": {
      const { time } = requireDate(page.site, value);
      // In ikiwiki this date is for feeds only, and the page shows when it was last edited.
      if (!page.site.setting(CORE.from_ikiwiki)) page.setTime("modified", time);
      break;
    }
    case "title":
    case "author": {
      if (value.trim() === "") return;
      const sortKey = options.get("sortas");
      if (sortKey !== undefined) page.addField(`${key}sort`, sortKey);
      break;
    }
    case "link":
      if (options.all.length === 0 && !isExternal(value)) page.addLink(splitAnchor(value)[0]);
      break;
    case "enclosure":
      page.addLink(value);
      break;
    case "license":
    case "copyright":
      await page.scan(value);
      break;
  }
  page.addField(key, value);
  const tagLink = page.site.isEnabled("field") && getFieldTagLink(page.site, key, value);
  if (tagLink) page.addLink(tagLink, key);
}
