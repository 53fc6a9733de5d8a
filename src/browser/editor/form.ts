import { createElement } from "../support/element.ts";

export const CONFLICT_MARKER = /^<{7} yours$/m;

/** The field with the id of the uploads that the server keeps until the text is saved. */
export const BATCH_FIELD = "upload_batch";
/** The fields that go with every request of the script. */
const SHARED_FIELDS = ["sid", "page", "type", "rcsinfo", "propose", "topic", BATCH_FIELD];

type Values = readonly (readonly [string, string | File])[];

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
   * Shows an editor in place of the textarea, and sends the text from a hidden input. The field is updated on
   * every keystroke, and Chromium takes about 100 ms to put 5,000 lines in a textarea, even a hidden one.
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

  /** Returns one of the elements that the view puts above the editor. A site's own view may lack it. */
  findNotice(selector: string): HTMLElement | null {
    return this.root.parentElement?.querySelector(`:scope > ${selector}`) ?? null;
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

  buildBody(action: string, values: Values): FormData {
    const body = new FormData();
    body.set("do", action);
    for (const name of SHARED_FIELDS) body.set(name, this.value(name));
    for (const [name, value] of values) body.append(name, value);
    return body;
  }

  /** Posts to an action for this page. On failure it throws an error whose message can be shown to the author. */
  async post<Answer>(action: string, values: Values): Promise<Answer> {
    const answer = await fetch(this.endpoint, {
      method: "POST",
      body: this.buildBody(action, values),
      headers: { accept: "application/json" },
    })
      .then((reply) => reply.json())
      .catch(() => ({ error: this.root.dataset.offline }));
    if ("error" in answer) throw new Error(answer.error);
    return answer;
  }
}
