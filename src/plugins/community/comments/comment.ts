import { createHash } from "node:crypto";
import { decodeHTMLStrict } from "entities/decode";
import {
  CORE,
  type Directive,
  defineFact,
  type PageName,
  type Params,
  type ScannedPage,
  type Site,
  WikiError,
  type WikiFile,
} from "hookwiki";
import { baseName, getParentFolder, isSafeUrl, parseWikiText, requireDate, tryPageName } from "hookwiki/util";
import { COMMENTS } from "./settings.ts";
import { REPLY_TO } from "./threads.ts";

export const COMMENT_FORMAT = "_comment";
export const PENDING_FORMAT = "_comment_pending";

export type Commenter = {
  readonly commentauthor: string;
  readonly commentauthorurl?: string;
  readonly commentuser?: string;
  readonly commentopenid?: string;
  readonly commentip?: string;
  readonly commentauthoravatar?: string;
};

/** A comment's author, as view variables. It is a fact because a directive in the comment could change a field. */
export const COMMENTER = defineFact<Commenter>("comments.commenter");

/** True if the subject is empty. Lists and feeds need a title, so they use the comment's name. */
export const UNTITLED = defineFact<boolean>("comments.untitled");

/** True if the author has changed the comment since posting it. */
export const EDITED = defineFact<boolean>("comments.edited");

/** The anchor is the same as in ikiwiki, so that old links to comments keep working. */
export function getCommentAnchor(comment: PageName): string {
  return `comment-${createHash("md5").update(comment).digest("hex")}`;
}

export function findCommentedPage(site: Site, comment: PageName): PageName | undefined {
  // The folder's name may differ from the page's in case or in escaping.
  return site.file(getParentFolder(comment))?.name ?? tryPageName(getParentFolder(comment));
}

export function requireComment(site: Site, name: string): WikiFile {
  const file = site.file(name);
  if (file?.format !== COMMENT_FORMAT) throw new WikiError("That comment no longer exists.", {}, "missing");
  return file;
}

const parseCommentNumber = (comment: PageName): number => Number(/\d{1,9}/.exec(baseName(comment))?.[0] ?? 0);

/** Returns the comments on a page, oldest first. */
export function listComments(site: Site, name: PageName): PageName[] {
  return site
    .children(name)
    .filter(({ format }) => format === COMMENT_FORMAT)
    .map((file) => file.name)
    .sort((a, b) => site.created(a) - site.created(b) || parseCommentNumber(a) - parseCommentNumber(b));
}

/** Quotes are stored as `&quot;` in a parameter, and as `\"` in the content. */
function readParam(params: Params, key: string): string | undefined {
  const value = params.get(key);
  return value?.includes("&") ? decodeHTMLStrict(value) : value;
}

function readBody(site: Site, params: Params) {
  const options = {
    format: params.get("format") || site.setting(CORE.default_pageext),
    directives: site.setting(COMMENTS.allowdirectives),
  };
  return { text: params.required("content").replaceAll('\\"', '"'), options };
}

/** Returns a published comment as its author typed it. */
export async function readStoredComment(site: Site, name: PageName) {
  const [node] = parseWikiText(await site.text(name));
  const params = node?.type === "directive" ? node.params : undefined;
  const body = params && readBody(site, params);
  return {
    format: body?.options.format ?? site.setting(CORE.default_pageext),
    subject: (params && readParam(params, "subject")) ?? "",
    time: site.created(name),
    text: body?.text.trimEnd() ?? "",
    replyTo: site.fact(name, REPLY_TO),
  };
}

/** ikiwiki stores an address as it was typed. A browser would read `example.org` or `kim@example.org` as a path. */
function addMissingScheme(address: string): string {
  if (/^[\w.+-]+@[\w.-]+$/.test(address)) return `mailto:${address}`;
  return /^[\w-]+\.[\w.-]+(?:\/|$)/.test(address) ? `http://${address}` : address;
}

const blankIfUnsafe = (url = ""): string => (isSafeUrl(url) ? url : "");

function readCommenter(site: Site, params: Params): Commenter {
  const user = readParam(params, "username");
  const commentauthoravatar = blankIfUnsafe(readParam(params, "avatar"));
  const claim = (key: string) => (site.setting(COMMENTS.allowauthor) ? readParam(params, key) : undefined);
  const claimedUrl = blankIfUnsafe(addMissingScheme(claim("url") ?? ""));
  if (user) {
    const ownUrl = site.setting(CORE.from_ikiwiki) && claimedUrl;
    const commentopenid = /^https?:\/\//.test(user) ? user : undefined;
    return {
      commentuser: user,
      commentopenid,
      commentauthor: readParam(params, "nickname") || user.replace(/^https?:\/\/|\/$/g, ""),
      commentauthorurl: ownUrl || (commentopenid ?? site.actionUrl({ do: "goto", page: user })),
      commentauthoravatar,
    };
  }
  return {
    commentauthor: claim("claimedauthor") || site.t("Anonymous"),
    commentauthorurl: claimedUrl,
    commentip: params.get("ip"),
    commentauthoravatar,
  };
}

function setDate(page: ScannedPage, text: string): void {
  try {
    const { time, ambiguity } = requireDate(page.site, text);
    page.setTime("created", time);
    if (ambiguity) page.warn(ambiguity);
  } catch (error) {
    // If the date is invalid, the comment is shown with the date of its commit.
    if (!(error instanceof WikiError)) throw error;
    page.warn(error);
  }
}

/** Adds the fields that `meta` would add to a page, for feeds, lists and PageSpecs. */
function addCommentFields(page: ScannedPage, params: Params, commenter: Commenter): void {
  const { site, name } = page;
  const parent = findCommentedPage(site, name);
  const fields = {
    title: readParam(params, "subject"),
    author: commenter.commentauthor,
    authorurl: commenter.commentauthorurl,
    permalink: parent && `${site.absoluteUrl(site.outputPath(parent))}#${getCommentAnchor(name)}`,
  };
  for (const [key, value] of Object.entries(fields)) {
    if (value) page.addField(key, value);
  }
  if (fields.title === "") page.setFact(UNTITLED, true);
  const replyTo = readParam(params, "replyto");
  if (replyTo) page.setFact(REPLY_TO, replyTo);
  if (params.get("edited")) page.setFact(EDITED, true);
  const date = params.get("date");
  if (date !== undefined) setDate(page, date);
}

export const commentDirective: Directive = {
  params: "content format subject date username nickname ip claimedauthor url avatar replyto edited".split(
    " ",
  ),
  async scan({ params, page }) {
    const isComment = page.file.format === COMMENT_FORMAT || page.file.format === PENDING_FORMAT;
    // Only the first (outer) directive sets the author, so a directive in the comment's text cannot change it.
    const commenter = isComment && !page.fact(COMMENTER) && readCommenter(page.site, params);
    if (commenter) page.setFact(COMMENTER, commenter);
    const { text, options } = readBody(page.site, params);
    await page.scan(text, options);
    if (commenter) addCommentFields(page, params, commenter);
  },
  async render({ params, page }) {
    const { text, options } = readBody(page.site, params);
    return page.seal(await page.render(text, options));
  },
};
