import {
  CORE,
  definePlugin,
  Html,
  message,
  nameToTitle,
  type PageName,
  type PageSpecFunction,
  type Site,
  type SortOrder,
  type ViewCall,
  WikiError,
} from "hookwiki";
import { matchesGlob, requireDate, setAsyncVariable, setLazyVariable } from "hookwiki/util";
import { parseEntry } from "./entry.ts";
import { addToHead, getHeadVariableName, isMetaKey } from "./head.ts";
import { readMetaValues, recordEntry } from "./record.ts";

const TEXT_VARIABLES = ["author", "authorurl", "description", "permalink", "guid"];
const MARKUP_VARIABLES = ["license", "copyright"];
/** The stock views that show the markup variables. */
const VIEWS_WITH_LICENSE = ["page", "inlinepage", "atomitem", "atompage"];
const MATCHED_KEYS = ["title", "author", "authorurl", "license", "copyright", "guid"];

async function pagetemplate({ page, subject, view, variables, uses }: ViewCall): Promise<void> {
  const { site } = page;
  const keys = variables.dynamic ? [] : site.fieldKeys(subject);
  if (keys.length === 0) return;
  const isShown = (key: string): boolean => keys.includes(key) && uses(key);
  const readValue = (key: string): string => readMetaValues(site, subject, key).join(", ");

  const head = variables[getHeadVariableName(subject)];
  if (head instanceof Html) page.appendVariable("meta", head);
  if (keys.includes("title")) variables.title_overridden = true;
  for (const key of TEXT_VARIABLES.filter(isShown)) {
    setLazyVariable(variables, key, () => readValue(key) || undefined);
  }
  for (const key of MARKUP_VARIABLES.filter(isShown)) {
    const render = async (): Promise<Html | undefined> => {
      const text = readValue(key);
      if (text === "") return undefined;
      if (!site.setting(CORE.from_ikiwiki)) return page.render(text, { inline: true, from: subject });
      // ikiwiki does not repeat the page's own notice below each post, and keeps one of several lines a paragraph.
      const isRepeated = view === "inlinepage" && text === readMetaValues(site, page.name, key).join(", ");
      return isRepeated ? undefined : page.render(text, { inline: !text.includes("\n"), from: subject });
    };
    if (VIEWS_WITH_LICENSE.includes(view)) variables[key] = (await render()) ?? variables[key];
    else setAsyncVariable(variables, key, render);
  }
  const link = view === "page" && isShown("enclosure") && readValue("enclosure");
  const enclosure = link && site.resolve(subject, link);
  if (enclosure) variables.enclosure = site.absoluteUrl(site.outputPath(enclosure));
}

/** A page without a title matches both by its whole name, as in ikiwiki, and by the last part of its name. */
function listTitles(site: Site, name: PageName): readonly string[] {
  const given = readMetaValues(site, name, "title");
  return given.length > 0 ? given : [nameToTitle(name), site.title(name)];
}

function createKeyTest(key: string): PageSpecFunction {
  return ({ site, name, argument }) => {
    const values = key === "title" ? listTitles(site, name) : readMetaValues(site, name, key);
    return values.some((value) => matchesGlob(argument, value));
  };
}

const sortByMeta: SortOrder = ({ site, name, argument }) => {
  const key = argument.toLowerCase();
  if (key === "") throw new WikiError("the sort order needs a field, as in “meta(title)”");
  if (key === "date") return site.created(name);
  if (key === "updated") {
    const given = site.field(name, key).at(-1);
    return given && site.setting(CORE.from_ikiwiki) ? requireDate(site, given).time : site.modified(name);
  }
  const [sortKey] = readMetaValues(site, name, `${key}sort`);
  return sortKey ?? (key === "title" ? site.title(name) : (readMetaValues(site, name, key)[0] ?? ""));
};

export const meta = definePlugin({
  id: "meta",
  description: "Lets a page set its title, author, date, licence and other metadata.",
  enabled: "default",
  hooks: { pagetemplate },
  directives: {
    meta: {
      async scan({ params, page }) {
        const entry = parseEntry(params);
        if (entry) await recordEntry(page, entry);
      },
      render({ params, page }) {
        const entry = parseEntry(params, (text) => page.flatten(text));
        if (!entry) return "";
        addToHead(page, entry);
        const takesAnyOption = ["name", "link", "stylesheet"].includes(entry.key);
        const stray = !takesAnyOption && entry.options.all.find(({ key }) => key && isMetaKey(key))?.key;
        if (stray)
          page.warn(message("“{key}” is ignored here: it needs a meta directive of its own", { key: stray }));
        return "";
      },
    },
  },
  pagespecs: Object.fromEntries(MATCHED_KEYS.map((key) => [key, createKeyTest(key)])),
  sorts: { meta: sortByMeta },
});
