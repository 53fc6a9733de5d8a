import type { MarkdownIt, StateCore, StateInline } from "markdown-it";

/** The characters at which another inline rule may start. A line break between two words is plain text. */
const SPECIAL = /[$&*<[\\\]^_`~]|!(?=\[)|:(?=\/\/)|\n(?:(?<= \n)|(?=[ \t]))/g;

function text(state: StateInline, isProbe: boolean): boolean {
  SPECIAL.lastIndex = state.pos;
  const end = SPECIAL.test(state.src) ? Math.min(SPECIAL.lastIndex - 1, state.posMax) : state.posMax;
  if (end === state.pos) return false;
  if (!isProbe) state.pending += state.src.slice(state.pos, end);
  state.pos = end;
  return true;
}

/** A paragraph that is only plain text skips the inline parser. */
function parseInlines({ tokens, md, env, Token }: StateCore): void {
  for (const token of tokens) {
    if (token.type !== "inline" || !token.children) continue;
    SPECIAL.lastIndex = 0;
    if (SPECIAL.test(token.content)) md.inline.parse(token.content, md, env, token.children);
    else token.children.push(Object.assign(new Token("text", "", 0), { content: token.content }));
  }
}

/**
 * The stock rule for plain text stops at every line break and at any punctuation that a plugin might want.
 * Stopping only where our rules start gives the same HTML from far fewer tokens.
 */
export function longTextRuns(parser: MarkdownIt): void {
  parser.inline.ruler.at("text", text);
  parser.core.ruler.at("inline", parseInlines);
}
