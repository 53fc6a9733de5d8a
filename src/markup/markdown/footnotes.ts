import type { Env, MarkdownIt, StateBlock, StateCore, StateInline, Token } from "markdown-it";
import { indentOf, lineStart } from "./lines.ts";

interface Note {
  readonly body: Token[];
  /** Assigned when the footnote is first referred to. */
  number?: number;
}

interface Notes {
  readonly byLabel: Map<string, Note>;
  readonly cited: Note[];
}

const notesOf = new WeakMap<Env, Notes>();
const REFERENCE = /\[\^([^\n[\]]+)\]/y;
const DEFINITION = /\[\^([^\n[\]]+)\]:[ \t]*/y;
/** Lines that are indented this much continue a footnote. */
const NOTE_INDENT = 4;

/** Ids start with a prefix for each page, because several pages may be shown in one document. */
function idOf(env: Env, number: number): string {
  return `${env.footnotePrefix ?? ""}${number}`;
}

function definition(state: StateBlock, start: number, end: number, isProbe: boolean): boolean {
  DEFINITION.lastIndex = lineStart(state, start);
  const label = indentOf(state, start) < NOTE_INDENT ? DEFINITION.exec(state.src)?.[1] : undefined;
  if (label === undefined || isProbe) return label !== undefined;

  state.env.footnotes = true;
  state.push("footnote_reference_open", "", 1).meta = { label };
  const saved = [state.bMarks, state.tShift, state.sCount].map((lines) => ({
    lines,
    value: lines[start] ?? 0,
  }));
  // The text after the label is parsed as the first line of an indented block.
  state.blkIndent += NOTE_INDENT;
  state.bMarks[start] = DEFINITION.lastIndex;
  state.tShift[start] = 0;
  state.sCount[start] = state.blkIndent;
  state.md.block.tokenize(state, start, end);
  state.blkIndent -= NOTE_INDENT;
  for (const { lines, value } of saved) lines[start] = value;
  state.push("footnote_reference_close", "", -1);
  return true;
}

function findDefinitions(state: StateCore): void {
  if (!state.env.footnotes) return;
  const byLabel = new Map<string, Note>();
  for (const token of state.tokens) {
    if (token.type === "footnote_reference_open") byLabel.set(String(token.meta?.label), { body: [] });
  }
  notesOf.set(state.env, { byLabel, cited: [] });
}

function reference(state: StateInline, isProbe: boolean): boolean {
  const notes = state.src[state.pos] === "[" ? notesOf.get(state.env) : undefined;
  if (!notes) return false;
  REFERENCE.lastIndex = state.pos;
  const note = notes.byLabel.get(REFERENCE.exec(state.src)?.[1] ?? "");
  if (!note || REFERENCE.lastIndex > state.posMax) return false;
  state.pos = REFERENCE.lastIndex;
  if (isProbe) return true;

  const isFirst = note.number === undefined;
  note.number ??= notes.cited.push(note);
  const id = idOf(state.env, note.number);
  const link = `<a href="#fn:${id}" rel="footnote">${note.number}</a>`;
  state.push("html_inline", "", 0).content = isFirst
    ? `<sup id="fnref:${id}">${link}</sup>`
    : `<sup>${link}</sup>`;
  return true;
}

function moveNotesToEnd(state: StateCore): void {
  const notes = notesOf.get(state.env);
  if (!notes) return;
  const page: Token[] = [];
  const targets = [page];
  for (const token of state.tokens) {
    if (token.type === "footnote_reference_open") {
      targets.push(notes.byLabel.get(String(token.meta?.label))?.body ?? []);
    } else if (token.type === "footnote_reference_close") targets.pop();
    else targets.at(-1)?.push(token);
  }
  state.tokens = page;
  if (notes.cited.length === 0) return;

  const markup = (content: string) => Object.assign(new state.Token("html_inline", "", 0), { content });
  page.push(markup('<div class="footnotes">\n<hr />\n<ol>\n'));
  for (const [index, { body }] of notes.cited.entries()) {
    const id = idOf(state.env, index + 1);
    const back = markup(` <a href="#fnref:${id}" rev="footnote">\u21a9\ufe0e</a>`);
    body.splice(body.at(-1)?.type === "paragraph_close" ? -1 : body.length, 0, back);
    page.push(markup(`<li id="fn:${id}">`));
    for (const token of body) page.push(token);
    page.push(markup("</li>\n"));
  }
  page.push(markup("</ol>\n</div>\n"));
}

/** Replaces markdown-it-footnote, which takes quadratic time, refuses a space in a name, and writes other markup than ikiwiki. */
export function footnotes(parser: MarkdownIt): void {
  parser.block.ruler.before("reference", "footnote_def", definition, { alt: ["paragraph", "reference"] });
  parser.core.ruler.before("inline", "footnote_definitions", findDefinitions);
  parser.inline.ruler.after("image", "footnote_ref", reference);
  parser.core.ruler.after("inline", "footnote_tail", moveNotesToEnd);
}
