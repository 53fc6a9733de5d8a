import {
  type Action,
  type Commit,
  defineApiRoute,
  type RevertChange,
  type Variables,
  type ViewReply,
  type WebRequest,
} from "hookwiki";
import { buildFileDiffs, CHANGE_REPLIES, findAffectedPage, getReadableName, schema } from "hookwiki/util";
import { buildPluginUrl, describeCommit, summarizeCommit } from "./common/commits.ts";
import { requireRevision, shortenRevision } from "./common/revision-ids.ts";
import { RECENTCHANGES_PAGE } from "./common/settings.ts";
import { STYLESHEET } from "./common/styles.ts";

const LISTED_CONFLICTS = 20;

function buildRevert({ actor, fields }: WebRequest, commit: Commit): RevertChange {
  const [subject] = summarizeCommit(commit).message.split("\n");
  const named = subject ? `"${subject}"` : shortenRevision(commit.revision);
  const reason = fields.get("revertmessage")?.trim() || `Revert ${named}`;
  return {
    actor,
    revert: [commit.revision],
    message: `${reason}\n\nThis reverts commit ${commit.revision}.`,
  };
}

/** `do=revert&rev=`: shows what undoing a commit would change, and then undoes it. */
export const revert: Action = {
  access: "reader",

  async get(request) {
    const { site, wiki } = request;
    const commit = await wiki.history.getCommit(requireRevision(request, "rev"));
    const reply = (variables: Variables): ViewReply => ({
      view: "confirm-revert",
      title: site.t("Revert a change"),
      stylesheets: [STYLESHEET],
      variables: { ...describeCommit(site, summarizeCommit(commit)), ...variables },
    });

    const preview = await wiki.history.prepRevert([commit.revision]);
    if (preview.outcome === "conflict") {
      const conflicts = preview.conflicts.slice(0, LISTED_CONFLICTS).map(({ path }) => {
        const page = findAffectedPage(site, path);
        const url = page && buildPluginUrl(site, { do: "history", page });
        return { name: getReadableName(site, path), url };
      });
      const unlisted = preview.conflicts.length - conflicts.length;
      return { ...reply({ conflicts, unlisted }), status: 409 };
    }
    if (preview.changes.length === 0) return reply({});

    if (!request.failure) await wiki.check(buildRevert(request, commit));
    const files = await buildFileDiffs(request, preview.changes);
    const form = { sid: request.sid, revertmessage: request.fields.get("revertmessage") };
    return reply({ ...form, files, unlisted: preview.changes.length - files.length });
  },

  async post(request) {
    const { site, wiki } = request;
    if (request.fields.get("_submit") !== "Cancel") {
      await wiki.save(buildRevert(request, await wiki.history.getCommit(requireRevision(request, "rev"))));
    }
    const list = wiki.site.file(site.setting(RECENTCHANGES_PAGE));
    return { redirect: list ? wiki.pageUrl(list.name) : wiki.actionUrl({ do: "recentchanges" }) };
  },
};

export const revertRoute = defineApiRoute<{ revision: string; message?: string }>({
  id: "revertChange",
  method: "POST",
  path: "api/changes/{revision}/revert",
  summary: "Undo a change, as a new commit",
  params: schema.object({ revision: schema.text("The commit's id.") }),
  query: schema.object({ "message?": schema.text("Why, for the history.") }),
  replies: CHANGE_REPLIES,
  async handle(request, { revision, message }) {
    await revert.post?.(request.withFields({ rev: revision, revertmessage: message }));
    return { json: { revision: request.wiki.revision } };
  },
});
