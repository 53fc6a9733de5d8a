import { Html, html, type PageName, type Variables, type WebRequest, type Wiki, WikiError } from "hookwiki";
import { buildPager, listAdminTabs } from "hookwiki/util";
import { COMMENTER, findCommentedPage, getCommentAnchor, UNTITLED } from "./comment.ts";
import { buildCommentFile } from "./file.ts";
import type { CommentInput } from "./input.ts";

export const CARDS_PER_PAGE = 50;

/** The sanitiser allows form controls. Inside the moderator's form, they would be submitted with it. */
function removeFormControls({ markup }: Html): Html {
  return new Html(markup.replace(/<\/?(form|input|button|select|textarea)(?=[\s/>])[^>]*>/gi, ""));
}

/** Returns the variables of the partial `comment-card`. */
export async function buildCard(wiki: Wiki, input: CommentInput): Promise<Variables> {
  const { site } = wiki;
  // Render an edit as a new comment, because the comment that it replaces may have been removed.
  const asNew = { ...input, replaces: undefined };
  return {
    subject: input.subject,
    author: input.username ?? input.claimedauthor ?? site.t("Anonymous"),
    authorurl: input.url,
    is_visitor: input.username === undefined,
    ctime: site.displayTime(input.time),
    content: removeFormControls(await wiki.preview(buildCommentFile(site, asNew))),
  };
}

/** A comment that cannot be rendered shows its error, so that it can still be removed. */
async function renderComment(wiki: Wiki, name: PageName): Promise<Html> {
  try {
    return (await wiki.dynamicPage().include(name)).content;
  } catch (error) {
    if (!(error instanceof WikiError) || error.kind === "limit") throw error;
    return html`<p class="error">${wiki.site.t(error.text, error.values)}</p>`;
  }
}

/** Like `buildCard`, for a comment that is in the repository. */
export async function buildPublishedCard({ wiki, site }: WebRequest, name: PageName): Promise<Variables> {
  const parent = findCommentedPage(site, name);
  const commenter = site.fact(name, COMMENTER);
  const content = await renderComment(wiki, name);
  return {
    name,
    subject: site.fact(name, UNTITLED) ? "" : site.title(name),
    author: commenter?.commentauthor,
    is_visitor: !commenter?.commentuser,
    ctime: site.displayTime(site.created(name)),
    content: removeFormControls(content),
    pagetitle: parent && site.title(parent),
    pageurl: parent && `${wiki.pageUrl(parent)}#${getCommentAnchor(name)}`,
  };
}

/** Returns the variables for one page of an administrator's list. `query` is added to the links to its other pages. */
export function buildListVariables(
  request: WebRequest,
  comments: Variables[],
  total: number,
  query?: Record<string, string>,
): Variables {
  const pager = buildPager(request, { total, size: CARDS_PER_PAGE, query });
  return { tabs: listAdminTabs(request), sid: request.sid, comments, total, ...pager };
}
