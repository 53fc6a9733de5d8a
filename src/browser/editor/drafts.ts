import type { EditForm } from "./form.ts";

/** The number is the version of the stored format. */
const KEY_PREFIX = "hookwiki.draft.1 ";
const KEPT_MS = 30 * 24 * 60 * 60 * 1000;

interface Draft {
  readonly text: string;
  readonly message: string;
  /** The revision that the text started from, so that a save merges what others have done since. */
  readonly base: string;
  /** The stored page at that time. */
  readonly original: string;
  /** Save was pressed. The browser cannot tell whether that worked. */
  readonly isSent: boolean;
  readonly time: number;
}

/** Storage may be off or full, and the editor works without it. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

function read(key: string): Draft | undefined {
  return withStorage((storage) => JSON.parse(storage.getItem(key) ?? "null")) ?? undefined;
}

function forgetOldDrafts(): void {
  withStorage((storage) => {
    for (const key of Object.keys(storage).filter((name) => name.startsWith(KEY_PREFIX))) {
      if (Date.now() - (read(key)?.time ?? 0) > KEPT_MS) storage.removeItem(key);
    }
  });
}

/** Keeps unsaved text in the browser, for each wiki, account and page. */
export class Drafts {
  readonly #key: string;
  readonly #original: string;

  constructor(private readonly form: EditForm) {
    // A new page goes by the name that was asked for, whichever location is then chosen.
    const page = form.value("link") || form.value("page");
    this.#key = KEY_PREFIX + JSON.stringify([form.endpoint, form.root.dataset.user, page]);
    this.#original = form.isReturned ? (read(this.#key)?.original ?? "") : form.textarea.defaultValue;
    forgetOldDrafts();
  }

  keep({ isSent = false } = {}): void {
    const { form } = this;
    const text = form.textarea.value;
    const [message, base] = [form.value("editmessage"), form.value("rcsinfo")];
    const draft: Draft = { text, message, base, original: this.#original, isSent, time: Date.now() };
    if (text === this.#original) this.#forget();
    else withStorage((storage) => storage.setItem(this.#key, JSON.stringify(draft)));
  }

  /** Brings back an earlier draft through `setText`, and keeps this one from now on. */
  listen(setText: (text: string) => void): void {
    const { form } = this;
    form.field("editmessage")?.addEventListener("input", () => this.keep());
    form.onSubmit((button) =>
      button === "Cancel" ? this.#forget() : this.keep({ isSent: button === "Save Page" }),
    );

    const draft = form.isReturned ? undefined : read(this.#key);
    // A page that has changed since Save was pressed is taken to have been saved.
    const isSaved = draft?.text === this.#original || (draft?.isSent && draft.original !== this.#original);
    if (draft && !isSaved) this.#restore(draft, setText);
    else this.keep();
  }

  #restore(draft: Draft, setText: (text: string) => void): void {
    const { form } = this;
    const show = ({ text, message, base }: Pick<Draft, "text" | "message" | "base">): void => {
      Object.assign(form.field("rcsinfo") ?? {}, { value: base });
      Object.assign(form.field("editmessage") ?? {}, { value: message });
      setText(text);
    };
    const stored = { text: this.#original, message: "", base: form.value("rcsinfo") };
    show(draft);
    const notice = form.root.parentElement?.querySelector<HTMLElement>(":scope > #draft-notice");
    if (!notice) return;
    notice.hidden = false;
    notice.querySelector("button")?.addEventListener("click", () => {
      show(stored);
      notice.hidden = true;
    });
  }

  #forget(): void {
    withStorage((storage) => storage.removeItem(this.#key));
  }
}
