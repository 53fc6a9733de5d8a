// Makes typing behave as in a word processor, because the writer cannot see Markdown's marks.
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
import { retypeComposedText } from "./composition.ts";
import { deletingKeys } from "./deleting.ts";
import { isRawInput, wholeMarks } from "./emphasis.ts";
import { escapeLiterals } from "./literals.ts";

/** Matches a table, directive or formula that is being typed. Enter must not add a blank line inside these. */
const HAND_TYPED_BLOCK = /^(\||\[\[![^\]]*$|\$\$)/;

/** Starts a paragraph by adding a blank line, because Markdown joins adjacent lines into one paragraph. */
const startParagraph: StateCommand = ({ state, dispatch }) => {
  const { main } = state.selection;
  const line = state.doc.lineAt(main.from);
  const code = findNode(state, main.from, /^(Directive|Math)$/);
  if (code && code.from < main.from && main.from < code.to) return false;
  if (findNode(state, main.from, /^FencedCode$/)) return false;
  const isEmptyItem = /^([-*+]|\d+[.)]|>) +(\[ \] )?$/.test(line.text) && main.from === line.to;
  const block = findNode(state, main.from, /^(Paragraph|ATXHeading\d)$/);
  if (!isEmptyItem && (!block?.parent?.type.isTop || HAND_TYPED_BLOCK.test(line.text))) return false;
  const isAtStart = main.empty && main.from <= line.from + measureLineMarks(line.text);
  // Enter inside a wiki link acts at its end, because splitting the name would link to another page.
  const linkEnd = main.empty ? findNode(state, main.from, /^WikiLink$/, -1)?.to : undefined;
  const range = isAtStart ? { from: line.from } : { from: linkEnd ?? main.from, to: linkEnd ?? main.to };
  const changes = state.changes(
    isEmptyItem ? { from: line.from, to: line.to, insert: "\n" } : { ...range, insert: "\n\n" },
  );
  const anchor = changes.mapPos(linkEnd ?? main.to, 1);
  dispatch(state.update({ changes, selection: { anchor }, scrollIntoView: true, userEvent: "input" }));
  return true;
};

/** Breaks a line within its paragraph. Markdown keeps the break only after two spaces. */
const breakLine: StateCommand = ({ state, dispatch }) => {
  const { from } = state.selection.main;
  const line = state.doc.lineAt(from);
  const isProse = findNode(state, from, /^(Paragraph|Task)$/) && !HAND_TYPED_BLOCK.test(line.text);
  if (!isProse || findNode(state, from, /^(Directive|Math)$/, 1)) return false;
  const indent = line.text.slice(0, measureLineMarks(line.text)).replace(/\[[ xX]\] $/, "");
  const insert = `  \n${indent.replace(/[^>\t]/g, " ")}`;
  dispatch(state.update(state.replaceSelection(insert), { scrollIntoView: true, userEvent: "input" }));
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

/** Adds blank lines around text typed on a blank line. Otherwise it would merge with the blocks above and below. */
const keepBlankLines = EditorState.transactionFilter.of((change) => {
  if (!change.isUserEvent("input") || isRawInput(change)) return change;
  const { startState: state } = change;
  const changes: ChangeSpec[] = [];
  change.changes.iterChanges((from, to, newFrom, newTo, inserted) => {
    if (from < to || state.doc.lineAt(from).length > 0 || findNode(state, from, CODE)) return;
    const above = from > 0 ? state.doc.lineAt(from - 1).text : "";
    const text = inserted.toString();
    const isBelowTable = above && findGrid(state, from - 1);
    const isContinued =
      /( {2}|\\)$/.test(above) || HAND_TYPED_BLOCK.test(above) || /^[-*+>|]( |$)/.test(text);
    if (isContinued && !isBelowTable) return;
    if (above && /^./.test(text) && findNode(state, from - 1, /^(Paragraph|Task|Table)$/))
      changes.push({ from: newFrom, insert: "\n" });
    const isAboveText =
      from < state.doc.length && findNode(state, from + 1, /^(Paragraph|Table|OrderedList)$/, 1);
    if (isAboveText && /.$/.test(text)) changes.push({ from: newTo, insert: "\n" });
  });
  return changes.length > 0 ? [change, { changes, sequential: true }] : change;
});

// Transaction filters run from the last to the first.
export const visualTyping: Extension = [
  skipLineMarks,
  keepBlankLines,
  escapeLiterals,
  wholeMarks,
  retypeComposedText,
  deletingKeys,
  keymap.of([{ key: "Enter", run: startParagraph, shift: breakLine }]),
];
