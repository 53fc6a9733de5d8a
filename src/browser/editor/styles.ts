import type { ChangeSpec, EditorState, TransactionSpec } from "@codemirror/state";
import { getSelectedLines, trimSelection } from "./selection.ts";
import { contains, listMarks, listSpans, type Span, type TextRange } from "./spans.ts";
import { findNode } from "./syntax.ts";
import { findGrid } from "./table/editing.ts";
import { pendingMarks, setPendingMarks } from "./visual/emphasis.ts";

/** The inline styles by command name. Each has the name of its syntax node, and the marks that create it. */
export const STYLES = {
  bold: { name: "StrongEmphasis", marks: ["**", "__"] },
  // `_` is preferred, because `*` can be mistaken for half of `**`. But only `*` works within a word.
  italic: { name: "Emphasis", marks: ["_", "*"] },
  code: { name: "InlineCode", marks: ["`"] },
} as const;

type Style = (typeof STYLES)[keyof typeof STYLES];

function chooseMark(state: EditorState, { name, marks }: Style, { from, to }: TextRange): string {
  const around = state.sliceDoc(Math.max(0, from - 1), from) + state.sliceDoc(to, to + 1);
  return name === "Emphasis" && /[\p{L}\p{N}]/u.test(around) ? "*" : marks[0];
}

/** Returns the span of this style that contains the range. A selection may include the span's hidden marks. */
function findStyledSpan(state: EditorState, { name }: Style, range: TextRange): Span | undefined {
  return listSpans(state, range.from, range.to).find(
    (span) => span.name === name && contains(range.from < range.to ? span : span.text, range),
  );
}

const isMarkOf = (style: Style) => (mark: string) => style.marks.some((own) => own === mark);

/** Whether text that is typed now would have a style. */
export function hasStyle(state: EditorState, style: Style): boolean {
  const isPending = state.field(pendingMarks, false)?.some(isMarkOf(style));
  return Boolean(isPending || findStyledSpan(state, style, state.selection.main));
}

function wrap(state: EditorState, style: Style, range: TextRange): ChangeSpec {
  const mark = chooseMark(state, style, range);
  return range.from < range.to ? [range.from, range.to].map((from) => ({ from, insert: mark })) : [];
}

/** Spans cannot overlap, so the range is extended to include each span that it partly covers. */
function addStyle(state: EditorState, style: Style, range: TextRange): ChangeSpec {
  const cut = listSpans(state, range.from, range.to).filter(
    (span) =>
      span.from < range.to &&
      range.from < span.to &&
      (span.name === style.name || /^(WikiLink|InlineCode)$/.test(span.name) || !contains(span.text, range)),
  );
  const from = Math.min(range.from, ...cut.map((span) => span.from));
  const to = Math.max(range.to, ...cut.map((span) => span.to));
  return [wrap(state, style, { from, to }), cut.filter(({ name }) => name === style.name).flatMap(listMarks)];
}

/** The rest of the span keeps the style. */
function removeStyle(state: EditorState, style: Style, { from, to }: TextRange, span: Span): ChangeSpec {
  const rest = [
    { from: span.text.from, to: from },
    { from: to, to: span.text.to },
  ].filter((part) => part.from < part.to);
  return [listMarks(span), rest.map((part) => wrap(state, style, trimSelection(state, part)))];
}

/** Starts or ends a style for what is typed next. */
function toggleAtCursor(state: EditorState, style: Style): TransactionSpec {
  const { main } = state.selection;
  const span = findStyledSpan(state, style, main);
  if (span)
    return main.head === span.text.to ? { selection: { anchor: span.to } } : { changes: listMarks(span) };
  const mark = chooseMark(state, style, main);
  const pending = findGrid(state, main.head) ? undefined : state.field(pendingMarks, false);
  if (pending) {
    const others = pending.filter((other) => !isMarkOf(style)(other));
    return { effects: setPendingMarks.of(others.length < pending.length ? others : [...pending, mark]) };
  }
  if (state.sliceDoc(main.head, main.head + mark.length) !== mark)
    return {
      changes: { from: main.head, insert: mark + mark },
      selection: { anchor: main.head + mark.length },
    };
  const from = Math.max(0, main.head - mark.length);
  return state.sliceDoc(from, main.head) === mark
    ? { changes: { from, to: main.head + mark.length } }
    : { selection: { anchor: main.head + mark.length } };
}

/** Gives each line of the selection a style, or removes the style if all have it. */
export function toggleStyle(state: EditorState, style: Style): TransactionSpec {
  const { main } = state.selection;
  if (main.empty) return toggleAtCursor(state, style);
  const lines = getSelectedLines(state);
  const parts = lines
    .filter(({ to }) => lines.length === 1 || findNode(state, to, /^(Paragraph|Task|ATXHeading\d)$/))
    .map(({ from, to }) =>
      trimSelection(state, { from: Math.max(from, main.from), to: Math.min(to, main.to) }),
    )
    .map((range) => ({ range, span: findStyledSpan(state, style, range) }));
  const isStyled = parts.every(({ span }) => span);
  const changes = state.changes(
    parts.map(({ range, span }) => {
      if (!span) return addStyle(state, style, range);
      return isStyled ? removeStyle(state, style, range, span) : [];
    }),
  );
  return { changes, selection: main.map(changes) };
}
