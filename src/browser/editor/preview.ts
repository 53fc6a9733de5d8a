import type { EditorView } from "@codemirror/view";
import { createElement } from "../support/element.ts";
import { CONFLICT_MARKER, type EditForm } from "./form.ts";
import { ScrollSync } from "./scroll-sync.ts";

const PAUSE_MS = 250;

/** Loads Mermaid if the HTML has a diagram. The script is large, and once loaded it draws every later diagram by itself. */
export function loadDiagramScript({ root }: EditForm, html: string): void {
  const src = root.dataset.mermaid;
  if (!src || !html.includes("language-mermaid")) return;
  delete root.dataset.mermaid;
  document.head.append(createElement("script", { src }));
}

/** Shows the page beside its text, as the server renders it. */
export class LivePreview {
  readonly #pane: HTMLElement;
  readonly #page: HTMLElement;
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** Requests go one at a time, so that a slow page neither loads the server nor shows an old answer last. */
  #request = Promise.resolve();
  #shown: string | undefined;
  #scrollSync: ScrollSync | undefined;

  constructor(private readonly form: EditForm) {
    this.#pane = form.find(":scope > #preview");
    this.#page = form.find(".editor-page");
    form.onSubmit((button, event) => {
      if (button !== "Preview") return;
      event.preventDefault();
      this.#pane.hidden = false;
      this.#shown = undefined;
      void this.#refresh().then(() => this.#pane.scrollIntoView({ block: "nearest" }));
    });
    // Links open in a new tab, so that the author does not leave the editor.
    this.#page.addEventListener("click", ({ target }) => {
      const link = target instanceof Element ? target.closest("a") : null;
      if (link && !link.getAttribute("href")?.startsWith("#")) link.target = "_blank";
    });
  }

  setVisible(isVisible: boolean): void {
    this.#pane.hidden = !isVisible;
    void this.#refresh();
  }

  refreshSoon(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#refresh(), PAUSE_MS);
  }

  follow(view: EditorView): void {
    this.#scrollSync = new ScrollSync(view, this.#page);
  }

  #refresh(): Promise<void> {
    this.#request = this.#request.then(() => this.#render());
    return this.#request;
  }

  async #render(): Promise<void> {
    const { form } = this;
    const text = form.text;
    const source = [form.value("page"), form.value("type"), text].join("\n");
    if (this.#pane.hidden || source === this.#shown) return;
    // A text with conflict markers is not previewed, because Markdown would show them as headings and quotations.
    if (form.isReturned && CONFLICT_MARKER.test(text)) return this.#showNotice(form.root.dataset.conflict);
    try {
      const { html } = await form.post<{ html: string }>("preview", [["editcontent", text]]);
      // The server has sanitised this HTML.
      this.#page.innerHTML = html.trim();
      this.#shown = source;
      loadDiagramScript(form, html);
      this.#scrollSync?.reset();
    } catch (error) {
      this.#showNotice(error instanceof Error ? error.message : undefined);
    }
  }

  #showNotice(text = ""): void {
    const notice = createElement("p", { className: "notice", textContent: text });
    this.#page.replaceChildren(notice);
    this.#shown = undefined;
  }
}
