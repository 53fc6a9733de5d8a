import { createElement } from "../support/element.ts";

export const CONFLICT_MARKER = /^<{7} yours$/m;

/** Access to the server-rendered edit form, and to the server's actions for its page. */
export class EditForm {
  readonly element: HTMLFormElement;
  /** The text that the server sent. */
  readonly initialText: string;
  readonly endpoint: string;
  #textField: HTMLTextAreaElement | HTMLInputElement;

  constructor(readonly root: HTMLElement) {
    this.element = this.find<HTMLFormElement>("#editform");
    this.#textField = this.find<HTMLTextAreaElement>("#editcontent");
    this.initialText = this.#textField.defaultValue;
    this.endpoint = this.element.getAttribute("action") ?? "";
  }

  get text(): string {
    return this.#textField.value;
  }

  set text(text: string) {
    this.#textField.value = text;
  }

  /**
   * Shows an editor in place of the textarea, and sends the text from a hidden input. Even a hidden textarea takes
   * Chromium about 100 ms to fill with 5,000 lines, which would be on every key.
   */
  replaceTextarea(editor: HTMLElement): void {
    const { id, name, value } = this.#textField;
    const input = createElement("input", { type: "hidden", id, name, value });
    this.#textField.replaceWith(input, editor);
    this.#textField = input;
  }

  /** Returns the first match, which is the editor's own element even if the preview has an element with the same id. */
  find<Found extends HTMLElement>(selector: string): Found {
    const found = this.root.querySelector<Found>(selector);
    if (!found) throw new Error(`the editor has no ${selector}`);
    return found;
  }

  field(name: string): HTMLInputElement | HTMLSelectElement | null {
    return this.element.querySelector(`[name="${name}"]`);
  }

  value(name: string): string {
    return this.field(name)?.value ?? "";
  }

  /** True if the server sent the form back with the submitted text, as after a preview or a conflict. */
  get isReturned(): boolean {
    return "returned" in this.root.dataset;
  }

  get isMarkdown(): boolean {
    return /^(mdwn|md|markdown)$/.test(this.value("type"));
  }

  press(button: string): void {
    this.element.requestSubmit(this.find(`button[value="${button}"]`));
  }

  /** Calls `listener` with the value of the button that is sending the form. */
  onSubmit(listener: (button: string | null | undefined, event: SubmitEvent) => void): void {
    this.element.addEventListener("submit", (event) =>
      listener(event.submitter?.getAttribute("value"), event),
    );
  }

  /** Shows a status line under the editor, or hides the line if `text` is undefined. */
  showStatus(text: string | undefined, { isError = false } = {}): void {
    const status = this.find("#editor-status");
    status.classList.toggle("danger", isError);
    status.hidden = !text;
    status.textContent = text ?? "";
  }

  /** Posts to an action for this page. On failure it throws an error whose message can be shown to the author. */
  async post<Answer>(action: string, values: readonly (readonly [string, string | File])[]): Promise<Answer> {
    const body = new FormData();
    body.set("do", action);
    for (const name of ["sid", "page", "type", "rcsinfo"]) body.set(name, this.value(name));
    for (const [name, value] of values) body.append(name, value);
    const answer = await fetch(this.endpoint, {
      method: "POST",
      body,
      headers: { accept: "application/json" },
    })
      .then((reply) => reply.json())
      .catch(() => ({ error: this.root.dataset.offline }));
    if ("error" in answer) throw new Error(answer.error);
    return answer;
  }
}
