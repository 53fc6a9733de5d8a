import { type DirectiveCall, definePlugin, type Html, html, type Params, WikiError } from "hookwiki";
import { parsePageSpec } from "hookwiki/util";
import { ARCHIVES, createArchives, YEARS } from "./archives.ts";
import type { Calendar } from "./calendar.ts";
import { normalizeMonth, renderMonth } from "./month.ts";
import { renderYear } from "./year.ts";

const RANGES = { year: { most: 9999, maxOffset: 1000 }, month: { most: 12, maxOffset: 1200 } };

function readIntegerInRange(params: Params, key: string, least: number, most: number): number | undefined {
  const value = params.integer(key);
  if (value === undefined || (value >= least && value <= most)) return value;
  throw new WikiError("the parameter “{key}” must be from {least} to {most}", { key, least, most });
}

/** A value with a sign, or 0, is an offset from the current year or month. */
function readYearOrMonth(params: Params, key: keyof typeof RANGES, present: number): number {
  const { most, maxOffset } = RANGES[key];
  const isOffset = params.get(key)?.trim().startsWith("+") || (params.integer(key) ?? 0) <= 0;
  const value = readIntegerInRange(params, key, -maxOffset, isOffset ? maxOffset : most) ?? 0;
  return isOffset ? present + value : value;
}

function renderCalendar({ params, page }: DirectiveCall): Html {
  const [year = 0, month = 0, day = 0] = page.site.today().split("-").map(Number);
  const calendar: Calendar = {
    page,
    pagespec: params.get("pages")?.trim() || "*",
    archivebase: params.get("archivebase") ?? page.site.setting(ARCHIVES.base),
    today: { year, month, day },
  };
  // The PageSpec is parsed before it is combined with others, so that an error quotes what the author wrote.
  parsePageSpec(calendar.pagespec);
  const shownYear = readYearOrMonth(params, "year", year);
  const type = params.get("type") ?? "month";
  if (type === "year")
    return renderYear(calendar, shownYear, readIntegerInRange(params, "months_per_row", 1, 12) ?? 3);
  if (type !== "month") throw new WikiError("the type must be month or year, not “{type}”", { type });
  const shown = normalizeMonth(shownYear, readYearOrMonth(params, "month", month));
  const firstWeekday = readIntegerInRange(params, "week_start_day", 0, 6) ?? 0;
  return renderMonth(calendar, shown.year, shown.month, firstWeekday);
}

export const calendar = definePlugin({
  id: "calendar",
  description: "Shows the posts of a month or a year as a calendar, and makes archive pages.",
  enabled: "recommended",
  settings: Object.values(ARCHIVES),
  queries: [YEARS],
  directives: {
    calendar: {
      params: ["type", "pages", "archivebase", "year", "month", "week_start_day", "months_per_row"],
      render: (call) => call.page.seal(html`<div class="calendar">${renderCalendar(call)}</div>`),
    },
  },
  hooks: { autopages: createArchives },
});
