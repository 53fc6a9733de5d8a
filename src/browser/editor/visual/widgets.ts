import { type EditorView, WidgetType } from "@codemirror/view";
import { createElement } from "../../support/element.ts";
import { fragmentRenderer } from "./fragments.ts";

/** Text that stands for a mark, such as a bullet. */
export class LabelWidget extends WidgetType {
  constructor(
    readonly text: string,
    readonly className: string,
  ) {
    super();
  }

  override eq(other: LabelWidget): boolean {
    return other.text === this.text && other.className === this.className;
  }

  toDOM(): HTMLElement {
    return createElement("span", { className: this.className, textContent: this.text });
  }

  override ignoreEvent(): boolean {
    return false;
  }
}

export class CheckboxWidget extends WidgetType {
  constructor(
    readonly checked: boolean,
    readonly label: string,
  ) {
    super();
  }

  override eq(other: CheckboxWidget): boolean {
    return other.checked === this.checked && other.label === this.label;
  }

  toDOM(view: EditorView): HTMLElement {
    const marker = createElement("label", { className: "cm-marker" });
    const box = createElement("input", { type: "checkbox", tabIndex: -1 });
    marker.onmousedown = (event) => event.preventDefault();
    box.onchange = () => {
      const start = view.posAtDOM(marker);
      const from = start + view.state.sliceDoc(start, view.state.doc.lineAt(start).to).indexOf("[") + 1;
      view.dispatch({ changes: { from, to: from + 1, insert: box.checked ? "x" : " " } });
    };
    marker.append(box);
    this.updateDOM(marker, view);
    return marker;
  }

  override updateDOM(marker: HTMLElement, view: EditorView): boolean {
    const ariaLabel = this.label || view.state.phrase("Checklist");
    Object.assign(marker.firstElementChild ?? {}, { checked: this.checked, ariaLabel });
    return true;
  }
}

/** Creates an element that shows its source text when it is clicked. */
function createOpener(view: EditorView, isBlock: boolean, chipText: string): HTMLElement {
  const element = createElement(isBlock ? "div" : "span", { className: "cm-rendered" });
  element.append(createElement("span", { className: "cm-chip", textContent: chipText }));
  element.onclick = (event) => {
    event.preventDefault();
    const from = view.posAtDOM(element);
    // The cursor goes just after the opening marks, or to the next line if they fill a line.
    const opening = /^(?:!?\[\[?!?|\$+\n?|.*\n)/.exec(view.state.sliceDoc(from, from + 100));
    view.dispatch({ selection: { anchor: from + (opening?.[0].length ?? 1) } });
    view.focus();
  };
  return element;
}

/** Shows source text as the server renders it. Until there is a result, it shows the start of the source. */
export class RenderedWidget extends WidgetType {
  constructor(
    readonly source: string,
    readonly context = "",
  ) {
    super();
  }

  override eq(other: RenderedWidget): boolean {
    return other.source === this.source && other.context === this.context;
  }

  toDOM(view: EditorView): HTMLElement {
    const summary = this.source.replace(/^\[\[!|\]\]$/g, "").slice(0, 120);
    const element = createOpener(view, this.source.includes("\n"), summary);
    element.addEventListener("load", () => view.requestMeasure(), { capture: true });
    void view.state
      .facet(fragmentRenderer)[0]
      ?.render(this.source, this.context)
      .then((content) => {
        if (content) element.replaceChildren(content);
        view.requestMeasure();
      });
    return element;
  }
}

export class FrontMatterWidget extends WidgetType {
  constructor(readonly source: string) {
    super();
  }

  override eq(other: FrontMatterWidget): boolean {
    return other.source === this.source;
  }

  toDOM(view: EditorView): HTMLElement {
    const keys = this.source.match(/^[\p{L}\p{N}_-]+(?=:)/gmu) ?? [];
    return createOpener(view, true, view.state.phrase("Properties: $1", keys.join(", ")));
  }
}
