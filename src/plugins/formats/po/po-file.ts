import { WikiError } from "hookwiki";
import { getErrorMessage } from "hookwiki/util";

export interface Entry {
  readonly msgid: string;
  /** Empty if the text is not translated. */
  readonly msgstr: string;
  /** Whether the translation needs review. It is then not shown. */
  readonly isFuzzy: boolean;
}

/** A comment, or a keyword and quoted strings, either of which may be left out. */
const VALID_LINE = /^(?:#|(?:msg[a-z_]+(?:\[\d+\])?)?(?:\s*"[^"\\]*(?:\\.[^"\\]*)*")*$)/;

/** Releases of po4a differ in how they wrap and join lines, so entries are matched without regard to spacing. */
export function toKey(msgid: string): string {
  return msgid.trim().replace(/[ \t\n]+/g, " ");
}

export function isTranslated(entry: Entry | undefined): entry is Entry {
  return entry !== undefined && !entry.isFuzzy && entry.msgstr.trim() !== "";
}

/** The entries of a `.po` file. */
export class PoFile {
  readonly #byMsgid = new Map<string, Entry>();
  readonly #byKey = new Map<string, Entry>();

  private constructor(
    readonly entries: readonly Entry[],
    /** The entries that are commented out with `#~`. */
    readonly obsolete: readonly Entry[],
  ) {
    for (const entry of entries) {
      this.#byMsgid.set(entry.msgid, entry);
      if (!isTranslated(this.#byKey.get(toKey(entry.msgid)))) this.#byKey.set(toKey(entry.msgid), entry);
    }
  }

  static async parse(text: string): Promise<PoFile> {
    if (text === "") return new PoFile([], []);
    // gettext-parser passes over stray text and quotes, and would lose translations without a word.
    const line = text.split("\n").findIndex((content) => !VALID_LINE.test(content.trim())) + 1;
    if (line > 0) throw new WikiError("This is not a valid .po file: see line {line}.", { line });
    const { po } = await import("gettext-parser");
    try {
      const { translations, obsolete } = po.parse(text);
      const list = (table: typeof obsolete): Entry[] =>
        Object.values(table?.[""] ?? {})
          .filter(({ msgid }) => msgid !== "")
          .map(({ msgid, msgstr, comments }) => ({
            msgid,
            msgstr: msgstr[0] ?? "",
            isFuzzy: /\bfuzzy\b/.test(comments?.flag ?? ""),
          }));
      return new PoFile(list(translations), list(obsolete));
    } catch (error) {
      throw new WikiError("This is not a valid .po file: {reason}", { reason: getErrorMessage(error) });
    }
  }

  /** Counts a damaged file as empty, so that readers get the master's text. */
  static parseOrEmpty(text: string, onError?: (error: WikiError) => void): Promise<PoFile> {
    return PoFile.parse(text).catch((error: unknown) => {
      if (!(error instanceof WikiError)) throw error;
      onError?.(error);
      return new PoFile([], []);
    });
  }

  find(msgid: string): Entry | undefined {
    return this.#byMsgid.get(msgid) ?? this.#byKey.get(toKey(msgid));
  }
}
