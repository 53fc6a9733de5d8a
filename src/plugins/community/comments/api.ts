import { type ApiReply, defineApiRoute, type Reply, type Wiki, WikiError } from "hookwiki";
import { baseName, CHANGE_REPLIES, schema } from "hookwiki/util";
import {
  COMMENTER,
  findCommentedPage,
  getCommentAnchor,
  listComments,
  requireComment,
  UNTITLED,
} from "./comment.ts";
import { editComment } from "./edit.ts";
import { postComment } from "./post.ts";
import { showsComments } from "./settings.ts";
import { findAnsweredComment } from "./threads.ts";

const { text, object } = schema;
const PARAMS = object({ page: text("The page's name.") });
const COMMENT_PARAMS = object({ name: text("The comment's name, from the list of comments.") });
const CONTENT = { text: text("The comment, in the wiki's usual format."), "subject?": text("Its subject.") };
const PUBLISHED = object({ url: text("Where the comment is shown.") });
const QUEUED = {
  ...CHANGE_REPLIES[202],
  required: ["url"],
  description: "It waits for a moderator, or as a proposal.",
};

/** A form redirects to a comment that it has published. Any other reply means that the comment waits for approval. */
function toApiReply(
  wiki: Wiki,
  page: string | undefined,
  reply: Reply | undefined,
  status: number,
): ApiReply {
  if (reply && "redirect" in reply) return { status, json: { url: wiki.absoluteUrl(reply.redirect) } };
  return { status: 202, json: { url: wiki.absoluteUrl(wiki.pageUrl(wiki.site.file(page ?? "")?.name)) } };
}

const listCommentsRoute = defineApiRoute<{ page: string }>({
  id: "listComments",
  method: "GET",
  path: "api/comments/{page...}",
  summary: "List the comments on a page, oldest first",
  params: PARAMS,
  replies: {
    200: object({
      comments: schema.list(
        object({
          name: text("The name of the comment's internal page."),
          url: text("Where it is shown."),
          author: text("Who wrote it."),
          time: text("When, in ISO 8601."),
          "subject?": text("Its subject."),
          "reply_to?": text("The name of the comment that it answers."),
          html: text("Its sanitised text."),
        }),
      ),
    }),
  },
  async handle({ site, wiki }, input) {
    const name = site.file(input.page)?.name;
    if (!name) throw new WikiError("There is no page “{name}”.", { name: input.page }, "missing");
    const comments = [];
    for (const comment of showsComments(site, name) ? listComments(site, name) : []) {
      comments.push({
        name: comment,
        url: `${wiki.absoluteUrl(wiki.pageUrl(name))}#${getCommentAnchor(comment)}`,
        author: site.fact(comment, COMMENTER)?.commentauthor ?? "",
        time: new Date(site.created(comment)).toISOString(),
        subject: site.fact(comment, UNTITLED) ? undefined : site.field(comment, "title").at(-1),
        reply_to: findAnsweredComment(site, comment),
        html: (await wiki.dynamicPage(name).include(comment)).content.markup,
      });
    }
    return { json: { comments } };
  },
});

const addCommentRoute = defineApiRoute<{ page: string; text: string; subject?: string; reply_to?: string }>({
  id: "addComment",
  method: "POST",
  path: "api/comments/{page...}",
  summary: "Comment on a page",
  params: PARAMS,
  body: object({ ...CONTENT, "reply_to?": text("The name of the comment to answer.") }),
  replies: { 201: PUBLISHED, 202: QUEUED },
  async handle(request, { page, text: editcontent, subject, reply_to }) {
    const replyto = reply_to && baseName(requireComment(request.site, reply_to).name);
    const fields = { page, editcontent, subject, replyto, _submit: "Post comment" };
    return toApiReply(request.wiki, page, await postComment.post?.(request.withFields(fields)), 201);
  },
});

const editCommentRoute = defineApiRoute<{ name: string; text: string; subject?: string }>({
  id: "editComment",
  method: "PUT",
  path: "api/comment/{name...}",
  summary: "Change a comment of your own",
  params: COMMENT_PARAMS,
  body: object(CONTENT),
  replies: { 200: PUBLISHED, 202: QUEUED },
  async handle(request, { name, text: editcontent, subject }) {
    const page = findCommentedPage(request.site, requireComment(request.site, name).name);
    const fields = { comment: name, editcontent, subject, _submit: "Save comment" };
    return toApiReply(request.wiki, page, await editComment.post?.(request.withFields(fields)), 200);
  },
});

const removeCommentRoute = defineApiRoute<{ name: string }>({
  id: "removeComment",
  method: "DELETE",
  path: "api/comment/{name...}",
  summary: "Remove a comment of your own",
  params: COMMENT_PARAMS,
  replies: CHANGE_REPLIES,
  async handle(request, { name }) {
    await editComment.post?.(request.withFields({ comment: name, _submit: "Remove" }));
    return { json: { revision: request.wiki.revision } };
  },
});

export const COMMENT_ROUTES = [listCommentsRoute, addCommentRoute, editCommentRoute, removeCommentRoute];
