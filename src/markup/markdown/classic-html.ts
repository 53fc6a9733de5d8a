import type { MarkdownIt, StateBlock } from "markdown-it";
import { indentOf, lineText } from "./lines.ts";

type BlockRule = (state: StateBlock, start: number, end: number, isProbe: boolean) => boolean;

const CODE_INDENT = 4;
/** CommonMark already ends these kinds of HTML block at their closing marks. */
const SELF_ENDING = /^<(?:[!?]|(?:pre|script|style|textarea)\b)/i;
const COMMENT_THEN_TEXT = /^<!--[^>]*-->\s*[^\s<]/;
const LONE_TAG = /^<[^<>]*>\s*$/;
/** The start and end marks of comments, and of the elements whose content is not Markdown. */
const EDGE =
  /<!--|-->|<\/?(?:address|blockquote|center|d[dlt]|div|form|h[1-6]|iframe|li|object|[ou]l|p|pre|script|style|table|textarea|t[dhr])(?![\w-])/gi;
/** Elements that are always closed, unlike `<p>` or `<li>`, so their block can safely continue past a blank line. */
const CONTAINER_EDGE = /<\/?(?:blockquote|center|div|[dou]l|form|table)(?![\w-])/gi;
const HOLDS_MARKDOWN = / markdown="1"/;
const HOLDS_CODE = /<(?:code|pre|script|style|textarea)\b/i;

function depthAfter(text: string, edges: RegExp, before: number): number {
  let depth = before;
  for (const [edge] of text.matchAll(edges)) {
    depth = edge === "-->" || edge.startsWith("</") ? Math.max(0, depth - 1) : depth + 1;
  }
  return depth;
}

/** Returns the line after the HTML that starts at `start`. */
function endOfHtml(state: StateBlock, start: number, end: number, htmlBlock: BlockRule): number {
  let [depth, containers, after] = [0, 0, start];
  let isInTag = false;
  for (let line = start; line < end && indentOf(state, line) >= 0; line = state.skipEmptyLines(after)) {
    const text = lineText(state, line);
    const looksLikeHtml = indentOf(state, line) >= CODE_INDENT || htmlBlock(state, line, end, true);
    // An element that asks for Markdown gets indented code, unless it is inside another and the line is a tag.
    const isInRawHtml = HOLDS_MARKDOWN.test(line > start ? lineText(state, after - 1) : "")
      ? containers > 1 && indentOf(state, line) >= CODE_INDENT && text.startsWith("<")
      : containers > 0;
    const goesOn =
      line === after
        ? looksLikeHtml || depth > 0 || isInTag || /^<.*>\s*$/.test(text)
        : looksLikeHtml && isInRawHtml;
    if (!goesOn) break;
    depth = depthAfter(text, EDGE, depth);
    containers = depthAfter(text, CONTAINER_EDGE, containers);
    if (/[<>]/.test(text)) isInTag = text.lastIndexOf("<") > text.lastIndexOf(">");
    after = line + 1;
  }
  return after;
}

/** ikiwiki makes the Markdown links and images in a block of HTML that is indented or is left open. */
function hasMarkdownLinks(html: string, isIndented: boolean): boolean {
  return html.includes("](") && !HOLDS_CODE.test(html) && (isIndented || depthAfter(html, EDGE, 0) > 0);
}

/** markdown-it does not export its rules. This disables the rule, and sees which function leaves the list. */
function blockRule({ block: { ruler } }: MarkdownIt, name: string): BlockRule {
  const all = ruler.getRules("");
  ruler.disable(name);
  const others = ruler.getRules("");
  ruler.enable(name);
  const rule = all.find((candidate) => !others.includes(candidate));
  if (!rule) throw new Error(`Markdown has no rule ${name}`);
  return rule;
}

/**
 * In CommonMark, a block of HTML ends at a blank line, and only there. In ikiwiki it ends with its element:
 * indented HTML after a blank line is not code, and Markdown goes on straight after the closing tag. A tag
 * such as `<img>` or `<a>` above a line of text only starts a paragraph.
 */
export function classicHtml(parser: MarkdownIt): void {
  const htmlBlock = blockRule(parser, "html_block");
  const classicBlock: BlockRule = (state, start, end, isProbe) => {
    if (isProbe) return htmlBlock(state, start, end, true);
    const text = lineText(state, start);
    if (!text.startsWith("<") || COMMENT_THEN_TEXT.test(text)) return false;
    if (SELF_ENDING.test(text)) return htmlBlock(state, start, end, false);
    // In silent mode the parser asks whether this line interrupts a paragraph. Only block tags do.
    const isBlock = htmlBlock(state, start, end, true);
    if (!isBlock && !LONE_TAG.test(text)) return false;
    const after = Math.max(start + 1, endOfHtml(state, start, end, htmlBlock));
    const isAboveText = after < end && !state.isEmpty(after) && indentOf(state, after) >= 0;
    if (!isBlock) return !isAboveText && htmlBlock(state, start, end, false);
    state.line = after;
    const content = state.getLines(start, after, state.blkIndent, true);
    const type = hasMarkdownLinks(content, indentOf(state, start) > 0) ? "inline" : "html_block";
    Object.assign(state.push(type, "", 0), { content, map: [start, after], children: [] });
    return true;
  };
  parser.block.ruler.at("html_block", classicBlock, { alt: ["paragraph", "reference", "blockquote"] });
}
