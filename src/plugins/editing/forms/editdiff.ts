import { definePlugin, outputPath, type Reply, type WebRequest, WikiError } from "hookwiki";
import { installedPath, LIMITS, loadDiffTools } from "hookwiki/util";
import { readBaseText, readContent } from "./editpage/draft.ts";
import { showEditor } from "./editpage/form.ts";
import { readTarget } from "./editpage/target.ts";

/** Compares with the text that the author started from, so that other people's later changes are not shown. */
async function showChanges(request: WebRequest): Promise<Reply> {
  const target = readTarget(request);
  const { DiffPrinter, diffLines, hasTooManyLines } = await loadDiffTools();
  const [before, after] = [await readBaseText(request, target.path), await readContent(request, target)];
  if (hasTooManyLines(before) || hasTooManyLines(after)) {
    const values = { limit: LIMITS.comparedLines };
    throw new WikiError(
      "Changes cannot be shown for a text over the limit of {limit} lines.",
      values,
      "limit",
    );
  }
  const hunks = diffLines(before, after);
  const changes = await request.wiki.dynamicPage().view("edit-changes", new DiffPrinter().print(hunks));
  return showEditor(request, { changes, stylesheet: outputPath("ikiwiki/review.css") });
}

export const editdiff = definePlugin({
  id: "editdiff",
  description: "Adds “Show changes” to the editor.",
  enabled: "recommended",
  underlays: [installedPath("underlay", "review")],
  hooks: {
    formbuilder_setup({ form, request }) {
      if (form.name !== "edit") return;
      const main = form.sections.find(({ id }) => id === "main");
      main?.buttons.push({ value: "Diff", label: request.site.t("Show changes"), press: showChanges });
    },
  },
});
