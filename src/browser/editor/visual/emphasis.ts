// Keeps the marks of emphasis, code and links whole while the writer types and deletes.
import {
  type ChangeSpec,
  EditorState,
  type Extension,
  StateEffect,
  StateField,
  Transaction,
  type TransactionSpec,
} from "@codemirror/state";
import { listSpans, replaceText, type TextRange } from "../spans.ts";
import { CODE, findNode, measureLineMarks } from "../syntax.ts";

export const setPendingMarks = StateEffect.define<readonly string[]>();

/** The marks for the next typed text. They are not inserted yet, because Markdown shows an empty pair literally. */
export const pendingMarks = StateField.define<readonly string[]>({
  create: () => [],
  update(marks, { effects, newSelection, startState }) {
    const set = effects.find((effect) => effect.is(setPendingMarks));
    return set?.value ?? (newSelection.eq(startState.selection) ? marks : []);
  },
});

type Edit = TextRange & { readonly insert: string };

function typeWithMarks(
  state: EditorState,
  { from, insert }: Edit,
  marks: readonly string[],
): TransactionSpec {
  const [open, close] = [marks.join(""), marks.toReversed().join("")];
  const line = state.doc.lineAt(from);
  const end = line.from + state.sliceDoc(line.from, from).trimEnd().length;
  const isContinued =
    state.sliceDoc(Math.max(0, end - close.length), end) === close &&
    listSpans(state, end).some(({ to }) => to === end);
  const words = insert.trim();
  const [before, after] = [insert.slice(0, insert.indexOf(words)), insert.slice(insert.trimEnd().length)];
  const changes = state.changes([
    isContinued ? { from: end - close.length, to: end } : [],
    { from, insert: before + (isContinued ? "" : open) + words + close + after },
  ]);
  const anchor = changes.mapPos(from, 1) - (after ? 0 : close.length);
  return { changes, selection: { anchor }, effects: setPendingMarks.of(after ? marks : []) };
}

/** When an edit joins two lines, the second line's marks are deleted too. In mid-line they would show as text. */
function includeLineMarks(state: EditorState, edit: Edit): Edit {
  const [first, last] = [state.doc.lineAt(edit.from), state.doc.lineAt(edit.to)];
  const start = last.from + measureLineMarks(last.text);
  const isJoined = first.from < edit.from && first.number < last.number && !edit.insert.includes("\n");
  return isJoined && edit.to < start && !findNode(state, start, CODE) ? { ...edit, to: start } : edit;
}

/** Returns the edit to make instead, if the given edit would break a pair of marks. */
export function mendEdit(state: EditorState, typed: Edit): TransactionSpec | undefined {
  const edit = includeLineMarks(state, typed);
  const replacement = replaceText(state, edit, edit.insert);
  if (!replacement && edit === typed) return undefined;
  return {
    changes: replacement?.change ?? edit,
    selection: { anchor: replacement?.cursor ?? edit.from + edit.insert.length },
    effects: setPendingMarks.of(replacement?.interrupted ?? []),
  };
}

/** Whether a change comes from a table's cell or from an input method that is still composing. */
export const isRawInput = (change: Transaction): boolean =>
  change.isUserEvent("input.type.cell") || change.isUserEvent("input.type.compose");

const EVENTS = ["input.type", "input.paste", "delete"] as const;

function findUserEvent(change: Transaction): string | undefined {
  if (isRawInput(change)) return undefined;
  const event = change.annotation(Transaction.userEvent);
  // Enter and the link dialog use the plain user event "input".
  return event === "input" || EVENTS.some((name) => change.isUserEvent(name)) ? event : undefined;
}

const keepMarksWhole = EditorState.transactionFilter.of((change) => {
  const { startState: state } = change;
  const userEvent = findUserEvent(change);
  if (!userEvent || change.effects.some((effect) => effect.is(setPendingMarks))) return change;
  const edits: Edit[] = [];
  change.changes.iterChanges((from, to, _from, _to, text) => edits.push({ from, to, insert: String(text) }));
  // Enter in a numbered list also changes the numbers below.
  const [edit, ...later] = edits;
  if (!edit) return change;

  const marks = state.field(pendingMarks);
  if (marks.length > 0 && edit.from === edit.to && change.isUserEvent("input.type"))
    return edit.insert.trim()
      ? { ...typeWithMarks(state, edit, marks), userEvent, scrollIntoView: true }
      : [change, { effects: setPendingMarks.of(marks) }];

  const mended = mendEdit(state, edit);
  if (!mended) return change;
  const changes: ChangeSpec = [mended.changes ?? [], later];
  const isSame = state.changes(changes).apply(state.doc).eq(change.newDoc);
  return isSame ? change : { ...mended, changes, userEvent, scrollIntoView: true };
});

export const wholeMarks: Extension = [pendingMarks, keepMarksWhole];
