import {
  type Action,
  ApiError,
  type ApiRequest,
  ConflictError,
  defineApiRoute,
  message,
  type Revision,
  revision,
  WikiError,
} from "hookwiki";
import { CHANGE_REPLIES, schema } from "hookwiki/util";
import { loadDraft } from "../editpage/draft.ts";
import { readTarget } from "../editpage/target.ts";

const { text, object } = schema;
const PARAMS = object({ name: text("The page's name, such as `blog/tea`.") });
const IF_MATCH = text("The ETag of the page as you read it, or `*` to overwrite whatever it is now.");
export const TOPIC = text(
  "Makes the change a proposal. If you have an unfinished one with this topic or number, it is revised.",
);
const SAVED = object({
  name: text("The page's name, which may differ from the one asked for."),
  url: text("Where it is published."),
  source: text("Its text now, which includes any changes that were merged."),
  "revision?": text("The revision of that text."),
});

/** Returns the revision in If-Match. A weak ETag is accepted, because a compressing proxy makes ETags weak. */
async function readIfMatch({ wiki, header }: ApiRequest): Promise<Revision | undefined> {
  const tag = header("if-match")?.trim();
  if (tag === undefined || tag === "*") return undefined;
  try {
    return (await wiki.history.getCommit(revision(tag.replace(/^(?:W\/)?"(\w+)(?:-\w+)?"$/, "$1")))).revision;
  } catch (error) {
    if (!(error instanceof WikiError)) throw error;
    throw new ApiError(412, message("If-Match is not an ETag of this wiki. Read the page again."));
  }
}

interface SaveInput {
  readonly name: string;
  readonly source: string;
  readonly message?: string;
  readonly format?: string;
  readonly topic?: string;
}

/** `edit` is the editor's action. */
export const definePutPage = (edit: Action) =>
  defineApiRoute<SaveInput>({
    id: "putPage",
    method: "PUT",
    path: "api/pages/{name...}",
    summary: "Create a page, or change one and merge with what others have changed since",
    params: PARAMS,
    headers: object({ "if-match?": IF_MATCH }),
    body: object({
      source: text("The page's whole text."),
      "message?": text("What was changed, for the history."),
      "format?": text("The format of a new page, such as `md`. The default is the wiki's."),
      "topic?": TOPIC,
    }),
    replies: { 200: SAVED, 201: SAVED, 202: CHANGE_REPLIES[202] },
    async handle(request, { name, source, format, topic, ...input }) {
      const { wiki, header } = request;
      const form = { do: "edit", page: name.replace(/\/$/, ""), type: format };
      const target = readTarget(request.withFields(form));
      const values = { name: target.name };
      if (!target.isNew && header("if-none-match") === "*")
        throw new ApiError(412, message("The page “{name}” already exists.", values));
      await wiki.checkEdit(request.withFields({ topic }).actor, target.path);
      if (!target.isNew && header("if-match") === undefined)
        throw new ApiError(
          428,
          message("The page “{name}” exists. To change it, read it and send its ETag as If-Match.", values),
        );
      // A new page is based on the current revision, so that it cannot overwrite a page created at the same moment.
      const rcsinfo = (await readIfMatch(request)) ?? (target.isNew ? wiki.revision : undefined);
      const editmessage = input.message?.trim() || `${target.isNew ? "create" : "update"} ${target.name}`;
      const fields = { ...form, rcsinfo, editmessage, topic, editcontent: source, _submit: "Save Page" };
      try {
        const reply = await edit.post?.(request.withFields(fields));
        if (!reply || !("redirect" in reply))
          throw new WikiError("A plugin takes this change only from a browser.", {}, "forbidden");
      } catch (error) {
        if (!(error instanceof ConflictError)) throw error;
        const current = await loadDraft(request, target.path);
        throw new ApiError(409, error, { yours: source, theirs: current.text, revision: current.base });
      }
      const saved = await loadDraft(request, target.path);
      const url = wiki.absoluteUrl(wiki.pageUrl(target.name));
      // Send no ETag after a merge. If the caller sent it back with the unmerged text, the merge would be undone.
      const headers = saved.base && saved.text === source ? { etag: `"${saved.base}"` } : undefined;
      return {
        status: target.isNew ? 201 : 200,
        headers,
        json: { name: target.name, url, source: saved.text, revision: saved.base },
      };
    },
  });

/** `remove` is the action that removes a page. */
export const defineDeletePage = (remove: Action) =>
  defineApiRoute<{ name: string; message?: string; attachments?: boolean }>({
    id: "deletePage",
    method: "DELETE",
    path: "api/pages/{name...}",
    summary: "Remove a page with its comments, or an attachment",
    params: PARAMS,
    headers: object({
      "if-match?": text("The page's ETag. With it, a page that has changed since is not removed."),
    }),
    query: object({
      "message?": text("Why, for the history."),
      "attachments?": schema.flag("Whether to remove its attachments too."),
    }),
    replies: CHANGE_REPLIES,
    async handle(request, { name, message: editmessage, attachments }) {
      const fields = {
        page: name,
        editmessage,
        rcsinfo: await readIfMatch(request),
        attachments: attachments ? "1" : undefined,
      };
      await remove.post?.(request.withFields({ ...fields, _submit: "Remove" }));
      return { json: { revision: request.wiki.revision } };
    },
  });
