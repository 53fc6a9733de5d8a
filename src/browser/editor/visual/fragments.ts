import { Facet } from "@codemirror/state";
import { createElement } from "../../support/element.ts";
import type { EditForm } from "../form.ts";
import { loadDiagramScript } from "../preview.ts";

const PAUSE_MS = 30;
/** The text of the paragraph that separates the fragments in one request. */
const SEPARATOR = `fragment${crypto.getRandomValues(new Uint32Array(1))[0]}`;

/** The content is put inside the edit form, so it must not send fields, take the focus or reuse the form's ids. */
function disarm(content: DocumentFragment): void {
  for (const form of content.querySelectorAll("form")) form.replaceWith(...form.childNodes);
  for (const control of content.querySelectorAll("input, button, select, textarea"))
    control.setAttribute("disabled", "");
  for (const link of content.querySelectorAll("a")) link.tabIndex = -1;
  for (const element of content.querySelectorAll("[id]:not(svg *), [name]")) {
    element.removeAttribute("id");
    element.removeAttribute("name");
  }
}

function splitFragments(html: string): DocumentFragment[] {
  // The server has sanitised it, as it does every preview.
  const { content } = createElement("template", { innerHTML: html });
  disarm(content);
  const fragments: DocumentFragment[] = [];
  for (const node of [...content.childNodes]) {
    const text = node.textContent?.trim();
    if (text === SEPARATOR) fragments.push(new DocumentFragment());
    else if (text || node instanceof Element) fragments.at(-1)?.append(node);
  }
  for (const { firstChild: first, lastChild: last } of fragments)
    if (first === last && first?.nodeName === "P") first.replaceWith(...first.childNodes);
  return fragments;
}

/** Asks the server to render pieces of the page, such as directives. Calls close in time share one request. */
export class FragmentRenderer {
  readonly #cache = new Map<string, Promise<DocumentFragment | undefined>>();
  #waiting = new Map<string, (content: DocumentFragment | undefined) => void>();
  #request = Promise.resolve();

  constructor(private readonly form: EditForm) {}

  /**
   * Returns undefined if the source shows nothing, or if the server cannot render it.
   * @param context Text that the result depends on, such as the headings for a table of contents.
   */
  async render(source: string, context = ""): Promise<Node | undefined> {
    if (context) return (await this.#post([source, context]))[0];
    const result = this.#cache.get(source) ?? new Promise((resolve) => this.#enqueue(source, resolve));
    this.#cache.set(source, result);
    const content = await result;
    return content?.hasChildNodes() ? content.cloneNode(true) : undefined;
  }

  #enqueue(source: string, resolve: (content: DocumentFragment | undefined) => void): void {
    this.#waiting.set(source, resolve);
    if (this.#waiting.size > 1) return;
    setTimeout(() => {
      this.#request = this.#request.then(() => this.#renderWaiting());
    }, PAUSE_MS);
  }

  async #renderWaiting(): Promise<void> {
    const batch = [...this.#waiting];
    this.#waiting = new Map();
    const fragments = await this.#post(batch.map(([source]) => source));
    for (const [index, [source, resolve]] of batch.entries()) {
      if (!fragments[index]) this.#cache.delete(source);
      resolve(fragments[index]);
    }
  }

  async #post(sources: readonly string[]): Promise<DocumentFragment[]> {
    const text = sources.map((source) => `${SEPARATOR}\n\n${source}\n\n`).join("");
    const { html } = await this.form
      .post<{ html: string }>("preview", [["editcontent", text]])
      .catch(() => ({ html: "" }));
    loadDiagramScript(this.form, html);
    const fragments = splitFragments(html);
    // The counts differ if a fragment leaves an element open, because that element contains the later fragments.
    return fragments.length === sources.length ? fragments : [];
  }
}

export const fragmentRenderer = Facet.define<FragmentRenderer>();
