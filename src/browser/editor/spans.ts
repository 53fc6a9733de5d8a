// A span is text between two marks, such as `**bold**` or a link. The edits here keep such marks in pairs.
import { syntaxTree } from "@codemirror/language";
import type { EditorState } from "@codemirror/state";
import type { SyntaxNode } from "@lezer/common";
import { siteOptions } from "./site.ts";

export interface TextRange {
  readonly from: number;
  readonly to: number;
}

export interface Span extends TextRange {
  /** The name of its node in the syntax tree. */
  readonly name: string;
  /** What is between the marks. */
  readonly text: TextRange;
}

/** Markdown ignores the marks of these spans if there is a space just inside the marks. */
const EMPHASIS = /^(Emphasis|StrongEmphasis|Strikethrough)$/;

function findText(state: EditorState, node: SyntaxNode): TextRange | undefined {
  if (node.name === "WikiLink") {
    const [from, to] = [node.from + 2, node.to - 2];
    const bar = state.sliceDoc(from, to).indexOf("|");
    if (bar < 0) return { from, to };
    return state.facet(siteOptions).isTargetFirst ? { from: from + bar + 1, to } : { from, to: from + bar };
  }
  const [open, close] =
    node.name === "Link"
      ? node.getChildren("LinkMark")
      : EMPHASIS.test(node.name) || node.name === "InlineCode"
        ? [node.firstChild, node.lastChild]
        : [];
  // `[text]` alone is usually not a link.
  if (!open || !close || (node.name === "Link" && close.to === node.to)) return undefined;
  return open.to < close.from ? { from: open.to, to: close.from } : undefined;
}

export function readSpan(state: EditorState, node: SyntaxNode): Span | undefined {
  const text = findText(state, node);
  return text && { name: node.name, from: node.from, to: node.to, text };
}

/** Returns the spans that touch a range, outer ones before those inside them. */
export function listSpans(state: EditorState, from: number, to = from): Span[] {
  const spans: Span[] = [];
  syntaxTree(state).iterate({
    from,
    to,
    enter({ node }) {
      const span = readSpan(state, node);
      if (span) spans.push(span);
    },
  });
  return spans;
}

export const contains = (outer: TextRange, { from, to }: TextRange): boolean =>
  outer.from <= from && to <= outer.to;

export const listMarks = ({ from, to, text }: Span): [TextRange, TextRange] => [
  { from, to: text.from },
  { from: text.to, to },
];

/** Some text, or one of a span's marks. */
interface Piece {
  readonly text: string;
  readonly span?: Span;
  readonly side?: "open" | "close";
}

const CURSOR: Piece = { text: "" };

const splitAtSpaces = (text: string): Piece[] => (text.match(/\s+|\S+/g) ?? []).map((text) => ({ text }));

/** Moves opening or closing marks inwards past any spaces, and drops pairs of marks with no text between them. */
function tightenMarks(pieces: readonly Piece[], side: Piece["side"]): Piece[] {
  const result: Piece[] = [];
  for (const piece of pieces) {
    if (!piece.span || piece.side !== side) {
      result.push(piece);
      continue;
    }
    const isEmphasis = EMPHASIS.test(piece.span.name);
    const last = result.findLastIndex(({ text }) => (isEmphasis ? text.trim() : text));
    if (result[last]?.span === piece.span) result.splice(last, 1);
    else if (result.slice(last + 1).some(({ text }) => text)) result.splice(last + 1, 0, piece);
    else result.push(piece);
  }
  return result;
}

/** Returns the change that turns `old`, the text in a range, into `text`. It leaves out their common start and end. */
export function trimChange({ from, to }: TextRange, old: string, text: string) {
  const shorter = Math.min(old.length, text.length);
  let [start, end] = [0, 0];
  while (start < shorter && old[start] === text[start]) start++;
  while (start + end < shorter && old.at(-1 - end) === text.at(-1 - end)) end++;
  return { from: from + start, to: to - end, insert: text.slice(start, text.length - end) };
}

export interface Replacement {
  readonly change: TextRange & { readonly insert: string };
  /** The end of the new text, after the change. */
  readonly cursor: number;
  /** The opening marks of any emphasis that was closed before the cursor, because its text now ends in a space. */
  readonly interrupted: readonly string[];
}

/**
 * Replaces a range and keeps marks paired. A span that is cut keeps both marks, an emptied span loses both,
 * and a line break splits a span in two. Returns undefined if the edit touches no span's text.
 */
export function replaceText(state: EditorState, range: TextRange, insert: string): Replacement | undefined {
  const { from, to } = range;
  const spans = listSpans(state, from, to).filter(
    (span) => span.from < to && from < span.to && !contains(range, span),
  );
  const isEditingMark = (mark: TextRange) =>
    contains(mark, range) && (from < to || (mark.from < from && to < mark.to));
  if (spans.length === 0 || spans.flatMap(listMarks).some(isEditingMark)) return undefined;

  const whole = {
    from: Math.min(from, ...spans.map((span) => span.from)),
    to: Math.max(to, ...spans.map((span) => span.to)),
  };
  const marks = spans.flatMap((span) =>
    listMarks(span).map((mark, index) => ({
      ...mark,
      span,
      side: index === 0 ? ("open" as const) : ("close" as const),
      text: state.sliceDoc(mark.from, mark.to),
    })),
  );
  marks.sort((a, b) => a.from - b.from);
  const read = (start: number, end: number, own: typeof marks): Piece[] => [
    ...own.flatMap((mark, index) => [
      ...splitAtSpaces(state.sliceDoc(own[index - 1]?.to ?? start, mark.from)),
      mark,
    ]),
    ...splitAtSpaces(state.sliceDoc(own.at(-1)?.to ?? start, end)),
  ];
  const [before, after] = [
    marks.filter((mark) => mark.from < from),
    marks.filter((mark) => mark.from >= from),
  ];
  const openMarks = before.filter(({ side, span }) => side === "open" && from <= span.text.to);
  const broken = insert.includes("\n") ? openMarks : [];
  const closing = after.filter(({ span }) => broken.some((open) => open.span === span));
  const reopened = broken.filter(({ span }) => to <= span.text.to);
  const rest = after.filter((mark) => !closing.includes(mark) || to <= mark.from);
  const loose = [
    ...read(whole.from, from, before),
    ...closing,
    ...splitAtSpaces(insert),
    CURSOR,
    ...reopened,
    ...rest.filter((mark) => mark.to <= to),
    ...read(
      to,
      whole.to,
      rest.filter((mark) => mark.to > to),
    ),
  ];
  const pieces = tightenMarks(tightenMarks(loose, "close").reverse(), "open").reverse();
  const join = (part: readonly Piece[]) => part.map(({ text }) => text).join("");
  const passed = pieces.slice(0, pieces.indexOf(CURSOR));
  const interrupted = openMarks.filter(
    ({ span }) =>
      broken.length === 0 && passed.some((piece) => piece.span === span && piece.side === "close"),
  );
  return {
    change: trimChange(whole, state.sliceDoc(whole.from, whole.to), join(pieces)),
    cursor: whole.from + join(passed).length,
    interrupted: interrupted.map(({ text }) => text),
  };
}
