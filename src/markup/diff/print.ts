import { escapeHtml, Html } from "../html.ts";
import type { DiffBudget } from "./align.ts";
import type { DiffHunk } from "./lines.ts";
import { markWords, type Span } from "./words.ts";

export interface DiffLimits {
  /** Whether unchanged lines are shown. */
  readonly context: boolean;
  /** Lines and characters shown, over all the diffs that one printer prints. */
  readonly lines: number;
  readonly characters: number;
  /** The most characters shown of one part of a line. */
  readonly span: number;
  /** Comparisons spent on finding the changed words. */
  readonly steps: number;
}

export const FULL_DIFF: DiffLimits = {
  context: true,
  lines: 5000,
  characters: 500_000,
  span: 50_000,
  steps: 1_000_000,
};

/** The variables of the view `hunks`. */
export type PrintedDiff = {
  readonly hunks: readonly {
    /** Where it starts in the new text. */
    readonly line: number;
    /** For a `<pre>`: each line is a `<del>`, an `<ins>` or a `<span>`, with changed words in `<mark>`. */
    readonly content: Html;
  }[];
  /** Counts of lines, shown or not. */
  readonly added: number;
  readonly removed: number;
  /** Whether a limit caused some changes to be left out. */
  readonly is_cut: boolean;
};

const SIGNS = { span: " ", del: "-", ins: "+" };

/** Formats diffs with their changed words marked. Time and size are bounded for any input. */
export class DiffPrinter {
  readonly #limits: DiffLimits;
  readonly #budget: DiffBudget;
  #lines: number;
  #characters: number;
  #isCut = false;

  constructor(limits: DiffLimits = FULL_DIFF) {
    this.#limits = limits;
    this.#budget = { steps: limits.steps };
    this.#lines = limits.lines;
    this.#characters = limits.characters;
  }

  /** Whether nothing more can be shown. */
  get isFull(): boolean {
    return this.#lines <= 0 || this.#characters <= 0;
  }

  print(hunks: readonly DiffHunk[]): PrintedDiff {
    this.#isCut = false;
    const printed = hunks.flatMap(({ newStart, lines }) => {
      this.#isCut ||= this.isFull;
      return this.isFull ? [] : [{ line: newStart, content: new Html(this.#hunk(lines)) }];
    });
    const count = (sign: string) =>
      hunks.reduce((sum, { lines }) => sum + lines.filter((line) => line[0] === sign).length, 0);
    return { hunks: printed, added: count("+"), removed: count("-"), is_cut: this.#isCut };
  }

  #hunk(lines: readonly string[]): string {
    let position = 0;
    const take = (belongs: (sign: string | undefined) => boolean) => {
      const start = position;
      while (position < lines.length && belongs(lines[position]?.[0])) position++;
      return lines.slice(start, position).map((line) => line.slice(1));
    };
    let markup = "";
    while (position < lines.length) {
      const unchanged = take((sign) => sign !== "-" && sign !== "+");
      if (this.#limits.context) markup += this.#show("span", plain(unchanged));
      const removed = take((sign) => sign === "-");
      const added = take((sign) => sign === "+");
      markup += this.#replacement(removed, added);
    }
    return markup;
  }

  #replacement(removed: readonly string[], added: readonly string[]): string {
    const room = this.isFull ? 0 : this.#lines;
    const [oldText, newText] = [removed.slice(0, room), added.slice(0, room)];
    const [oldLines, newLines] =
      oldText.length > 0 && newText.length > 0
        ? markWords(oldText.join("\n"), newText.join("\n"), this.#budget)
        : [plain(oldText), plain(newText)];
    // Removed lines get only a share of the room, so that the added lines are shown too.
    const share = Math.max(Math.ceil(room / 2), room - added.length);
    if (removed.length > share || added.length > room) this.#isCut = true;
    return this.#show("del", oldLines.slice(0, share)) + this.#show("ins", newLines);
  }

  #show(tag: keyof typeof SIGNS, lines: readonly (readonly Span[])[]): string {
    const isChanged = tag !== "span";
    let markup = "";
    for (const spans of lines) {
      if (this.isFull) {
        this.#isCut ||= isChanged;
        break;
      }
      markup += `<${tag}>${SIGNS[tag]} ${this.#line(spans, isChanged)}\n</${tag}>`;
      this.#lines--;
    }
    return markup;
  }

  #line(spans: readonly Span[], isChanged: boolean): string {
    let markup = "";
    for (const { text, isMarked } of spans) {
      if (this.#characters <= 0) {
        this.#isCut ||= isChanged;
        return `${markup}…`;
      }
      const shown = shorten(text, this.#limits.span);
      if (shown !== text && isChanged && (isMarked || spans.length === 1)) this.#isCut = true;
      this.#characters -= shown.length;
      markup += isMarked ? `<mark>${visibleText(shown)}</mark>` : visibleText(shown);
    }
    return markup;
  }
}

function plain(lines: readonly string[]): Span[][] {
  return lines.map((text) => [{ text, isMarked: false }]);
}

function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  const half = Math.floor(length / 2);
  return `${text.slice(0, half)} … ${text.slice(-half)}`;
}

// Controls, halves of a surrogate pair and direction overrides, which could hide or disguise a change.
const INVISIBLE = /(?!\t)[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/gu;

function visibleText(text: string): string {
  return escapeHtml(text).replace(INVISIBLE, "\ufffd");
}
