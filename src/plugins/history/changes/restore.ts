import type { Action, EditChange, FileChange, WebRequest } from "hookwiki";
import { buildFileDiffs, findMovedFile } from "hookwiki/util";
import { describeCommit, summarizeCommit } from "./common/commits.ts";
import { loadPageHistory, requireVersion } from "./common/page-history.ts";
import { readRevision, shortenRevision } from "./common/revision-ids.ts";
import { STYLESHEET } from "./common/styles.ts";

/** Plans a change that gives the page its content from the revision. The page keeps its current name. */
async function planRestore(request: WebRequest) {
  const { wiki, actor, fields } = request;
  const history = await loadPageHistory(request);
  const { commit, version } = await requireVersion(request, history);
  const change: Omit<EditChange, "base"> = {
    actor,
    message:
      fields.get("editmessage")?.trim() ||
      `Restore ${history.name} to revision ${shortenRevision(commit.revision)}`,
    edits: [{ kind: "write", path: history.file.path, content: await wiki.history.read(version) }],
  };
  return { history, commit, version, change };
}

/** `do=restore&page=&rev=`: shows what bringing back an old revision would change, and then does it. */
export const restore: Action = {
  access: "reader",

  async get(request) {
    const { site, wiki } = request;
    const base = wiki.revision;
    const { history, commit, version, change } = await planRestore(request);
    const { path } = history.file;
    if (!request.failure) await wiki.check({ ...change, base });
    const before = base && (await wiki.history.fileAt(base, path));
    const kind = before ? "modified" : "added";
    const changes: FileChange[] = before?.id === version.id ? [] : [{ kind, path, before, after: version }];
    return {
      view: "confirm-restore",
      title: site.t("Restore {page}", { page: history.title }),
      about: history.name,
      stylesheets: [STYLESHEET],
      variables: {
        ...describeCommit(site, summarizeCommit(commit)),
        page: history.name,
        sid: request.sid,
        rcsinfo: base,
        editmessage: request.fields.get("editmessage"),
        files: await buildFileDiffs(request, changes),
      },
    };
  },

  async post(request) {
    const { wiki } = request;
    const { history, change } = await planRestore(request);
    const list = wiki.actionUrl({ do: "history", page: history.name });
    if (request.fields.get("_submit") === "Cancel") return { redirect: list };
    const moved = await findMovedFile(request);
    if (moved) throw moved.error;
    await wiki.save({ ...change, base: readRevision(request, "rcsinfo") });
    return { redirect: history.file.kind === "page" ? wiki.pageUrl(history.name) : list };
  },
};
