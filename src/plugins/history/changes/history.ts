import { type Action, definePlugin, defineSetting, type ViewCall } from "hookwiki";
import { buildPager, labelChangedFile, readSkipCount } from "hookwiki/util";
import { buildPluginUrl, describeCommit, fillUrl, summarizeCommit } from "./common/commits.ts";
import { buildTabVariables, loadPageHistory } from "./common/page-history.ts";
import { STYLES_UNDERLAY, STYLESHEET } from "./common/styles.ts";
import { restore } from "./restore.ts";
import { oldRevision } from "./revision.ts";

const HISTORY_URL = defineSetting("historyurl", {
  type: "string",
  default: "",
  description: "Another site's address for a file's history, to link to in place of the built-in one.",
  example: "https://git.example.org/wiki/log/[[file]]",
  safe: true,
});

const PAGE_LENGTH = 100;

const listRevisions: Action = {
  access: "reader",
  async get(request) {
    const { site, wiki } = request;
    const history = await loadPageHistory(request);
    const { name: page, log } = history;
    const skip = readSkipCount(request);
    const frame = wiki.dynamicPage();
    const revisions = log.slice(skip, skip + PAGE_LENGTH).map(({ commit, change }, index) => {
      const rev = commit.revision;
      const isCurrent = history.exists && skip + index === 0;
      return {
        ...describeCommit(site, summarizeCommit(commit)),
        ...labelChangedFile(frame, { ...change, oldPath: change.before?.path }),
        is_current: isCurrent,
        diffurl: buildPluginUrl(site, { do: "diff", rev, page }),
        viewurl: change.after && wiki.actionUrl({ do: "revision", page, rev }),
        restoreurl: change.after && !isCurrent ? wiki.actionUrl({ do: "restore", page, rev }) : undefined,
      };
    });
    const pager = buildPager(request, { total: log.length, size: PAGE_LENGTH, query: { page } });
    return {
      view: "history",
      title: site.t("History of {page}", { page: history.title }),
      about: page,
      stylesheets: [STYLESHEET],
      variables: {
        ...buildTabVariables(request, history),
        revisions,
        is_removed: !history.exists && log.length > 0,
        can_compare: revisions.length > 1 && site.isEnabled("diff"),
        newerurl: pager.backurl,
        olderurl: pager.onurl,
      },
    };
  },
};

function linkToHistory({ page: { site }, subject, view, variables }: ViewCall): void {
  if (view !== "page" || variables.dynamic) return;
  const file = site.file(subject);
  if (file?.origin !== "wiki") return;
  variables.historyurl =
    fillUrl(site.setting(HISTORY_URL), { file: file.path }) ||
    site.actionUrl({ do: "history", page: file.name });
}

export const history = definePlugin({
  id: "history",
  description: "Lists a page's revisions back through its renames, and shows or restores any of them.",
  enabled: "default",
  settings: [HISTORY_URL],
  underlays: [STYLES_UNDERLAY],
  actions: { history: listRevisions, revision: oldRevision, restore },
  hooks: { pagetemplate: linkToHistory },
});
