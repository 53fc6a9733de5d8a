// Backspace and Delete remove what the writer sees, and never half of a hidden mark.
import {
  type EditorState,
  findClusterBreak,
  type StateCommand,
  type TransactionSpec,
} from "@codemirror/state";
import { keymap } from "@codemirror/view";
import { moveItem } from "../keys.ts";
import { listSpans } from "../spans.ts";
import { CODE, findNode, measureLineMarks } from "../syntax.ts";
import { mendEdit, setPendingMarks } from "./emphasis.ts";

/** Returns what the key does at a position, or undefined to leave it to the next rule. */
type Rule = (state: EditorState, head: number, forward: boolean) => TransactionSpec | undefined;

const WHOLE = /^(Image|Directive|Math|WikiLink|Escape|Entity|Autolink|HorizontalRule)$/;
const PROSE = /^(Paragraph|Task|ATXHeading\d|ListItem)$/;

/** Deletes the next character, picture or directive, past any hidden marks. */
const deleteVisible: Rule = (state, head, forward) => {
  const [near, far] = forward ? (["from", "to"] as const) : (["to", "from"] as const);
  let start = head;
  for (const span of listSpans(state, state.doc.lineAt(head).from, state.doc.lineAt(head).to))
    if (span[near] === start && span.name !== "WikiLink") start = span.text[near];
  const line = state.doc.lineAt(start);
  const whole = findNode(state, start, WHOLE, forward ? 1 : -1);
  const isWhole = whole?.[near] === start;
  if (!isWhole && start === head) return undefined;
  const end = isWhole ? whole[far] : line.from + findClusterBreak(line.text, start - line.from, forward);
  const edit = { from: Math.min(start, end), to: Math.max(start, end), insert: "" };
  const mended = mendEdit(state, edit) ?? { changes: edit };
  // The cursor stays outside the marks, so they stay hidden.
  return start === head ? mended : { changes: mended.changes, effects: setPendingMarks.of([]) };
};

/** Makes a heading, list item or quotation a paragraph of its own. */
const deleteLineMarks: Rule = (state, head, forward) => {
  const line = state.doc.lineAt(head);
  const marks = state.sliceDoc(line.from, head);
  const isAfterMarks = marks.length === measureLineMarks(line.text) && /^(>? ?|[^\s>].*)$/.test(marks);
  if (forward || !marks.trim() || !isAfterMarks || findNode(state, head, CODE)) return undefined;
  const separate = (position: number) => (/[^\n]/.test(state.sliceDoc(position, position + 1)) ? "\n" : "");
  const before = line.from > 1 ? separate(line.from - 2) : "";
  return {
    changes: [
      { from: line.from, to: head, insert: before },
      { from: line.to, insert: separate(line.to + 1) },
    ],
    selection: { anchor: line.from + before.length },
  };
};

/** Joins two paragraphs with one key press. Next to a table, code or another block, only the cursor moves. */
const joinParagraphs: Rule = (state, head, forward) => {
  const { doc } = state;
  const line = doc.lineAt(head);
  const [from, to] = forward ? [head, head + 2] : [head - 2, head];
  if (from < 1 || doc.sliceString(from, to) !== "\n\n" || !doc.lineAt(from).text.trim()) return undefined;
  if (findNode(state, from + 1, CODE) || head !== (forward ? line.to : line.from)) return undefined;
  const lower = doc.lineAt(to);
  const isProse = (position: number) =>
    findNode(state, position, PROSE) && !findNode(state, position, /^(FencedCode|CodeBlock|Table)$/);
  // The cursor jumps over a code fence, because the next key press would damage the fence.
  if (findNode(state, forward ? to : from, /^FencedCode$/))
    return {
      selection: {
        anchor: forward ? Math.min(doc.length, lower.to + 1) : Math.max(0, doc.lineAt(from).from - 1),
      },
    };
  if (lower.length > 0)
    return isProse(from) && isProse(lower.to)
      ? { changes: { from, to } }
      : { selection: { anchor: forward ? to : from } };
  // An empty paragraph is removed, unless that would merge the paragraphs above and below it.
  return doc.sliceString(to, to + 2).trim() || !isProse(from) ? undefined : { changes: { from, to } };
};

const deleteBy =
  (forward: boolean): StateCommand =>
  (target) => {
    const { state, dispatch } = target;
    const { head, empty } = state.selection.main;
    if (!empty) return false;
    const line = state.doc.lineAt(head);
    const marks = line.text.slice(0, measureLineMarks(line.text));
    const isAtNestedItem = head === line.from + marks.length && /^\s+[-*+\d]/.test(marks);
    const isNested =
      isAtNestedItem && findNode(state, head, /^ListItem$/)?.parent?.parent?.name === "ListItem";
    if (!forward && isNested) return moveItem(false)(target);
    for (const rule of [deleteLineMarks, joinParagraphs, deleteVisible]) {
      const spec = rule(state, head, forward);
      if (!spec) continue;
      const userEvent = forward ? "delete.forward" : "delete.backward";
      dispatch(state.update(spec, { userEvent, scrollIntoView: true }));
      return true;
    }
    return false;
  };

export const deletingKeys = keymap.of([
  { key: "Backspace", run: deleteBy(false) },
  { key: "Delete", run: deleteBy(true) },
]);
