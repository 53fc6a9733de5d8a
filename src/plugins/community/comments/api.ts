import { defineApiRoute, WikiError } from "hookwiki";
import { changeReplies, schema } from "hookwiki/util";
import { COMMENTER, getCommentAnchor, listComments, UNTITLED } from "./comment.ts";
import { postComment } from "./post.ts";
import { showsComments } from "./settings.ts";

const { text, object } = schema;
const PARAMS = object({ page: text("The page's name.") });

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
        html: (await wiki.dynamicPage(name).include(comment)).content.markup,
      });
    }
    return { json: { comments } };
  },
});

const addCommentRoute = defineApiRoute<{ page: string; text: string; subject?: string }>({
  id: "addComment",
  method: "POST",
  path: "api/comments/{page...}",
  summary: "Comment on a page",
  params: PARAMS,
  body: object({ text: text("The comment, in the wiki's usual format."), "subject?": text("Its subject.") }),
  replies: {
    201: object({ url: text("Where the comment is shown.") }),
    202: {
      ...changeReplies.schemas[202],
      required: ["url"],
      description: "It waits for a moderator, or as a proposal.",
    },
  },
  async handle(request, { page, text: editcontent, subject }) {
    const { wiki, site } = request;
    const reply = await postComment.post?.(
      request.withFields({ page, editcontent, subject, _submit: "Post comment" }),
    );
    if (reply && "redirect" in reply) return { status: 201, json: { url: wiki.absoluteUrl(reply.redirect) } };
    return { status: 202, json: { url: wiki.absoluteUrl(wiki.pageUrl(site.file(page)?.name)) } };
  },
});

export const COMMENT_ROUTES = [listCommentsRoute, addCommentRoute];
