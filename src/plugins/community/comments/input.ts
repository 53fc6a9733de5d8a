import { CORE, type PageName, type Site, type WebRequest, WikiError } from "hookwiki";
import { baseName, isMarkdown } from "hookwiki/util";
import { listComments } from "./comment.ts";
import { COMMENTS } from "./settings.ts";

const MAX_COMMENT_LENGTH = 64 * 1024;
export const MAX_LINE_LENGTH = 200;

/** A comment that is not in the repository yet. */
export interface CommentInput {
  readonly page: PageName;
  readonly format: string;
  /** Undefined for a visitor who is not signed in. */
  readonly username: string | undefined;
  readonly claimedauthor?: string | undefined;
  readonly url?: string | undefined;
  readonly subject: string;
  readonly time: number;
  readonly text: string;
  /** The last part of the name of the comment that this one answers. */
  readonly replyTo?: string | undefined;
  /** If this is an edit, the last part of the name of the comment that it replaces. */
  readonly replaces?: string | undefined;
}

/** Returns the formats that a new comment may have, with the default first. */
export function listAllowedFormats(site: Site): Site["formats"] {
  const listed = site
    .setting(COMMENTS.allowformats)
    .split(/[\s,]+/)
    .filter(Boolean);
  const isUsual = (id: string): number => Number(id === site.setting(CORE.default_pageext));
  return site.formats
    .filter(({ id, isInternal }) => !isInternal && (listed.length === 0 || listed.includes(id)))
    .sort((a, b) => isUsual(b.id) - isUsual(a.id));
}

/** Lists the formats for the form's menu. Markdown has several extensions, and is offered once. */
export function listFormatChoices(site: Site): Site["formats"] {
  const formats = listAllowedFormats(site);
  const markdown = formats.filter(({ id }) => isMarkdown({ format: id }));
  return formats
    .filter((format) => markdown.indexOf(format) < 1)
    .map((format) => (format === markdown[0] ? { ...format, longname: "Markdown" } : format));
}

function readFormat({ site, fields }: WebRequest): string {
  const requested = fields.get("type");
  const format = listAllowedFormats(site).find(({ id }) => !requested || id === requested);
  if (!format) throw new WikiError("A comment cannot have that format here.");
  return format.id;
}

function readLine({ fields }: WebRequest, field: string): string {
  const line = (fields.get(field) ?? "").replace(/[\s\p{Cc}]+/gu, " ").trim();
  if (line.length <= MAX_LINE_LENGTH) return line;
  const values = { field, limit: MAX_LINE_LENGTH };
  throw new WikiError("The field “{field}” is over the limit of {limit} characters.", values, "limit");
}

function readText({ fields }: WebRequest): string {
  const text = (fields.get("editcontent") ?? "").replace(/[^\P{Cc}\n\t]/gu, "").trimEnd();
  if (text === "") throw new WikiError("The comment is empty.");
  if (text.length <= MAX_COMMENT_LENGTH) return text;
  const values = { limit: MAX_COMMENT_LENGTH };
  throw new WikiError("The comment is over the limit of {limit} characters.", values, "limit");
}

function readClaimedName(request: WebRequest): string | undefined {
  const name = readLine(request, "author");
  if (/\S@\S/.test(name)) throw new WikiError("Give a name, not an email address: it will be public.");
  if (request.wiki.accounts.get(name.replace(/\p{Default_Ignorable_Code_Point}/gu, "").trim())) {
    throw new WikiError("“{name}” is the name of an account. Sign in, or give another name.", { name });
  }
  return name || undefined;
}

function readClaimedUrl(request: WebRequest): string | undefined {
  const typed = readLine(request, "url");
  if (typed === "") return undefined;
  const address = /^[a-z][a-z\d+-]*:/i.test(typed) ? typed : `https://${typed}`;
  // With `https://` in front, an email address would parse as a URL with a user name, so user names are refused.
  const isWebsite = /^https?:\/\//i.test(address) && URL.canParse(address) && !new URL(address).username;
  if (!isWebsite) throw new WikiError("The website must be an address such as https://example.org.");
  return address;
}

/** Returns the comment that the field `replyto` names, or undefined if that comment has been removed. */
export function findReplyTarget({ site, fields }: WebRequest, page: PageName): PageName | undefined {
  return listComments(site, page).find((comment) => baseName(comment) === fields.get("replyto"));
}

export function mayClaimAuthor({ site, account }: WebRequest): boolean {
  return !account && site.setting(COMMENTS.allowauthor);
}

export function readCommentInput(request: WebRequest, page: PageName): CommentInput {
  const answered = findReplyTarget(request, page);
  return {
    page,
    format: readFormat(request),
    username: request.account?.name,
    claimedauthor: mayClaimAuthor(request) ? readClaimedName(request) : undefined,
    url: mayClaimAuthor(request) ? readClaimedUrl(request) : undefined,
    subject: readLine(request, "subject"),
    time: Date.now(),
    text: readText(request),
    replyTo: answered && baseName(answered),
  };
}
