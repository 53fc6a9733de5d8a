// Makes typing behave as in a word processor, where the writer cannot see the marks that would explain otherwise.
import {
  type ChangeSpec,
  EditorSelection,
  EditorState,
  type Extension,
  type StateCommand,
} from "@codemirror/state";
import { keymap } from "@codemirror/view";
import { CODE, findNode, measureLineMarks } from "../syntax.ts";
import { findGrid } from "../table/editing.ts";

const INLINE_MARKUP = /^(Emphasis|StrongEmphasis|Strikethrough|InlineCode|Link|WikiLink)$/;

/** Starts a paragraph, which takes a blank line: Markdown joins lines that have none between them. */
const startParagraph: StateCommand = ({ state, dispatch }) => {
  const { head, empty } = state.selection.main;
  const line = state.doc.lineAt(head);
  if (!empty || findNode(state, head, /^(FencedCode|Directive|Math)$/)) return false;
  const isEmptyItem = /^([-*+]|\d+[.)]|>) +(\[ \] )?$/.test(line.text) && head === line.to;
  const block = findNode(state, head, /^(Paragraph|ATXHeading\d)$/);
  // A table or directive that is being typed by hand needs its lines together.
  const isProse = block?.parent?.type.isTop && !/^(\||\[\[![^\]]*$|\$\$)/.test(line.text);
  if (!isEmptyItem && !isProse) return false;
  const markup = findNode(state, head, INLINE_MARKUP);
  const isAtMarkupEnd = markup && /^[*_~`\]]*$/.test(state.sliceDoc(head, markup.to));
  const isAtStart = head <= line.from + measureLineMarks(line.text);
  const from = isAtStart ? line.from : isAtMarkupEnd ? markup.to : head;
  const changes = state.changes(isEmptyItem ? { from, to: line.to, insert: "\n" } : { from, insert: "\n\n" });
  const anchor = changes.mapPos(Math.max(head, from), 1);
  dispatch(state.update({ changes, selection: { anchor }, scrollIntoView: true, userEvent: "input" }));
  return true;
};

/** Deletes a heading's mark, a picture or a directive as a whole, and not its last hidden character. */
const deleteWhole: StateCommand = ({ state, dispatch }) => {
  const { head, empty } = state.selection.main;
  const line = state.doc.lineAt(head);
  const rendered = findNode(state, head, /^(Image|Directive|Math|WikiLink|Escape|Entity)$/);
  const isAfterHeadingMark =
    /^#{1,6} $/.test(state.sliceDoc(line.from, head)) && !findNode(state, head, CODE);
  const from = rendered?.to === head ? rendered.from : isAfterHeadingMark ? line.from : undefined;
  if (!empty || from === undefined) return false;
  dispatch(state.update({ changes: { from, to: head }, userEvent: "delete.backward" }));
  return true;
};

/** A click or Home puts the cursor after a line's marks. The left arrow still goes into them. */
const skipLineMarks = EditorState.transactionFilter.of((change) => {
  const { startState: state, selection } = change;
  if (!selection?.main.empty || change.docChanged || !change.isUserEvent("select")) return change;
  const { head } = selection.main;
  const line = state.doc.lineAt(head);
  const end = line.from + measureLineMarks(line.text);
  const isStepBack = state.selection.main.head === head + 1 && !change.isUserEvent("select.pointer");
  if (head !== line.from || end === head || isStepBack || findNode(state, end, CODE)) return change;
  return [change, { selection: EditorSelection.cursor(end, 1) }];
});

/** Text on the line below a table would become a row of it. */
const keepBlankLineAfterTable = EditorState.transactionFilter.of((change) => {
  if (!change.isUserEvent("input")) return change;
  const { startState: state } = change;
  const changes: ChangeSpec[] = [];
  change.changes.iterChanges((from, _to, newFrom, _newTo, inserted) => {
    const isBelowTable = from > 0 && state.doc.lineAt(from).length === 0 && findGrid(state, from - 1);
    if (isBelowTable && inserted.line(1).length > 0) changes.push({ from: newFrom, insert: "\n" });
  });
  return changes.length > 0 ? [change, { changes, sequential: true }] : change;
});

export const visualTyping: Extension = [
  skipLineMarks,
  keepBlankLineAfterTable,
  keymap.of([
    { key: "Enter", run: startParagraph },
    { key: "Backspace", run: deleteWhole },
  ]),
];
