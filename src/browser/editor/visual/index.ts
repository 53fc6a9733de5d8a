// Visual mode. It only decorates the source, so showing a page changes none of its text.
import { syntaxTree } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { placeholder, ViewPlugin, type ViewUpdate } from "@codemirror/view";
import type { EditForm } from "../form.ts";
import { followSelection } from "../table/editing.ts";
import { blockKeys, replacedBlocks } from "./blocks.ts";
import { decorateRanges } from "./decorator.ts";
import { FragmentRenderer, fragmentRenderer } from "./fragments.ts";
import { visualTyping } from "./typing.ts";

const lineDecorations = ViewPlugin.define(
  (view) => ({
    decorations: decorateRanges(view.state, view.visibleRanges),
    isMouseDown: false,
    update({ state, startState, changes, docChanged, selectionSet, viewportChanged }: ViewUpdate) {
      // Marks that appeared during a drag would move the text under the pointer.
      const hasMoved = selectionSet && !this.isMouseDown;
      // Redrawing the line would end an input method's composition.
      if (view.composing) this.decorations = this.decorations.map(changes);
      else if (docChanged || hasMoved || viewportChanged || syntaxTree(state) !== syntaxTree(startState))
        this.decorations = decorateRanges(state, view.visibleRanges);
    },
  }),
  {
    decorations: ({ decorations }) => decorations,
    eventObservers: {
      mousedown({ button }, view) {
        this.isMouseDown = button === 0;
        const release = () => {
          this.isMouseDown = false;
          view.dispatch({ selection: view.state.selection });
        };
        if (this.isMouseDown) document.addEventListener("mouseup", release, { once: true });
      },
      keydown() {
        // A drag and drop ends with no `mouseup`.
        this.isMouseDown = false;
      },
    },
  },
);

export function createVisualMode(form: EditForm, hint: string): Extension {
  return [
    fragmentRenderer.of(new FragmentRenderer(form)),
    replacedBlocks,
    lineDecorations,
    followSelection,
    blockKeys,
    visualTyping,
    placeholder(hint),
  ];
}
