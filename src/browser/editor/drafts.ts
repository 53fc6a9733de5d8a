import { BATCH_FIELD, type EditForm } from "./form.ts";
import { tryStorage } from "./storage.ts";

/** The number is the version of the stored format. */
const KEY_PREFIX = "hookwiki.draft.1 ";
const KEPT_MS = 30 * 24 * 60 * 60 * 1000;

interface Draft {
  readonly text: string;
  readonly message: string;
  /** The revision that the text started from, so that a save merges what others have done since. */
  readonly base: string;
  /** The page's text in the `base` revision. */
  readonly original: string;
  /** The id of the uploads that the server keeps until the text is saved. */
  readonly batch?: string;
  /** Save was pressed. The browser cannot tell whether that worked. */
  readonly isSent: boolean;
  /** Cancel was pressed, so the draft is offered instead of being restored. */
  readonly isCancelled?: boolean;
  readonly time: number;
}

function readDraft(key: string): Draft | undefined {
  return tryStorage((storage) => JSON.parse(storage.getItem(key) ?? "null")) ?? undefined;
}

function deleteOldDrafts(): void {
  tryStorage((storage) => {
    for (const key of Object.keys(storage).filter((name) => name.startsWith(KEY_PREFIX))) {
      if (Date.now() - (readDraft(key)?.time ?? 0) > KEPT_MS) storage.removeItem(key);
    }
  });
}

/** Keeps unsaved text in the browser, for each wiki, account, page and section. */
export class DraftStore {
  readonly #key: string;
  readonly #original: string;

  constructor(private readonly form: EditForm) {
    // A new page is keyed by the requested name, whichever location the author then chooses.
    const page = form.value("link") || form.value("page");
    const section = form.value("section");
    this.#key =
      KEY_PREFIX +
      JSON.stringify([form.endpoint, form.root.dataset.user, page, ...(section ? [section] : [])]);
    this.#original = form.isReturned ? (readDraft(this.#key)?.original ?? "") : form.initialText;
    deleteOldDrafts();
  }

  save({ isSent = false, isCancelled = false } = {}): void {
    const { form } = this;
    const text = form.text;
    const [message, base] = [form.value("editmessage"), form.value("rcsinfo")];
    const draft: Draft = {
      text,
      message,
      base,
      batch: form.value(BATCH_FIELD),
      original: this.#original,
      isSent,
      isCancelled,
      time: Date.now(),
    };
    if (text === this.#original) this.#delete();
    else tryStorage((storage) => storage.setItem(this.#key, JSON.stringify(draft)));
  }

  /** Restores any earlier draft through `setText`, and starts saving drafts. Cancel asks `question` first. */
  listen(setText: (text: string) => void, question: string): void {
    const { form } = this;
    form.field("editmessage")?.addEventListener("input", () => this.save());
    form.onSubmit((button, event) => {
      if (button !== "Cancel") return this.save({ isSent: button === "Save Page" });
      if (form.text === this.#original) return;
      if (confirm(question)) this.save({ isCancelled: true });
      else event.preventDefault();
    });

    const show = ({
      text,
      message,
      base,
      batch,
    }: Pick<Draft, "text" | "message" | "base" | "batch">): void => {
      if (batch) Object.assign(form.field(BATCH_FIELD) ?? {}, { value: batch });
      Object.assign(form.field("rcsinfo") ?? {}, { value: base });
      Object.assign(form.field("editmessage") ?? {}, { value: message });
      setText(text);
    };
    const draft = form.isReturned ? undefined : readDraft(this.#key);
    // A page that has changed since Save was pressed is taken to have been saved.
    const isSaved = draft?.text === this.#original || (draft?.isSent && draft.original !== this.#original);
    if (!draft || isSaved) this.save();
    else if (draft.isCancelled) this.#showNotice("[data-cancelled-draft]", () => show(draft));
    else {
      const stored = {
        text: this.#original,
        message: "",
        base: form.value("rcsinfo"),
        batch: form.value(BATCH_FIELD),
      };
      show(draft);
      this.#showNotice("#draft-notice", () => show(stored));
    }
  }

  #showNotice(selector: string, onPress: () => void): void {
    const notice = this.form.findNotice(selector);
    if (!notice) return;
    notice.hidden = false;
    notice.querySelector("button")?.addEventListener("click", () => {
      onPress();
      notice.hidden = true;
    });
  }

  #delete(): void {
    tryStorage((storage) => storage.removeItem(this.#key));
  }
}
