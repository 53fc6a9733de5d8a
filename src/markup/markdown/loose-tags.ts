import type { MarkdownIt, StateInline } from "markdown-it";

// As in a browser, a quote counts only at the start of a value. No part passes a `<`, so the time is linear.
const VALUE_START = String.raw`=(?:\s*"[^"<>]*"|\s*'[^'<>]*'|(?!\s*["']))`;
const LOOSE_TAG = new RegExp(String.raw`<[a-z][a-z\d]*\s+[a-z-]+\s*(?:${VALUE_START}[^=<>]*){1,50}>`, "iy");

function looseTag(state: StateInline, isProbe: boolean): boolean {
  if (state.src[state.pos] !== "<") return false;
  LOOSE_TAG.lastIndex = state.pos;
  const [tag] = LOOSE_TAG.exec(state.src) ?? [];
  if (tag === undefined || state.pos + tag.length > state.posMax) return false;
  if (!isProbe) state.push("html_inline", "", 0).content = tag;
  state.pos += tag.length;
  return true;
}

/** CommonMark shows a tag with faulty attributes as text, such as `<a href=/?a=b>`. Browsers and ikiwiki take it. */
export function looseTags(parser: MarkdownIt): void {
  parser.inline.ruler.after("html_inline", "loose_tag", looseTag);
}
