import { getOrCreate } from "../../base/maps.ts";
import { type Page, type PageName, type Variables, WikiError } from "../index.ts";

const MAX_PAGES = 20_000;
/** A selection counts as at least this many pages, because even an empty calendar takes that long to draw. */
const MIN_SELECTION_COST = 40;
/** This many selections are never refused, so that a wiki of any size can report on all its pages. */
const FREE_SELECTIONS = 6;

/** The key is `page.variables`, because that is the same object throughout one rendering. */
const spentByPage = new WeakMap<Variables, { selections: number; pages: number }>();

/**
 * Calls `page.select` for a directive that does work for every selected page. Throws once the directives on
 * the page have together selected too many pages.
 */
export function selectForReport(page: Page, pagespec: string, sort?: string): readonly PageName[] {
  const spent = getOrCreate(spentByPage, page.variables, () => ({ selections: 0, pages: 0 }));
  const names = page.select(pagespec, sort);
  spent.pages += Math.max(MIN_SELECTION_COST, names.length);
  if (++spent.selections <= FREE_SELECTIONS || spent.pages <= MAX_PAGES) return names;
  throw new WikiError(
    "the maps, calendars and reports here go over the limit of {limit} pages",
    { limit: MAX_PAGES },
    "limit",
  );
}
