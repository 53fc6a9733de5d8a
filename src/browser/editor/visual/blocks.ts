// Shows multi-line blocks as widgets. They affect the layout, so CodeMirror needs them for the whole page.
import { syntaxTree } from "@codemirror/language";
import { type EditorState, type Extension, type Range, StateField } from "@codemirror/state";
import {
  type Command,
  Decoration,
  type DecorationSet,
  EditorView,
  keymap,
  type WidgetType,
} from "@codemirror/view";
import { GridWidget } from "../table/grid.ts";
import { FrontMatterWidget, RenderedWidget } from "./widgets.ts";

const BLOCKS = /^(Table|FrontMatter|DirectiveBlock|MathBlock|FencedCode)$/;
const RENDERED_FENCE = /^(`{3,}|~{3,}) *(?:math|mermaid)\n.*\n\1$/s;

function createWidget(name: string, source: string, isSelected: boolean): WidgetType | undefined {
  if (name === "Table") return new GridWidget(source);
  if (isSelected || (name === "FencedCode" && !RENDERED_FENCE.test(source))) return undefined;
  return name === "FrontMatter" ? new FrontMatterWidget(source) : new RenderedWidget(source);
}

function findBlocks(state: EditorState): DecorationSet {
  const { anchor, head } = state.selection.main;
  const blocks: Range<Decoration>[] = [];
  const node = syntaxTree(state).cursor();
  for (let hasNode = node.firstChild(); hasNode; hasNode = node.nextSibling()) {
    if (!BLOCKS.test(node.name)) continue;
    const [from, to] = [state.doc.lineAt(node.from).from, state.doc.lineAt(node.to).to];
    const isSelected = [anchor, head].some((end) => from <= end && end <= to);
    const widget = createWidget(node.name, state.sliceDoc(from, to), isSelected);
    if (widget) blocks.push(Decoration.replace({ widget, block: true }).range(from, to));
  }
  return Decoration.set(blocks);
}

export const replacedBlocks = StateField.define<DecorationSet>({
  create: findBlocks,
  update: (blocks, { docChanged, selection, state, startState }) =>
    docChanged || selection || syntaxTree(state) !== syntaxTree(startState) ? findBlocks(state) : blocks,
  provide: (field) => EditorView.decorations.from(field),
});

/** Returns the edge of a replaced block that starts or ends on the line after or before the cursor's. */
function findAdjacentBlock(state: EditorState, forward: boolean): number | undefined {
  const line = state.doc.lineAt(state.selection.main.head);
  const edge = forward ? line.to + 1 : line.from - 1;
  let found: number | undefined;
  state.field(replacedBlocks).between(edge, edge, () => {
    found = edge;
  });
  return found;
}

/** Moves into a block, which the arrow keys would otherwise skip. */
const enterBlock =
  (forward: boolean): Command =>
  (view) => {
    const { main } = view.state.selection;
    const anchor = findAdjacentBlock(view.state, forward);
    if (anchor === undefined || !main.empty) return false;
    const line = view.state.doc.lineAt(main.head);
    const { head } = view.moveVertically(main, forward);
    if (head !== main.head && line.from <= head && head <= line.to) return false;
    view.dispatch({ selection: { anchor }, scrollIntoView: true });
    return true;
  };

/** Moves into a block instead of joining a line to it, which would break the block's hidden source. */
const stopAtBlock =
  (forward: boolean): Command =>
  (view) => {
    const { head, empty } = view.state.selection.main;
    const anchor = findAdjacentBlock(view.state, forward);
    if (anchor === undefined || !empty || Math.abs(anchor - head) > 1) return false;
    view.dispatch({ selection: { anchor }, scrollIntoView: true });
    return true;
  };

export const blockKeys: Extension = keymap.of([
  { key: "ArrowDown", run: enterBlock(true) },
  { key: "ArrowUp", run: enterBlock(false) },
  { key: "Delete", run: stopAtBlock(true) },
  { key: "Backspace", run: stopAtBlock(false) },
]);
