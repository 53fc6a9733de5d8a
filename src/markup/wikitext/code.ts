import { containerPrefix } from "./containers.ts";
import { readFormula } from "./formulas.ts";
import { Occurrences } from "./positions.ts";

/** Finds the ends of the code spans, `<code>` and `<pre>` elements and formulas in a block of Markdown's text. */
export class CodeFinder {
  readonly #backtickRuns: Occurrences;
  readonly #closingTags: Occurrences;

  constructor(private readonly text: string) {
    this.#backtickRuns = new Occurrences(text, /(`+)/g);
    this.#closingTags = new Occurrences(text, /<\/(pre|code)>/gi);
  }

  /** Returns the end of the code that `opener` starts, or undefined if it starts none. */
  findEnd(opener: string, start: number, lineStart: number, blockEnd: number): number | undefined {
    if (opener.startsWith("`")) return keepWithin(blockEnd, this.#findSpanEnd(opener, start));
    if (opener.startsWith("<")) {
      const name = opener.slice(1);
      const closer = this.#closingTags.next(name, start);
      const end = closer === undefined ? undefined : closer + `</${name}>`.length;
      return name.toLowerCase() === "pre" ? end : keepWithin(blockEnd, end);
    }
    const formula = readFormula(this.text, start);
    // In a formula that stands by itself, a line that starts with `-` or `=` does not start a block.
    const isBlock =
      formula?.kind === "display" && lineStart + containerPrefix(this.text, lineStart).length === start;
    return isBlock ? formula.end : keepWithin(blockEnd, formula?.end);
  }

  #findSpanEnd(run: string, start: number): number | undefined {
    const closer = this.#backtickRuns.next(run, start + run.length);
    return closer === undefined ? undefined : closer + run.length;
  }
}

function keepWithin(limit: number, end: number | undefined): number | undefined {
  return end !== undefined && end <= limit ? end : undefined;
}
