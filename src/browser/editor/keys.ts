import { indentWithTab } from "@codemirror/commands";
import { markdownKeymap } from "@codemirror/lang-markdown";
import type { Extension, StateCommand } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { COMMANDS } from "./commands.ts";
import { findNode } from "./syntax.ts";

/** After Escape, Tab moves the focus for this long, or until another key is pressed. */
const LEAVING_MS = 60_000;

/** Creates a command that indents or outdents a list item. A nested item must align with its parent item's text. */
export const moveItem =
  (inwards: boolean): StateCommand =>
  ({ state, dispatch }) => {
    const { doc, selection } = state;
    const item = findNode(state, doc.lineAt(selection.main.from).to, /^ListItem$/);
    const own = item?.getChild("ListMark");
    if (!item || !own || findNode(state, selection.main.head, /^FencedCode$/)) return false;
    const other = (inwards ? item.prevSibling : item.parent?.parent)?.getChild("ListMark");
    if (!other) return true;
    const getColumn = (position: number) => position - doc.lineAt(position).from;
    const gap = state.sliceDoc(other.to, other.to + 4).search(/[^ ]|$/) || 1;
    const width = Math.abs(getColumn(inwards ? other.to + gap : other.from) - getColumn(own.from));
    const changes = [];
    const last = doc.lineAt(Math.max(item.to, selection.main.to - 1)).number;
    for (let number = doc.lineAt(own.from).number; number <= last; number++) {
      const line = doc.line(number);
      const [, quotes = "", indent = ""] = /^((?:> ?)*)([ \t]*)/.exec(line.text) ?? [];
      const from = line.from + quotes.length;
      if (line.length === 0) continue;
      changes.push(
        inwards ? { from, insert: " ".repeat(width) } : { from, to: from + Math.min(width, indent.length) },
      );
    }
    // A numbered list inside an item has to start at 1.
    if (inwards && item.parent?.name === "OrderedList" && !item.prevSibling?.getChild("OrderedList"))
      changes.push({ from: own.from, to: own.to - 1, insert: "1" });
    dispatch(state.update({ changes, userEvent: "input.indent" }));
    return true;
  };

export const tabKeys: Extension = [
  keymap.of([indentWithTab]),
  // An observer gets Escape even if a key binding handles it, for example to close the suggestions.
  EditorView.domEventObservers({
    keydown: ({ key }, view) => key === "Escape" && view.setTabFocusMode(LEAVING_MS),
  }),
];

export const markdownKeys = keymap.of([
  { key: "Mod-b", run: COMMANDS.bold },
  { key: "Mod-i", run: COMMANDS.italic },
  { key: "Mod-e", run: COMMANDS.code },
  { key: "Tab", run: moveItem(true), shift: moveItem(false) },
  ...markdownKeymap,
]);
