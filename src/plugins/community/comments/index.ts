import { definePlugin, type Format, html, type PageSpecFunction } from "hookwiki";
import { getParentFolder, matchesGlob, resolveGlob } from "hookwiki/util";
import { COMMENT_ROUTES } from "./api.ts";
import { BACKLINK_QUERIES, publishRedirects } from "./backlinks.ts";
import { COMMENT_FORMAT, commentDirective, PENDING_FORMAT } from "./comment.ts";
import { addCommentVariables } from "./display.ts";
import { editComment } from "./edit.ts";
import { moderation } from "./moderation.ts";
import { postComment } from "./post.ts";
import { ModerationQueue } from "./queue.ts";
import { removeComments } from "./remove.ts";
import { COMMENTS } from "./settings.ts";

/** A comment's file is one directive, which renders its own text, so the format changes nothing. */
const COMMENT_FILE: Format = { htmlize: ({ content }) => content };

function isCommentOn(format: string): PageSpecFunction {
  return ({ site, name, argument, from }) =>
    site.file(name)?.format === format && matchesGlob(resolveGlob(argument, from), getParentFolder(name));
}

export const comments = definePlugin({
  id: "comments",
  queuedContent: {
    count: (wiki, account) => new ModerationQueue(wiki).countBy(account),
    discard: (wiki, account) => new ModerationQueue(wiki).removeBy(account),
  },
  description: "Comments under pages, with feeds and a moderation queue.",
  enabled: "recommended",
  requires: ["inline"],
  settings: Object.values(COMMENTS),
  queries: BACKLINK_QUERIES,
  formats: { [COMMENT_FORMAT]: COMMENT_FILE, [PENDING_FORMAT]: COMMENT_FILE },
  directives: {
    comment: commentDirective,
    // ikiwiki accepts this name too, and old comments use it.
    _comment: commentDirective,
    commentmoderation: {
      params: ["desc"],
      render({ params, page: { site } }) {
        const text = params.get("desc") ?? site.t("Moderate comments");
        const url = site.actionUrl({ do: "commentmoderation" });
        return url === undefined ? html`${text}` : html`<a rel="nofollow" href="${url}">${text}</a>`;
      },
    },
  },
  actions: {
    comment: postComment,
    editcomment: editComment,
    commentmoderation: moderation,
    removecomment: removeComments,
  },
  api: COMMENT_ROUTES,
  pagespecs: {
    comment: isCommentOn(COMMENT_FORMAT),
    comment_pending: isCommentOn(PENDING_FORMAT),
    postcomment: ({ name, argument, from, attempt }) =>
      attempt?.isComment === true && matchesGlob(resolveGlob(argument, from), name),
  },
  hooks: {
    checkconfig({ settings, warn }) {
      if (!settings.get(COMMENTS.commit))
        warn("comments_commit has no effect: comments are always committed");
    },
    pagetemplate(call) {
      publishRedirects(call);
      return addCommentVariables(call);
    },
  },
});
