import { Compartment, type EditorState, type Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { markdownSupport, sourceHighlights } from "./appearance.ts";
import { CONFLICT_MARKER, type EditForm } from "./form.ts";
import { markdownKeys } from "./keys.ts";
import type { LivePreview } from "./preview.ts";
import { tryStorage } from "./storage.ts";
import { findNode, measureLineMarks } from "./syntax.ts";
import { showStyles } from "./toolbar.ts";
import { createVisualMode } from "./visual/index.ts";

const STORAGE_KEY = "hookwiki.editor-mode";

/** Returns the first position where the cursor shows no marks, which is after any front matter. */
function findTextStart(state: EditorState): number {
  const start = Math.min(state.doc.length, (findNode(state, 0, /^FrontMatter$/)?.to ?? -1) + 1);
  return start + measureLineMarks(state.sliceDoc(start, state.doc.lineAt(start).to));
}

/** Switches between visual mode and the source with its preview. */
export class Modes {
  readonly #compartment = new Compartment();
  readonly extension: Extension = this.#compartment.of([]);
  #visualMode: Extension | undefined;
  #wantsVisual: boolean;

  constructor(
    private readonly form: EditForm,
    private readonly preview: LivePreview,
  ) {
    // A text with conflict markers opens as source, because Markdown would show them as headings and quotations.
    const hasConflict = CONFLICT_MARKER.test(form.text);
    this.#wantsVisual = !hasConflict && tryStorage((storage) => storage.getItem(STORAGE_KEY)) !== "source";
  }

  get #buttons(): HTMLElement[] {
    return [...this.form.element.querySelectorAll<HTMLElement>("button[data-mode]")];
  }

  listen(view: EditorView): void {
    for (const button of this.#buttons) {
      const mode = button.dataset.mode ?? "";
      button.onclick = () => {
        tryStorage((storage) => storage.setItem(STORAGE_KEY, mode));
        this.#wantsVisual = mode === "visual";
        this.apply(view);
        view.dispatch({ effects: EditorView.scrollIntoView(view.state.selection.main, { y: "center" }) });
      };
    }
    this.apply(view);
    if (this.form.root.classList.contains("visual"))
      view.dispatch({ selection: { anchor: findTextStart(view.state) } });
  }

  /** Sets the editor up for the chosen mode and the page's format. */
  apply(view: EditorView): void {
    const { form } = this;
    const isVisual = this.#wantsVisual && form.isMarkdown;
    this.#visualMode ??= createVisualMode(form, view.state.phrase("Write here, or type / to add something."));
    view.dispatch({
      effects: this.#compartment.reconfigure([
        isVisual ? this.#visualMode : sourceHighlights,
        form.isMarkdown ? [markdownSupport, markdownKeys, showStyles(form)] : [],
      ]),
    });
    form.root.classList.toggle("visual", isVisual);
    this.preview.setVisible(!isVisual);
    for (const button of this.#buttons) {
      button.hidden = !form.isMarkdown;
      button.ariaPressed = String((button.dataset.mode === "visual") === isVisual);
    }
  }
}
