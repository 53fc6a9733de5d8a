import { defineQuery, html, type PageName, type Site, type ViewCall } from "hookwiki";
import { getOrCreate, outputUrl, ownValue, relativeUrl } from "hookwiki/util";
import { COMMENT_FORMAT, COMMENTER, findCommentedPage, getCommentAnchor } from "./comment.ts";
import { showsComments } from "./settings.ts";

type Mention = { readonly comment: PageName; readonly parent: PageName };

const ALL_MENTIONS = defineQuery("comments.all-mentions", (site) => {
  const mentions = new Map<PageName, Mention[]>();
  for (const comment of site.holders(COMMENTER)) {
    const targets = new Set(site.links(comment).flatMap(({ target }) => target ?? []));
    const parent =
      targets.size > 0 && site.file(comment)?.format === COMMENT_FORMAT && findCommentedPage(site, comment);
    if (!parent || !showsComments(site, parent)) continue;
    for (const target of targets) getOrCreate(mentions, target, () => []).push({ comment, parent });
  }
  return Object.fromEntries(mentions);
});

/** The comments that link to one page. With a query per page, a new comment re-renders only the pages it links to. */
const MENTIONS = defineQuery(
  "comments.mentions",
  (site, name) => ownValue(site.ask(ALL_MENTIONS), name) ?? [],
);

export const BACKLINK_QUERIES = [ALL_MENTIONS, MENTIONS];

function renderRedirect(site: Site, { comment, parent }: Mention): string {
  const getUrl = (name: PageName): string => outputUrl(site.outputPath(name), site.layout);
  const url = `${relativeUrl(getUrl(comment), getUrl(parent))}#${getCommentAnchor(comment)}`;
  const title = site.t("a comment on {page}", { page: site.title(parent) });
  return html`<!DOCTYPE html>
<html lang="${site.language}">
<meta charset="utf-8">
<meta name="robots" content="noindex">
<meta http-equiv="refresh" content="0; URL=${url}">
<title>${title}</title>
<a href="${url}">${title}</a>
</html>
`.markup;
}

/**
 * A backlink to a comment has the same URL as in ikiwiki, although ikiwiki publishes no file at that URL. This function
 * publishes a redirect from there to the comment.
 */
export function publishRedirects({ page, subject, view, variables, uses }: ViewCall): void {
  if (view !== "page" || variables.dynamic || !uses("backlinks")) return;
  const { site } = page;
  for (const mention of site.ask(MENTIONS, subject)) {
    page.emit(site.outputPath(mention.comment), renderRedirect(site, mention));
  }
}
