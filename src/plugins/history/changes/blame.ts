import { type Action, definePlugin, type Variables, WikiError } from "hookwiki";
import { readSkipCount } from "hookwiki/util";
import { buildPluginUrl, describeCommit, summarizeCommit } from "./common/commits.ts";
import { buildTabVariables, loadPageHistory, requireVersion } from "./common/page-history.ts";
import { readRevision } from "./common/revision-ids.ts";
import { STYLES_UNDERLAY, STYLESHEET } from "./common/styles.ts";

const LINES_ON_A_PAGE = 5000;

/** `do=blame&page=`: who wrote each line, now or in the revision `rev`. */
const showBlame: Action = {
  access: "reader",
  async get(request) {
    const { site, wiki } = request;
    const history = await loadPageHistory(request);
    const { name: page } = history;
    const asked =
      readRevision(request, "rev") ?? history.log.find(({ change }) => change.after)?.commit.revision;
    if (!asked) throw new WikiError("The page “{name}” has no history yet.", { name: page }, "missing");
    const { commit: shownCommit, version } = await requireVersion(request, history, asked);
    const { revision } = shownCommit;
    if ((await wiki.history.diff({ before: undefined, after: version })).kind !== "text") {
      throw new WikiError("“{name}” is not text, or is too large to be shown line by line.", { name: page });
    }

    const skip = readSkipCount(request);
    const end = skip + LINES_ON_A_PAGE;
    const blamed = await wiki.history.blame(version.path, revision);
    const runs = blamed.flatMap(({ commit, start, lines }): Variables[] => {
      const first = Math.max(start, skip + 1);
      const shown = lines.slice(first - start, Math.max(0, end + 1 - start));
      if (shown.length === 0) return [];
      const diffurl = buildPluginUrl(site, { do: "diff", rev: commit.revision, page });
      return [
        {
          ...describeCommit(site, summarizeCommit(commit)),
          diffurl,
          start: first,
          lines: shown.map((text) => ({ text })),
        },
      ];
    });
    const hasMore = blamed.some(({ start, lines }) => start + lines.length - 1 > end);
    return {
      view: "blame",
      title: site.t("Who wrote {page}", { page: history.title }),
      about: page,
      stylesheets: [STYLESHEET],
      variables: {
        ...buildTabVariables(request, history),
        runs,
        nexturl: hasMore
          ? wiki.actionUrl({ do: "blame", page, rev: revision, skip: String(end) })
          : undefined,
      },
    };
  },
};

export const blame = definePlugin({
  id: "blame",
  description: "Shows who last changed each line of a page.",
  enabled: "default",
  underlays: [STYLES_UNDERLAY],
  actions: { blame: showBlame },
});
