import {
  CORE,
  type CompileHooks,
  defineQuery,
  defineSetting,
  linkToName,
  type Site,
  type WikiFile,
} from "hookwiki";
import { type AutomaticPage, baseName, buildAutomaticFiles, getDateParts } from "hookwiki/util";

export const ARCHIVES = {
  base: defineSetting("archivebase", {
    type: "string",
    default: "archives",
    description: "The folder of the pages for years and months.",
    safe: true,
  }),
  pagespec: defineSetting("archive_pagespec", {
    type: "pagespec",
    default: "*",
    description: "The pages that automatic archives list.",
    safe: true,
  }),
  autocreate: defineSetting("calendar_autocreate", {
    type: "boolean",
    default: false,
    defaultFrom: (settings) => settings.raw("archivebase") !== undefined,
    description: "Make a page for each year and month. It is on if `archivebase` is set.",
    safe: true,
  }),
  fillGaps: defineSetting("calendar_fill_gaps", {
    type: "boolean",
    default: true,
    description: "Make pages for the empty months and years between the first post and the last too.",
    safe: true,
  }),
};

export const MONTHS = Array.from({ length: 12 }, (_, index) => index + 1);

/** Longer gaps are not filled, so that one wrong date cannot create thousands of empty archives. */
const MAX_GAP_YEARS = 30;

/** Returns a name such as `archives/2020` or `archives/2020/03`. */
export function buildArchiveName(base: string, year: number, month?: number): string {
  const parts = [...base.split("/"), String(year), month && String(month).padStart(2, "0")];
  return parts.filter(Boolean).join("/");
}

function isPost(file: WikiFile | undefined): boolean {
  return file?.origin === "wiki" && file.kind !== "internal";
}

/** The years that have posts, in order. */
export const YEARS = defineQuery<readonly number[]>("calendar.years", (site) => {
  const years = site
    .select(site.setting(ARCHIVES.pagespec), { sort: "-age" })
    .filter((name) => isPost(site.file(name)))
    .map((name) => getDateParts(site.created(name), site.setting(CORE.timezone)).year);
  return [...new Set(years)];
});

function buildArchivePage(site: Site, year: number, month?: number): AutomaticPage {
  const base = site.setting(ARCHIVES.base);
  const pagespec = site.setting(ARCHIVES.pagespec);
  const name = buildArchiveName(base, year, month);
  const calendar = `year=${year} pages="""${pagespec}"""`;
  if (month === undefined) {
    const content = `[[!calendar type=year ${calendar}]]\n`;
    return { name, template: "calendaryear.tmpl", variables: { year, pagespec }, content };
  }
  const archiveGlob = `${linkToName(buildArchiveName(base, year)).replace(/\d+$/, "")}*`;
  const posts = `(${pagespec}) and creation_year(${year}) and creation_month(${month}) and !${archiveGlob}`;
  const grid = `[[!calendar month=${month} ${calendar}]]`;
  const isInSidebar = site.setting(CORE.from_ikiwiki) && site.isEnabled("sidebar");
  const top = isInSidebar ? `[[!sidebar content=<<END\n${grid}\nEND]]` : grid;
  return {
    name,
    template: "calendarmonth.tmpl",
    variables: { year, month: String(month).padStart(2, "0"), pagespec },
    content: `${top}\n\n[[!inline pages="""${posts}""" limit=0 reverse=yes feeds=no]]\n`,
  };
}

/** Returns the archive pages from the start of `year` up to the next year that has posts. */
function listArchivesFrom(site: Site, year: number): AutomaticPage[] {
  const years = site.ask(YEARS);
  if (!years.includes(year)) return [];
  const gap = (years.find((other) => other > year) ?? year + 1) - year;
  return Array.from({ length: gap > MAX_GAP_YEARS ? 1 : gap }, (_, later) =>
    [undefined, ...MONTHS].map((month) => buildArchivePage(site, year + later, month)),
  ).flat();
}

/**
 * Each post creates the archives of its own year and month. Each year's archive then fills the gap after it,
 * so that no post depends on other posts.
 */
export const createArchives: CompileHooks["autopages"] = ({ site, file, created }) => {
  if (!site.setting(ARCHIVES.autocreate)) return [];
  const namedYear = Number(baseName(file.name));
  if (file.name === buildArchiveName(site.setting(ARCHIVES.base), namedYear)) {
    return buildAutomaticFiles(
      site,
      site.setting(ARCHIVES.fillGaps) ? listArchivesFrom(site, namedYear) : [],
    );
  }
  if (!isPost(file) || !site.matches(site.setting(ARCHIVES.pagespec), file.name)) return [];
  const { year, month } = getDateParts(created, site.setting(CORE.timezone));
  return buildAutomaticFiles(site, [buildArchivePage(site, year), buildArchivePage(site, year, month)]);
};
