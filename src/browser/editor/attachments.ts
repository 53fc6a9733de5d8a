import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { createElement } from "../support/element.ts";
import { BATCH_FIELD, type EditForm } from "./form.ts";

interface Uploaded {
  readonly links: readonly string[];
  /** The page's list of attachments, as HTML. */
  readonly list: string;
}

/** Attaches files that are pasted, dropped or chosen, and puts their links in the text. */
export class Attachments {
  /** The insertion points for the links of uploads in progress. They move as the author types. */
  readonly #insertionPoints = new Set<{ position: number }>();

  constructor(private readonly form: EditForm) {}

  get extension(): Extension {
    if (!this.form.field("attachment")) return [];
    return [
      EditorView.updateListener.of(({ changes }) => {
        for (const place of this.#insertionPoints) place.position = changes.mapPos(place.position);
      }),
      EditorView.domEventHandlers({
        paste: ({ clipboardData: data }, view) => {
          // Office programs put both the text and a picture of it on the clipboard. The picture is not attached.
          const isText = data?.types.includes("text/html") && data.getData("text/plain") !== "";
          return !isText && this.#attach(view, data?.files);
        },
        drop: (event, view) =>
          this.#attach(view, event.dataTransfer?.files, { position: view.posAtCoords(event) }),
      }),
    ];
  }

  /** Makes the list and the file chooser below the text work without leaving the page. */
  listen(view: EditorView): void {
    const chooser = this.form.field("attachment");
    if (!(chooser instanceof HTMLInputElement)) return;
    chooser.addEventListener("change", () => {
      this.#attach(view, chooser.files, { replaces: true });
      chooser.value = "";
    });
    this.form.find("#attachment-list").addEventListener("click", ({ target }) => {
      const link = target instanceof HTMLElement ? target.dataset.insert : undefined;
      if (link === undefined) return;
      view.dispatch(view.state.replaceSelection(link), { scrollIntoView: true });
      view.focus();
    });
    this.form.onSubmit((button, event) => {
      // Saving is blocked during an upload, because the file's link is not in the text yet.
      if (button === "Save Page" && this.#insertionPoints.size > 0) event.preventDefault();
    });
  }

  /** Lists the uploaded files that belong to a restored draft. */
  async refreshList(): Promise<void> {
    const { form } = this;
    if (!form.value(BATCH_FIELD)) return;
    const answer = await form.post<Uploaded>("attachments", []).catch(() => undefined);
    if (answer) form.find("#attachment-list").innerHTML = answer.list;
  }

  choose(view: EditorView): void {
    const input = createElement("input", { type: "file", multiple: true });
    input.addEventListener("change", () => this.#attach(view, input.files));
    input.click();
  }

  /** Returns whether there was anything to attach. */
  #attach(
    view: EditorView,
    list: FileList | null | undefined,
    options: { position?: number | null; replaces?: boolean } = {},
  ): boolean {
    const files = [...(list ?? [])];
    if (files.length === 0) return false;
    void this.upload(view, files, [options.position ?? view.state.selection.main.head], options.replaces);
    return true;
  }

  /** Attaches files, and inserts their links: all at one position, or each at its own position. */
  async upload(
    view: EditorView,
    files: readonly File[],
    positions: readonly number[],
    replaces = false,
  ): Promise<void> {
    const { form } = this;
    const places = positions.map((position) => ({ position }));
    for (const place of places) this.#insertionPoints.add(place);
    form.showStatus(form.root.dataset.uploading);
    try {
      // Every pasted picture is called image.png, and must not replace an earlier picture.
      const keep = replaces ? [] : [["keep", "1"] as const];
      const { links, list } = await form.post<Uploaded>("attachments", [
        ...keep,
        ...files.map((file) => ["attachment", file] as const),
      ]);
      form.find("#attachment-list").innerHTML = list;
      const missing = links.filter((link) => !replaces || !form.text.includes(link));
      const changes = view.state.changes(
        places.map(({ position }, index) => ({
          from: position,
          insert: places.length > 1 ? missing[index] : missing.join("\n"),
        })),
      );
      view.dispatch({ changes, selection: view.state.selection.map(changes, 1), userEvent: "input" });
      form.showStatus(undefined);
    } catch (error) {
      form.showStatus(error instanceof Error ? error.message : undefined, { isError: true });
    } finally {
      for (const place of places) this.#insertionPoints.delete(place);
    }
  }
}
