// Escapes typed characters that Markdown would swallow, where it is clear that they were not meant as marks.
import { type ChangeSpec, EditorState } from "@codemirror/state";
import { listSpans } from "../spans.ts";
import { CODE, findNode } from "../syntax.ts";
import { isRawInput } from "./emphasis.ts";

/** Code, maths, a link or a directive that is still being typed, and so is not in the syntax tree yet. */
const UNCLOSED = /`|\$[^\d\s]|\[\[|\]\(|:\/\/\S*$/;
const CLOSED = /`[^`]*`|\$[^$]*\$|\[\[.*?\]\]|\]\([^)]*\)/g;
const LOOK_BACK = 500;

const isElementName = (name: string): boolean =>
  /^(svg|math)$/i.test(name) || !(document.createElement(name) instanceof HTMLUnknownElement);

/** Returns the offsets in the text before the cursor that need a backslash, now that `typed` follows it. */
function findLiterals(before: string, typed: string): number[] {
  // As in 2*3*4.
  const stars = /^[\p{L}\p{N}(]/u.test(typed) ? /(?<=[\p{L}\p{N})])\*+$/u.exec(before) : null;
  if (stars) return [...stars[0]].map((_, index) => stars.index + index);
  // As in <name here>.
  const tag = typed === ">" ? /(?<!\\)<([a-z][a-z\d]*)( [^<>=]*)?$/i.exec(before) : null;
  return tag?.[1] && !isElementName(tag[1]) ? [tag.index] : [];
}

export const escapeLiterals = EditorState.transactionFilter.of((change) => {
  if (!change.isUserEvent("input.type") || isRawInput(change)) return change;
  const { startState: state } = change;
  const changes: ChangeSpec[] = [];
  change.changes.iterChanges((from, _to, _newFrom, _newTo, inserted) => {
    const start = Math.max(state.doc.lineAt(from).from, from - LOOK_BACK);
    const before = state.sliceDoc(start, from);
    const offsets = findLiterals(before, inserted.sliceString(0, 2));
    if (offsets.length === 0 || UNCLOSED.test(before.replace(CLOSED, ""))) return;
    const isMark = listSpans(state, from).some(({ text, to }) => to === from || text.from === from);
    if (isMark || findNode(state, from, CODE) || findNode(state, from, /^(HTMLBlock|WikiLink|URL)$/)) return;
    changes.push(offsets.map((offset) => ({ from: start + offset, insert: "\\" })));
  });
  return changes.length > 0 ? [change, { changes }] : change;
});
