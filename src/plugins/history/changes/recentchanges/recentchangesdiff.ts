import {
  type Commit,
  definePlugin,
  type History,
  Html,
  html,
  type Page,
  type Site,
  type SourcePath,
  type WikiFile,
} from "hookwiki";
import { type DiffLimits, getReadableName, loadDiffTools } from "hookwiki/util";
import { RECENTCHANGES_PAGE } from "../common/settings.ts";
import { createCommitPagesHook } from "./change-pages.ts";

// Excerpts are short, because every save rewrites a page and feeds that contain dozens of them.
const EXCERPT_LIMITS: DiffLimits = { context: false, lines: 12, characters: 700, span: 200, steps: 20_000 };
const FILES = 3;

/** The start of a commit's diff. It is stored as JSON. */
interface Excerpt {
  readonly files: { readonly path: SourcePath; readonly markup: string }[];
  readonly isCut: boolean;
}

async function buildExcerpt({ changes }: Commit, history: History): Promise<Excerpt> {
  const { DiffPrinter } = await loadDiffTools();
  const printer = new DiffPrinter(EXCERPT_LIMITS);
  const files: Excerpt["files"] = [];
  let isCut = changes.length > FILES;
  for (const change of changes.slice(0, FILES)) {
    if (printer.isFull) return { files, isCut: true };
    const diff = await history.diff(change);
    if (diff.kind !== "text" || diff.hunks.length === 0) continue;
    const printed = printer.print(diff.hunks);
    isCut ||= printed.is_cut;
    files.push({ path: change.path, markup: printed.hunks.map(({ content }) => content).join("") });
  }
  return { files, isCut };
}

/** Leaves out the files that the wiki does not publish. */
function listPublishedFiles(site: Site, { files }: Excerpt): Excerpt["files"] {
  return files.filter(({ path }) => site.classify(path));
}

function showExcerpt(page: Page, excerpt: Excerpt): Promise<Html> {
  const { site } = page;
  return page.view("commit-excerpt", {
    files: listPublishedFiles(site, excerpt).map(({ path, markup }) => ({
      name: getReadableName(site, path),
      content: new Html(markup),
    })),
    is_cut: excerpt.isCut,
  });
}

function findExcerptFile(site: Site, revision: string): WikiFile | undefined {
  const file = site.file(`${site.setting(RECENTCHANGES_PAGE)}/diff_${revision}`);
  return file?.origin === "automatic" ? file : undefined;
}

/** Returns a commit's excerpt for the static page, or undefined if this plugin is off. */
export async function includeExcerpt(page: Page, revision: string): Promise<Html | undefined> {
  const file = findExcerptFile(page.site, revision);
  return file && (await page.include(file.name)).content;
}

/** Returns a commit's excerpt as lines under each file's path, for a template to put in a `<pre>`. */
export async function readExcerptLines(site: Site, revision: string): Promise<Html | undefined> {
  const file = findExcerptFile(site, revision);
  if (!file) return undefined;
  const excerpt: Excerpt = JSON.parse(await site.text(file.name));
  const files = listPublishedFiles(site, excerpt).map(
    ({ path, markup }) => html`${path}\n${new Html(markup)}`,
  );
  return files.length > 0 ? html`${files}` : undefined;
}

/** Computes the excerpt of any commit. Returns undefined if this plugin is off. */
export async function renderExcerpt(page: Page, commit: Commit, history: History): Promise<Html | undefined> {
  if (!page.site.isEnabled(recentchangesdiff.id)) return undefined;
  return showExcerpt(page, await buildExcerpt(commit, history));
}

export const recentchangesdiff = definePlugin({
  id: "recentchangesdiff",
  description: "Shows the start of each change's diff on RecentChanges and in its feeds.",
  enabled: "recommended",
  requires: ["recentchanges"],
  hasStableRefresh: true,
  hooks: { refresh: createCommitPagesHook("diff", buildExcerpt) },
  formats: {
    _diff: {
      wikitext: "nowhere",
      htmlize: async ({ page, content }) =>
        page.file.origin === "automatic"
          ? page.seal(await showExcerpt(page, JSON.parse(content))).markup
          : "",
    },
  },
});
