// Visual mode. It only decorates the source, so showing a page changes none of its text.
import { syntaxTree } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { EditorView, placeholder, ViewPlugin, type ViewUpdate } from "@codemirror/view";
import type { EditForm } from "../form.ts";
import { followSelection } from "../table/editing.ts";
import { blockKeys, replacedBlocks } from "./blocks.ts";
import { decorateRanges } from "./decorator.ts";
import { FragmentRenderer, fragmentRenderer } from "./fragments.ts";
import { foundMissingLink, MissingLinks } from "./missing-links.ts";
import { visualTyping } from "./typing.ts";

const lineDecorations = ViewPlugin.define(
  (view) => {
    const missingLinks = new MissingLinks(view);
    const decorate = () => decorateRanges(view.state, view.visibleRanges, missingLinks);
    return {
      decorations: decorate(),
      isMouseDown: false,
      update({
        state,
        startState,
        changes,
        docChanged,
        selectionSet,
        viewportChanged,
        transactions,
      }: ViewUpdate) {
        // Marks that appeared during a drag would move the text under the pointer.
        const hasMoved = selectionSet && !this.isMouseDown;
        const hasNews =
          syntaxTree(state) !== syntaxTree(startState) ||
          transactions.some(({ effects }) => effects.some((effect) => effect.is(foundMissingLink)));
        // Redrawing the line would end an input method's composition.
        if (view.composing) this.decorations = this.decorations.map(changes);
        else if (docChanged || hasMoved || viewportChanged || hasNews) this.decorations = decorate();
      },
    };
  },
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
    // The line that is being typed stays clear of the edge.
    EditorView.scrollMargins.of(() => ({ bottom: 32 })),
  ];
}
