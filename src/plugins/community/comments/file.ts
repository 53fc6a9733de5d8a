import { createHash } from "node:crypto";
import { type PageName, pageName, type Site, type SourcePath } from "hookwiki";
import { chooseFilePath, formatIsoDate } from "hookwiki/util";
import { COMMENT_FORMAT, listComments, requireComment } from "./comment.ts";
import type { CommentInput } from "./input.ts";
import { COMMENTS } from "./settings.ts";

const quote = (value: string): string => `"${value.replaceAll("&", "&amp;").replaceAll('"', "&quot;")}"`;

/** Returns the comment in ikiwiki's format. Every quote mark is escaped, so typed text cannot end its parameter. */
export function formatComment(input: CommentInput): string {
  const { format, username, claimedauthor, url, subject, time, text, replyTo, replaces } = input;
  const [date, edited] = [formatIsoDate(time), replaces && formatIsoDate(Date.now())];
  const values = { username, claimedauthor, url, subject, date, edited, replyto: replyTo };
  const params = Object.entries(values).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}=${quote(value)}\n`,
  );
  const content = text.replaceAll('"', '\\"');
  return `[[!comment format=${format}\n${params.join("")} content="""\n${content}\n"""]]\n`;
}

export function buildCommentPath(site: Site, page: PageName, suffix: string): SourcePath {
  return chooseFilePath(site, `${page}/${site.setting(COMMENTS.pagename)}${suffix}.${COMMENT_FORMAT}`);
}

/** The name includes a hash, because two comments can get the same number, here or in another clone. */
export function buildCommentFile(
  site: Site,
  input: CommentInput,
): { name: PageName; path: SourcePath; content: string } {
  const content = formatComment(input);
  if (input.replaces) {
    const { name, path } = requireComment(site, `${input.page}/${input.replaces}`);
    return { name, path, content };
  }
  const number = listComments(site, input.page).length + 1;
  const hash = createHash("md5").update(content).digest("hex");
  const path = buildCommentPath(site, input.page, `${number}_${hash}`);
  return { name: pageName(path.slice(0, path.lastIndexOf("."))), path, content };
}
