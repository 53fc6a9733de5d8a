import type { MarkdownIt, StateBlock, StateInline } from "markdown-it";
import { escapeHtml } from "../html.ts";
import { readFormula } from "../wikitext/formulas.ts";
import { CODE_INDENT, indentOf, lineStart, lineText } from "./lines.ts";

/** Returns the HTML that the `math` plugin looks for and typesets. */
export function markMath(tex: string, kind: "inline" | "display"): string {
  return `<span class="math ${kind}">${escapeHtml(tex.trim())}</span>`;
}

function inlineMath(state: StateInline, isProbe: boolean): boolean {
  const first = state.src[state.pos];
  const formula = first === "$" || first === "\\" ? readFormula(state.src, state.pos) : undefined;
  if (!formula || formula.end > state.posMax) return false;
  state.pos = formula.end;
  if (!isProbe) state.push("html_inline", "", 0).content = markMath(formula.tex, formula.kind);
  return true;
}

/** In a display formula, a line that starts with `-` or `=` is still maths. */
function blockMath(state: StateBlock, start: number, end: number, isProbe: boolean): boolean {
  const from = lineStart(state, start);
  const isOpener = state.src.startsWith("$$", from) || state.src.startsWith("\\begin{", from);
  const formula = isOpener && indentOf(state, start) < CODE_INDENT ? readFormula(state.src, from) : undefined;
  if (!formula) return false;
  const lines = [lineText(state, start)];
  for (let line = start + 1; (state.eMarks[line - 1] ?? formula.end) < formula.end; line++) {
    if (line >= end || state.isEmpty(line) || indentOf(state, line) < 0) return false;
    lines.push(lineText(state, line));
  }
  // The formula is read again without the `>` marks of the block quotes around it.
  const text = lines.join("\n").trimEnd();
  const whole = readFormula(text, 0);
  if (whole?.end !== text.length) return false;
  if (isProbe) return true;
  state.line = start + lines.length;
  state.push("html_block", "", 0).content = `<p>${markMath(whole.tex, "display")}</p>\n`;
  return true;
}

export function math(parser: MarkdownIt): void {
  parser.inline.ruler.before("escape", "math", inlineMath);
  parser.block.ruler.after("fence", "math", blockMath, { alt: ["paragraph"] });
}
