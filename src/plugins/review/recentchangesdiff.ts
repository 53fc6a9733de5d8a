import type { DiffLimits } from "../../markup/diff/index.ts";
import type { SourcePath } from "../../names/index.ts";
import { type Commit, definePlugin, type History, Html, type Page } from "../../plugin/index.ts";
import { pagePerCommit } from "./change-pages.ts";
import { readableName } from "./commits.ts";
import { diffPrinter } from "./file-diffs.ts";
import { RECENTCHANGES_PAGE } from "./settings.ts";

// Dozens of these are in one page and in each of its feeds, which every save writes anew.
const LIMITS: DiffLimits = { context: false, lines: 12, characters: 700, span: 200, steps: 20_000 };
const FILES = 3;

/** The start of a commit's diff. It survives as JSON. */
interface Excerpt {
  readonly files: { readonly path: SourcePath; readonly markup: string }[];
  readonly isCut: boolean;
}

async function excerptOf({ changes }: Commit, history: History): Promise<Excerpt> {
  const printer = await diffPrinter(LIMITS);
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

function showExcerpt(page: Page, { files, isCut }: Excerpt): Promise<Html> {
  const { site } = page;
  // What the wiki does not publish stays unpublished here too.
  const published = files.filter(({ path }) => site.classify(path));
  return page.view("commit-excerpt", {
    files: published.map(({ path, markup }) => ({
      name: readableName(site, path),
      content: new Html(markup),
    })),
    is_cut: isCut,
  });
}

/** The diff to show with a commit on the static page; nothing if this plugin is off. */
export async function storedExcerpt(page: Page, revision: string): Promise<Html | undefined> {
  const file = page.site.file(`${page.site.setting(RECENTCHANGES_PAGE)}/diff_${revision}`);
  if (file?.origin !== "automatic") return undefined;
  return (await page.include(file.name)).content;
}

/** The diff to show with a commit of any age; nothing if this plugin is off. */
export async function freshExcerpt(page: Page, commit: Commit, history: History): Promise<Html | undefined> {
  if (!page.site.isEnabled(recentchangesdiff.id)) return undefined;
  return showExcerpt(page, await excerptOf(commit, history));
}

export const recentchangesdiff = definePlugin({
  id: "recentchangesdiff",
  description: "Shows the start of each change's diff on RecentChanges and in its feeds.",
  enabled: "recommended",
  requires: ["recentchanges"],
  hasStableRefresh: true,
  hooks: { refresh: pagePerCommit("diff", excerptOf) },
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
