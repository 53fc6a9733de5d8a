import type { MarkdownIt, StateCore, StateInline, Token } from "markdown-it";
import { matchAt } from "../match.ts";
import { HOLDS_CODE } from "./classic-html.ts";

/** A placeholder, a tag or the address of a link. None of them is part of a heading's id. */
const NOT_TEXT = /\x91\d+\x92|<[^<>]*>|\]\([^()]*\)/g;
/** `[text][Heading]` or `[Heading][]`. */
const CROSS_REFERENCE = /\[([^[\]]+)\] ?\[([^[\]]*)\]/y;
const FOOTNOTE = /(\[\^[^\n[\]]+\])/;

const headingIds = new WeakMap<object, Set<string>>();

function toId(text: string): string {
  return text
    .replace(NOT_TEXT, "")
    .toLowerCase()
    .replace(/[^\w:.-]/g, "")
    .replace(/^[^a-z]+/, "");
}

/** A repeated id goes only to the first heading, where a browser would find it. */
function addHeadingIds({ tokens, env }: StateCore): void {
  const ids = new Set<string>();
  for (const [index, token] of tokens.entries()) {
    const id = token.type === "heading_open" ? toId(tokens[index + 1]?.content ?? "") : "";
    if (id === "" || ids.has(id)) continue;
    ids.add(id);
    token.attrSet("id", id);
  }
  headingIds.set(env, ids);
}

function crossReference(state: StateInline, isProbe: boolean): boolean {
  const [whole, text = "", heading] = matchAt(CROSS_REFERENCE, state.src, state.pos) ?? [];
  if (!whole || state.linkLevel > 0 || state.pos + whole.length > state.posMax) return false;
  const id = toId(heading || text);
  if (!headingIds.get(state.env)?.has(id)) return false;
  if (!isProbe) {
    state.push("link_open", "a", 1).attrSet("href", `#${id}`);
    state.push("text", "", 0).content = text;
    state.push("link_close", "a", -1);
  }
  state.pos += whole.length;
  return true;
}

/** Gives each `[^name]` in a block of HTML a token of its own, which is parsed as Markdown. */
function findFootnotesInHtml(state: StateCore): void {
  if (!state.env.footnotes) return;
  state.tokens = state.tokens.flatMap((token): Token | Token[] => {
    if (token.type !== "html_block" || HOLDS_CODE.test(token.content)) return token;
    return token.content.split(FOOTNOTE).map((content, index) => {
      const part = new state.Token(index % 2 === 0 ? "html_block" : "inline", "", 0);
      return Object.assign(part, { content, children: [] });
    });
  });
}

/** The parts of MultiMarkdown that a site's links and text depend on. */
export function multimarkdown(parser: MarkdownIt): void {
  parser.core.ruler.before("inline", "heading_ids", addHeadingIds);
  parser.core.ruler.before("inline", "footnotes_in_html", findFootnotesInHtml);
  parser.inline.ruler.after("image", "cross_reference", crossReference);
}
