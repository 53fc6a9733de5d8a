import type { EditorState, Line } from "@codemirror/state";
import type { TextRange } from "./spans.ts";
import { measureLineMarks } from "./syntax.ts";

/** Shrinks a range to exclude line marks and outer spaces. Markdown ignores an emphasis marker next to a space. */
export function trimSelection(state: EditorState, main: TextRange = state.selection.main): TextRange {
  const line = state.doc.lineAt(main.from);
  const start = Math.min(main.to, Math.max(main.from, line.from + measureLineMarks(line.text)));
  const selected = state.sliceDoc(start, main.to);
  const to = start + selected.trimEnd().length;
  return { from: to - selected.trim().length, to };
}

export function getSelectedLines({ selection, doc }: EditorState): Line[] {
  const { from, to } = selection.main;
  const [first, last] = [doc.lineAt(from).number, doc.lineAt(Math.max(from, to - 1)).number];
  const lines = Array.from({ length: last - first + 1 }, (_, index) => doc.line(first + index));
  return lines.length > 1 ? lines.filter(({ text }) => text.trim()) : lines;
}
