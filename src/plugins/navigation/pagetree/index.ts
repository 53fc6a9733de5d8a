// Each page contains only its own branch of the tree: its ancestors and its children. So adding a page renders
// only its parent again. Each folder also has a published list of its entries. The script loads these lists to
// expand the tree, and readers without JavaScript open them as pages.
import {
  CORE,
  definePlugin,
  type Html,
  type OutputPath,
  outputPath,
  type Page,
  type Site,
  type Variables,
  type ViewCall,
} from "hookwiki";
import { FRONT_PAGE, listParentFolders, outputUrl, publishScript, setLazyVariable } from "hookwiki/util";
import { ENTRIES, findPlace, getListPath, type PageTreeEntry } from "./entries.ts";

const SCRIPT_PATH = outputPath("ikiwiki/pagetree.js");

/** A larger folder shows this many entries and a link to its full list. */
const MAX_SHOWN = 30;
const LIST_TO_ROOT = "../../";

function buildEntryVariables(
  entry: PageTreeEntry,
  buildUrl: (path: OutputPath) => string,
  site: Site,
): Variables {
  const listurl = entry.hasEntries ? buildUrl(getListPath(entry.name)) : undefined;
  return { title: entry.title, url: entry.page ? buildUrl(site.outputPath(entry.page)) : listurl, listurl };
}

function readEntry(site: Site, name: string, hasEntries: boolean): PageTreeEntry {
  const file = site.file(name);
  return { name, title: site.title(name), page: file?.kind === "page" ? file.name : null, hasEntries };
}

function renderBranch(page: Page): Promise<Html> {
  const { site } = page;
  const place = findPlace(site, page.name);
  const below = site.ask(ENTRIES, place);
  const ancestors = listParentFolders(place)
    .reverse()
    .map((folder) => readEntry(site, folder, true));
  if (place !== "") ancestors.push(readEntry(site, place, below.length > 0));

  const toItem = (entry: PageTreeEntry) => buildEntryVariables(entry, (path) => page.outputUrl(path), site);
  return page.view("pagetree", {
    rooturl: page.outputUrl(getListPath("")),
    way: ancestors.map((entry) => ({ current: entry.page === page.name, ...toItem(entry) })),
    below: below.slice(0, MAX_SHOWN).map(toItem),
    total: below.length,
    moreurl: below.length > MAX_SHOWN ? page.outputUrl(getListPath(place)) : undefined,
  });
}

/** Publishes the list of a folder, and the lists of those subfolders that have no page to publish their own. */
async function publishLists(page: Page, folder: string): Promise<void> {
  const { site } = page;
  const entries = site.ask(ENTRIES, folder);
  const buildUrl = (path: OutputPath) => LIST_TO_ROOT + outputUrl(path, site.layout);
  const local = site.file("local.css");
  const list = await page.view("pagelist", {
    title: folder === "" ? site.t("All pages") : site.t("Pages below {name}", { name: site.title(folder) }),
    wikiname: site.setting(CORE.wikiname),
    html_lang_code: site.language,
    baseurl: LIST_TO_ROOT,
    local_css: local?.kind !== "attachment" ? undefined : outputUrl(site.outputPath(local.name), site.layout),
    entries: entries.map((entry) => buildEntryVariables(entry, buildUrl, site)),
  });
  page.emit(getListPath(folder), list.markup);
  for (const entry of entries) {
    if (entry.page === null) await publishLists(page, entry.name);
  }
}

async function publishTreeFiles(page: Page): Promise<void> {
  if (page.site.ask(ENTRIES, page.name).length > 0) await publishLists(page, page.name);
  if (page.name !== FRONT_PAGE) return;
  publishScript(page, "pagetree");
  await publishLists(page, "");
}

async function addTree({ page, subject, variables, uses }: ViewCall): Promise<void> {
  // The style plugin sets `classic` if the site's own style.css has no rules for the tree.
  if (variables.dynamic || variables.classic || page.site.file(FRONT_PAGE)?.kind !== "page") return;
  if (!(await page.viewUses("page", "pagetree"))) return;
  if (subject === page.name) await publishTreeFiles(page);
  const hasSidebar = String(variables.sidebar ?? "") !== "";
  if (hasSidebar || !uses("pagetree")) return;
  const tree = await renderBranch(page);
  // A view that does not show the tree needs no script for it.
  setLazyVariable(variables, "pagetree", () => {
    page.addScript(SCRIPT_PATH);
    return tree;
  });
}

export const pagetree = definePlugin({
  id: "pagetree",
  description: "Shows a tree of the wiki's pages beside each page that has no sidebar.",
  enabled: "default",
  queries: [ENTRIES],
  hooks: {
    pagetemplate: {
      order: "last",
      run: (call) => (call.view === "page" ? addTree(call) : undefined),
    },
  },
});
