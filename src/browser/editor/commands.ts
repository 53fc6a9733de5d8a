import type { EditorState, Line, StateCommand, TransactionSpec } from "@codemirror/state";
import { getSelectedLines } from "./selection.ts";
import { STYLES, toggleStyle } from "./styles.ts";
import { findNode, LINE_MARKS } from "./syntax.ts";
import { printTable } from "./table/cells.ts";
import { findGrid } from "./table/editing.ts";

const defineCommand =
  (build: (state: EditorState) => TransactionSpec): StateCommand =>
  ({ state, dispatch }) => {
    dispatch(state.update(build(state), { scrollIntoView: true, userEvent: "input.format" }));
    return true;
  };

/** Puts code fences around the selected lines, or removes the fences if the lines are already in a code block. */
function toggleFences(state: EditorState): TransactionSpec {
  const { from, to } = state.selection.main;
  const [open, close] = findNode(state, from, /^FencedCode$/)?.getChildren("CodeMark") ?? [];
  const { doc } = state;
  const changes =
    open && close
      ? [
          { from: open.from, to: doc.lineAt(open.from).to + 1 },
          { from: doc.lineAt(close.from).from - 1, to: close.to },
        ]
      : [
          { from: doc.lineAt(from).from, insert: "```\n" },
          { from: doc.lineAt(to - 1).to, insert: "\n```" },
        ];
  return { changes };
}

/** Returns the range of a line's list or heading mark. */
function findMark({ from, text }: Line): { from: number; to: number } {
  const [all = "", quotes = "", indent = ""] = LINE_MARKS.exec(text) ?? [];
  return { from: from + quotes.length + indent.length, to: from + all.length };
}

const findQuoteMark = ({ from, text }: Line) => ({ from, to: from + (/^> ?/.exec(text)?.[0].length ?? 0) });

/** Creates a command that replaces each selected line's mark, or removes the marks if every line has the new one. */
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
  bold: defineCommand((state) => toggleStyle(state, STYLES.bold)),
  italic: defineCommand((state) => toggleStyle(state, STYLES.italic)),
  code: defineCommand((state) =>
    getSelectedLines(state).length > 1 ? toggleFences(state) : toggleStyle(state, STYLES.code),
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
