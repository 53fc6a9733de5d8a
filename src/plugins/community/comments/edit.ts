import {
  type Action,
  Refusal,
  type Reply,
  type Variables,
  type ViewReply,
  type WebRequest,
  WikiError,
  type WikiFile,
} from "hookwiki";
import { baseName } from "hookwiki/util";
import { buildCard } from "./card.ts";
import {
  COMMENTER,
  findCommentedPage,
  getCommentAnchor,
  readStoredComment,
  requireComment,
} from "./comment.ts";
import { type CommentInput, MAX_LINE_LENGTH, readCommentInput } from "./input.ts";
import { publishOrQueue, refuseClosedPage } from "./post.ts";
import { ModerationQueue } from "./queue.ts";
import { takesComments } from "./settings.ts";

interface OwnComment {
  readonly file: WikiFile;
  readonly stored: CommentInput;
}

/** Returns the comment in the field `comment`. Throws unless the account wrote it and the gate allows the edit. */
async function requireOwnComment(request: WebRequest): Promise<OwnComment> {
  const { site, wiki, actor } = request;
  const file = requireComment(site, request.required("comment"));
  const page = findCommentedPage(site, file.name);
  const notOwn = new WikiError("Only the account that posted a comment here may change it.", {}, "forbidden");
  if (!page || !actor.user || site.fact(file.name, COMMENTER)?.commentuser !== actor.user) throw notOwn;
  await wiki.checkEdit(actor, file.path, "comment").catch((error: unknown) => {
    throw error instanceof Refusal && error.by === "gate" ? notOwn : error;
  });
  const stored = {
    ...(await readStoredComment(site, file.name)),
    page,
    username: actor.user,
    replaces: baseName(file.name),
  };
  return { file, stored };
}

function buildCommentUrl({ wiki }: WebRequest, { file, stored }: OwnComment): string {
  return `${wiki.pageUrl(stored.page)}#${getCommentAnchor(file.name)}`;
}

function showEditForm(request: WebRequest, own: OwnComment, preview?: Variables): ViewReply {
  const { site, fields } = request;
  const { page, subject, text } = own.stored;
  return {
    title: site.t("Edit your comment on {title}", { title: site.title(page) }),
    about: page,
    view: "comment-edit",
    variables: {
      subject: fields.get("subject") ?? subject,
      editcontent: fields.get("editcontent") ?? text,
      sid: request.sid,
      comment: own.file.name,
      pageurl: buildCommentUrl(request, own),
      longest: MAX_LINE_LENGTH,
      is_open: takesComments(site, page),
      preview: preview && [preview],
    },
  };
}

async function removeOwnComment({ wiki, actor }: WebRequest, { file, stored }: OwnComment): Promise<Reply> {
  const edits = [{ kind: "remove", path: file.path }] as const;
  await wiki.save({ actor, intent: "comment", base: undefined, message: "Removed a comment", edits });
  new ModerationQueue(wiki).removeEditsOf(stored);
  return { redirect: `${wiki.pageUrl(stored.page)}#comments` };
}

/** `do=editcomment&comment=`: lets a comment's author change or remove it. */
export const editComment: Action = {
  access: "account",
  get: async (request) => showEditForm(request, await requireOwnComment(request)),
  async post(request) {
    const { wiki, site, fields } = request;
    const own = await requireOwnComment(request);
    const { stored } = own;
    const button = fields.get("_submit");
    if (button === "Remove") return removeOwnComment(request, own);
    refuseClosedPage(site, stored.page);
    const typed = readCommentInput(request, stored.page);
    const text = await wiki.hooks.chain("editcontent", { request, name: stored.page, content: typed.text });
    const input = { ...stored, subject: fields.has("subject") ? typed.subject : stored.subject, text };
    if (button !== "Save comment") return showEditForm(request, own, await buildCard(wiki, input));
    if (text !== stored.text || input.subject !== stored.subject) return publishOrQueue(request, input);
    new ModerationQueue(wiki).removeEditsOf(stored);
    return { redirect: buildCommentUrl(request, own) };
  },
};
