import { message } from "../../base/messages.ts";
import { toPrintable } from "../../names/index.ts";
import { SetupError } from "../errors.ts";

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}", "<": ">" };

export interface Comment {
  readonly offset: number;
  readonly text: string;
}

/** A position in Perl source. It skips white space, and collects the comments that it passes. */
export class Scanner {
  /** The end of the last token. */
  offset = 0;
  readonly comments: Comment[] = [];
  #skipped = 0;

  constructor(
    readonly text: string,
    readonly file: string,
  ) {}

  #match(pattern: RegExp, offset: number): RegExpExecArray | null {
    pattern.lastIndex = offset;
    return pattern.exec(this.text);
  }

  /** Returns the offset of the next token. */
  findToken(): number {
    this.#skipped = Math.max(this.#skipped, this.offset);
    for (;;) {
      const gap = this.#match(/\s+|#[^\r\n]*/y, this.#skipped)?.[0];
      if (gap === undefined) return this.#skipped;
      if (gap.startsWith("#")) this.comments.push({ offset: this.#skipped, text: gap });
      this.#skipped += gap.length;
    }
  }

  /** Takes the next token if it matches `pattern`, which must be sticky. */
  take(pattern: RegExp): RegExpExecArray | null {
    const match = this.#match(pattern, this.findToken());
    if (match) this.offset = match.index + match[0].length;
    return match;
  }

  /** Takes letters that directly follow the last token, such as a regexp's flags. */
  takeSuffix(): string {
    const suffix = this.#match(/[a-z]*/y, this.offset)?.[0] ?? "";
    this.offset += suffix.length;
    return suffix;
  }

  /** Takes the rest of a string whose opening delimiter was the last token. Escapes are left as written. */
  takeQuoted(opener: string): { body: string; delimiters: string } {
    const [start, closer] = [this.offset, CLOSERS[opener] ?? opener];
    for (let at = start, depth = 1; at < this.text.length; at++) {
      const character = this.text[at];
      if (character === "\\") at++;
      else if (character === closer) depth--;
      else if (character === opener) depth++;
      if (depth > 0) continue;
      this.offset = at + 1;
      return { body: this.text.slice(start, at).replaceAll("\r\n", "\n"), delimiters: opener + closer };
    }
    const reason = message("The string that starts here has no closing {closer}.", { closer });
    throw new SetupError(this.file, this.getLine(start), reason);
  }

  getLine(offset: number): number {
    return this.text.slice(0, offset).split("\n").length;
  }

  /** Creates the error for something that is not plain data. */
  createCodeError(offset = this.findToken()): SetupError {
    const { file } = this;
    const code = toPrintable(this.#match(/[^\r\n]{0,40}/y, offset)?.[0].trim() ?? "");
    const reason =
      code === ""
        ? message("The file ends before its list of settings does.")
        : message(
            "A setup file is read as data and never run, and “{code}” is not plain data. Correct it, or convert the file with: ikiwiki --setup {file} --set setuptype=Yaml --dumpsetup {file}.yaml",
            { code, file },
          );
    return new SetupError(file, this.getLine(offset), reason);
  }
}
