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
    update({ state, startState, changes, docChanged, selectionSet, viewportChanged }: ViewUpdate) {
      // Redrawing the line would end an input method's composition.
      if (view.composing) this.decorations = this.decorations.map(changes);
      else if (docChanged || selectionSet || viewportChanged || syntaxTree(state) !== syntaxTree(startState))
        this.decorations = decorateRanges(state, view.visibleRanges);
    },
  }),
  { decorations: ({ decorations }) => decorations },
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
