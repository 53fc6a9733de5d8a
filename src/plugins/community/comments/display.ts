import {
  CORE,
  type Html,
  html,
  type Page,
  type PageName,
  pageOutputPath,
  type Site,
  type ViewCall,
} from "hookwiki";
import {
  addFeedLinks,
  baseName,
  getDisplayName,
  publishFeeds,
  renderItems,
  setLazyVariable,
} from "hookwiki/util";
import { COMMENTER, EDITED, findCommentedPage, getCommentAnchor, listComments, UNTITLED } from "./comment.ts";
import { COMMENTS, showsComments, takesComments } from "./settings.ts";
import { buildThreads, findAnsweredComment, type Thread } from "./threads.ts";

/** Without `usedirs` a page has no folder for a named feed, so the comments' feed is numbered, as in `page.rss2`. */
const chooseFeedStem = (site: Site): string | undefined => (site.layout.usedirs ? "comments" : undefined);

/** Replies are put in a `blockquote`, so that they are indented with a site's own template and stylesheet too. */
async function renderThreads(page: Page, threads: readonly Thread[]): Promise<Html> {
  const parts: Html[] = [];
  const waiting: PageName[] = [];
  for (const thread of threads) {
    const { comment, replies } = thread;
    waiting.push(comment);
    if (replies.length === 0 && thread !== threads.at(-1)) continue;
    parts.push(await renderItems(page, waiting.splice(0), { view: "comment" }));
    if (replies.length > 0) {
      parts.push(
        html`<blockquote class="comment-replies" role="none">\n${await renderThreads(page, replies)}</blockquote>\n`,
      );
    }
  }
  return html`${parts}`;
}

async function renderComments(page: Page, items: readonly PageName[]): Promise<Html> {
  // The result must not be empty, because templates would then hide the link to add a comment.
  if (items.length === 0) return html`\n`;
  const formats = (["rss", "atom"] as const).filter((format) => page.site.publicSetting(format));
  const stem = chooseFeedStem(page.site);
  const feeds = await publishFeeds(page, { formats, items, stem, key: "comments" });
  if (feeds && page.site.setting(CORE.from_ikiwiki)) addFeedLinks(page, feeds);
  const buttons = feeds && (await page.view("feedlink", feeds));
  return html`${buttons}${await renderThreads(page, buildThreads(page.site, items))}`;
}

/** Adds the reply and edit links. A comment has them only on the page that it was posted on. */
function addCommentLinks({ page, subject, variables }: ViewCall, parent: PageName): void {
  const { site } = page;
  const answered = findAnsweredComment(site, subject);
  const reply = { do: "comment", page: parent, replyto: baseName(subject) };
  Object.assign(variables, {
    answeredauthor: answered && site.fact(answered, COMMENTER)?.commentauthor,
    answeredurl: answered && `#${getCommentAnchor(answered)}`,
    replyurl: takesComments(site, parent) ? site.actionUrl(reply) : undefined,
    editcommenturl: variables.commentuser && site.actionUrl({ do: "editcomment", comment: subject }),
    has_usermenu: site.isEnabled("usermenu"),
  });
}

/** Adds the variables of a view whose subject is a comment. */
function addCommenterVariables(call: ViewCall): void {
  const { page, subject, view, variables } = call;
  const commenter = page.site.fact(subject, COMMENTER);
  if (!commenter) return;
  const parent = findCommentedPage(page.site, subject);
  const commentid = getCommentAnchor(subject);
  Object.assign(variables, commenter, { commentid, pageurl: parent && `${page.url(parent)}#${commentid}` });
  variables.display_name = commenter.commentuser && getDisplayName(page.site, commenter.commentuser);
  variables.is_edited = page.site.fact(subject, EDITED);
  if (view === "comment" && parent === page.name) addCommentLinks(call, parent);
  if (view === "comment" && page.site.fact(subject, UNTITLED)) variables.title = "";
  if (page.site.setting(COMMENTS.allowauthor)) return;
  Object.assign(variables, { author: commenter.commentauthor, authorurl: commenter.commentauthorurl });
}

/** The comments' feeds are published if the page's template uses any of these. */
const PAGE_VARIABLES = ["comments", "commentslink", "addcommenturl"];

export async function addCommentVariables(call: ViewCall): Promise<void> {
  const { page, subject, view, variables, uses } = call;
  const { site } = page;
  if (site.file(subject)?.kind === "internal") return addCommenterVariables(call);
  if (variables.dynamic) return;

  const setVariable = (name: string, compute: () => string | Html | undefined): void =>
    setLazyVariable(variables, name, () => (showsComments(site, subject) ? compute() : undefined));
  const buildAddUrl = (): string | undefined =>
    takesComments(site, subject) ? site.actionUrl({ do: "comment", page: subject }) : undefined;
  setVariable("addcommenturl", buildAddUrl);
  setVariable("commentslink", () => {
    const [count, addUrl] = [listComments(site, subject).length, buildAddUrl()];
    if (count === 0)
      return addUrl ? html`<a rel="nofollow" href="${addUrl}">${site.t("Comment")}</a>` : undefined;
    return html`<a href="${page.url(subject)}#comments">${site.tn("{count} comment", "{count} comments", count)}</a>`;
  });
  setVariable("commentsurl", () => `${site.absoluteUrl(site.outputPath(subject))}#comments`);
  setVariable("atomcommentsurl", () => {
    const stem = chooseFeedStem(site);
    if (!stem || listComments(site, subject).length === 0) return undefined;
    return site.absoluteUrl(pageOutputPath(subject, site.layout, "atom", stem));
  });

  if (view !== "page" || subject !== page.name || !PAGE_VARIABLES.some(uses) || !showsComments(site, subject))
    return;
  const items = listComments(site, subject);
  // A moved site's pages keep the words and headings that they had.
  variables.has_comments_heading = !site.setting(CORE.from_ikiwiki);
  variables.has_no_comments = variables.has_comments_heading && items.length === 0;
  if (items.length > 0 || variables.addcommenturl) variables.comments = await renderComments(page, items);
}
