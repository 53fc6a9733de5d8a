import { type EditorView, ViewPlugin } from "@codemirror/view";
import { findGrid } from "../table/editing.ts";
import { pendingMarks, setPendingMarks } from "./emphasis.ts";

/** CodeMirror reads the end of the composed text shortly after the `compositionend` event. */
const SETTLE_MS = 50;

interface Start {
  readonly from: number;
  readonly length: number;
  readonly marks: readonly string[];
}

function retype(view: EditorView, { from, length, marks }: Start): void {
  const { state } = view;
  const to = state.selection.main.head;
  if (to <= from || state.doc.length - length !== to - from) return;
  const removal = state.update({ changes: { from, to }, effects: setPendingMarks.of(marks) });
  const typing = removal.state.update(removal.state.replaceSelection(state.sliceDoc(from, to)), {
    userEvent: "input.type",
  });
  if (!typing.newDoc.eq(state.doc)) view.dispatch([removal, typing]);
}

function finish(view: EditorView, composition: { start?: Start }): void {
  if (view.compositionStarted || !composition.start) return;
  retype(view, composition.start);
  composition.start = undefined;
}

/**
 * Applies the typing rules to text from an input method after its composition ends. Changing the text earlier
 * would end the composition, and a phone's keyboard composes every word.
 */
export const retypeComposedText = ViewPlugin.define((): { start?: Start } => ({}), {
  eventObservers: {
    compositionstart({ target }, view) {
      // A table's cell has its own rules.
      if (target instanceof HTMLTextAreaElement) return;
      // Adds a blank line after a table. Otherwise the composed text would become a row, and the grid would replace it.
      const { head, empty } = view.state.selection.main;
      if (empty && head > 0 && view.state.doc.lineAt(head).length === 0 && findGrid(view.state, head - 1))
        view.dispatch(view.state.replaceSelection("\n"), {
          effects: setPendingMarks.of(view.state.field(pendingMarks)),
        });
      const { state } = view;
      const { from } = state.selection.main;
      this.start ??= { from, length: state.doc.length, marks: state.field(pendingMarks) };
    },
    compositionend(_, view) {
      setTimeout(() => finish(view, this), SETTLE_MS);
    },
    // A key that follows at once must not count as part of the composed text.
    keydown({ key }, view) {
      if (key !== "Process" && key !== "Unidentified") finish(view, this);
    },
  },
});
