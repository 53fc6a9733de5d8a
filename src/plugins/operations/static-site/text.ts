import { decodeHTML } from "entities/decode";

const TAG = /<!--|<(\/?)([a-z][\w-]*)([\s/][^<>]*)?>/gi;
const SKIPPED_TAG = /^(script|style|template|button|annotation|form)$/i;
/** Inlined pages are skipped because they have their own URLs. Controls and errors are not the author's text. */
const SKIPPED_CLASS =
  /\sclass="(?:[^"]* )?(inlinepage|archivepage|microblog|feedlink|toc|headinganchor|month-calendar|year-calendar|footnote-ref|footnote-backref|error)[ "]/;
const CREATE_LINK = /[?;]do=create&/;
const INLINE_TAG =
  /<\/?(?:a|abbr|b|bdi|cite|code|del|dfn|em|i|ins|kbd|mark|q|s|samp|small|span|strong|sub|sup|time|tt|u|var|wbr)(?:\s[^<>]*)?>/gi;
const PARAGRAPH = /<p(?:\s[^<>]*)?>(.*?)(?:<\/p>|$)/gs;

/** The first paragraph is looked for in this much HTML. */
const MAX_LEAD_LENGTH = 20_000;

function isSkipped(tag: string, attributes: string): boolean {
  if (tag === "img" || attributes.endsWith("/")) return false;
  return SKIPPED_TAG.test(tag) || SKIPPED_CLASS.test(attributes) || CREATE_LINK.test(attributes);
}

/** Removes HTML comments, and the elements that are not the page's own text. */
function removeSkippedElements(markup: string): string {
  const tags = new RegExp(TAG);
  let kept = "";
  let keptFrom = 0;
  let skipped = "";
  let depth = 0;
  for (let match = tags.exec(markup); match; match = tags.exec(markup)) {
    const [, slash, tag, attributes = ""] = match;
    if (tag === undefined) {
      const end = markup.indexOf("-->", match.index + 2);
      tags.lastIndex = end < 0 ? markup.length : end + "-->".length;
      if (depth === 0) kept += markup.slice(keptFrom, match.index);
    } else if (depth > 0) {
      if (tag === skipped) depth += slash ? -1 : 1;
    } else if (!slash && isSkipped(tag, attributes)) {
      kept += markup.slice(keptFrom, match.index);
      [skipped, depth] = [tag, 1];
    } else continue;
    keptFrom = tags.lastIndex;
  }
  return depth > 0 ? kept : kept + markup.slice(keptFrom);
}

function convertToText(markup: string): string {
  const text = decodeHTML(markup.replace(INLINE_TAG, "").replace(/<[^<>]*>/g, " "));
  return text.replace(/\s{2,}|[^\S ]/g, " ").trim();
}

/** Returns the text that a page's author wrote, on one line. */
export function extractText(body: string): string {
  return convertToText(removeSkippedElements(body));
}

function findParagraphText(markup: string): string | undefined {
  for (const [, paragraph = ""] of removeSkippedElements(markup).matchAll(PARAGRAPH)) {
    const text = convertToText(paragraph);
    if (/[\p{L}\p{N}]/u.test(text)) return text;
  }
  return undefined;
}

/** Returns the text of the first paragraph that has any, or an empty string. */
export function extractFirstParagraph(body: string): string {
  const cut = body.slice(0, MAX_LEAD_LENGTH);
  // A tag that the limit cuts in two is dropped.
  const tagStart = cut.lastIndexOf("<");
  const lead = tagStart > cut.lastIndexOf(">") ? cut.slice(0, tagStart) : cut;
  // The first paragraph nearly always has text, and then the rest need not be parsed.
  return findParagraphText(lead.split("</p>", 1)[0] ?? "") ?? findParagraphText(lead) ?? "";
}

/** Cuts text to at most `length` characters, after a word if one ends near the limit. */
export function shortenText(text: string, length: number): string {
  if (text.length <= length) return text;
  const space = text.lastIndexOf(" ", length - 1);
  const end = space > length - 30 ? space : length - 1;
  return `${text.slice(0, end).replace(/\p{Cs}$/u, "")}…`;
}
