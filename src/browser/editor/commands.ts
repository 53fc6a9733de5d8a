import {
  EditorSelection,
  type EditorState,
  type Line,
  type StateCommand,
  type TransactionSpec,
} from "@codemirror/state";
import { findNode, LINE_MARKS } from "./syntax.ts";
import { printTable } from "./table/cells.ts";
import { findGrid } from "./table/editing.ts";

const defineCommand =
  (build: (state: EditorState) => TransactionSpec): StateCommand =>
  ({ state, dispatch }) => {
    dispatch(state.update(build(state), { scrollIntoView: true, userEvent: "input.format" }));
    return true;
  };

/** Returns the selected text's range without a line's marks, and without spaces: Markdown ignores a marker next to one. */
export function trimSelection(state: EditorState): { from: number; to: number } {
  const { main } = state.selection;
  const line = state.doc.lineAt(main.from);
  const start = Math.min(
    main.to,
    Math.max(main.from, line.from + (LINE_MARKS.exec(line.text)?.[0].length ?? 0)),
  );
  const selected = state.sliceDoc(start, main.to);
  const to = start + selected.trimEnd().length;
  return { from: to - selected.trim().length, to };
}

/** Creates a command that puts markers around the selection, or removes them if they are there. */
export function toggleWrapper(open: string, close = open): StateCommand {
  return defineCommand((state) => {
    const { from, to } = trimSelection(state);
    const selected = state.sliceDoc(from, to);
    const isOpened = state.sliceDoc(Math.max(0, from - open.length), from) === open;
    const isClosed = state.sliceDoc(to, to + close.length) === close;
    // At the end of bold text, Bold means that what follows is not.
    if (from === to && isClosed && !isOpened) return { selection: { anchor: to + close.length } };
    // Hidden markers are selected along with their text.
    if (selected.length > open.length + close.length && selected.startsWith(open) && selected.endsWith(close))
      return {
        changes: [
          { from, to: from + open.length },
          { from: to - close.length, to },
        ],
      };
    const isWrapped = isOpened && isClosed;
    const shift = isWrapped ? -open.length : open.length;
    const changes = isWrapped
      ? [
          { from: from - open.length, to: from },
          { from: to, to: to + close.length },
        ]
      : [
          { from, insert: open },
          { from: to, insert: close },
        ];
    return { changes, selection: EditorSelection.range(from + shift, to + shift) };
  });
}

function getSelectedLines({ selection, doc }: EditorState): Line[] {
  const { from, to } = selection.main;
  const [first, last] = [doc.lineAt(from).number, doc.lineAt(Math.max(from, to - 1)).number];
  const lines = Array.from({ length: last - first + 1 }, (_, index) => doc.line(first + index));
  return lines.length > 1 ? lines.filter(({ text }) => text.trim()) : lines;
}

/** Returns the range of a line's list or heading mark. */
function findMark({ from, text }: Line): { from: number; to: number } {
  const [all = "", quotes = "", indent = ""] = LINE_MARKS.exec(text) ?? [];
  return { from: from + quotes.length + indent.length, to: from + all.length };
}

const findQuoteMark = ({ from, text }: Line) => ({ from, to: from + (/^> ?/.exec(text)?.[0].length ?? 0) });

/** Creates a command that gives each selected line a mark in place of its own, or removes the marks if all have it. */
function toggleLineMark(existing: RegExp, mark: (index: number) => string, find = findMark): StateCommand {
  return defineCommand((state) => {
    if (findGrid(state, state.selection.main.head)) return {};
    const marks = getSelectedLines(state).map(find);
    const isMarked = marks.every(({ from, to }) => existing.test(state.sliceDoc(from, to)));
    const changes = state.changes(
      marks.map((old, index) => ({ ...old, insert: isMarked ? "" : mark(index) })),
    );
    return { changes, selection: state.selection.map(changes, 1) };
  });
}

/** Returns the line breaks to put before and after a block, so that blank lines separate it from its neighbours. */
export function padBlock({ doc }: EditorState, from: number, to: number): [before: string, after: string] {
  const before = `\n\n${doc.sliceString(Math.max(0, from - 2), from)}`;
  const after = doc.sliceString(to, to + 2);
  return [
    before.endsWith("\n\n") ? "" : before.endsWith("\n") ? "\n" : "\n\n",
    after === "\n\n" || after === "\n" ? "" : after === "" || after.startsWith("\n") ? "\n" : "\n\n",
  ];
}

/** Creates a command that adds a block below the cursor's line, with the cursor between its two parts. */
function insertBlock(opening: string, closing = ""): StateCommand {
  return defineCommand((state) => {
    const { head } = state.selection.main;
    const from = findNode(state, head, /^(Table|FencedCode)$/)?.to ?? state.doc.lineAt(head).to;
    const [before, after] = padBlock(state, from, from);
    return {
      changes: { from, insert: before + opening + closing + after },
      selection: { anchor: from + before.length + opening.length },
    };
  });
}

const EMPTY_TABLE = printTable(Array(3).fill(["", "", ""]));

/** The keys are the `data-command` values of the toolbar's buttons. */
export const COMMANDS = {
  heading: toggleLineMark(/^## /, () => "## "),
  subheading: toggleLineMark(/^### /, () => "### "),
  bold: toggleWrapper("**"),
  // An asterisk could be mistaken for half of a bold marker.
  italic: toggleWrapper("_"),
  code: (target) =>
    (getSelectedLines(target.state).length > 1 ? toggleWrapper("```\n", "\n```") : toggleWrapper("`"))(
      target,
    ),
  bullets: toggleLineMark(/^[-*+]\s+$/, () => "- "),
  numbers: toggleLineMark(/^\d/, (index) => `${index + 1}. `),
  checklist: toggleLineMark(/\[/, () => "- [ ] "),
  quote: toggleLineMark(/>/, () => "> ", findQuoteMark),
  table: insertBlock(EMPTY_TABLE.slice(0, 2), EMPTY_TABLE.slice(2)),
  callout: insertBlock("> [!NOTE]\n> "),
  codeblock: insertBlock("```\n", "\n```"),
  formula: insertBlock("$$\n", "\n$$"),
  rule: insertBlock("---\n\n"),
} satisfies Record<string, StateCommand>;
