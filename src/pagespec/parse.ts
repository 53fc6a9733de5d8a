import { WikiError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { type Message, message } from "../base/messages.ts";
import { toPrintable } from "../names/index.ts";

/**
 * A parsed PageSpec. A bare glob is a call of `glob`. An empty PageSpec is an `or` with no terms, and matches
 * no page.
 */
export type PageSpec =
  | { readonly type: "and" | "or"; readonly terms: readonly PageSpec[] }
  | { readonly type: "not"; readonly term: PageSpec }
  | { readonly type: "call"; readonly name: string; readonly argument: string };

const SPACE = /\s*/y;
const WORD = /[^\s()]+/y;
const FUNCTION_NAME = /^\w+$/;
const OPERATOR = /^(and|or)$/i;

export function checkLength(text: string): void {
  if (text.length <= LIMITS.pageSpecLength) return;
  throw new WikiError(
    "the PageSpec or sort order is over the limit of {limit} characters",
    { limit: LIMITS.pageSpecLength },
    "limit",
  );
}

/** `!` binds tightest, then `and`, then `or`. */
export function parsePageSpec(text: string): PageSpec {
  checkLength(text);
  return new Parser(text).parse();
}

class Parser {
  #position = 0;
  #depth = 0;

  constructor(private readonly text: string) {}

  parse(): PageSpec {
    if (this.#peekCharacter() === undefined) return { type: "or", terms: [] };
    const spec = this.#parseExpression();
    if (this.#peekCharacter() === ")") throw this.#createSyntaxError(message("this “)” closes nothing"));
    return spec;
  }

  #parseExpression(): PageSpec {
    const spec = this.#parseTerms("or", () => this.#parseTerms("and", () => this.#parseNegation()));
    const next = this.#peekCharacter();
    if (next !== undefined && next !== ")")
      throw this.#createSyntaxError(
        message("“and” or “or” is missing, or a space in a name must be written as “_”"),
      );
    return spec;
  }

  #parseTerms(type: "and" | "or", parseTerm: () => PageSpec): PageSpec {
    const first = parseTerm();
    const terms = [first];
    while (this.#peekWord().toLowerCase() === type) {
      this.#position += type.length;
      terms.push(parseTerm());
    }
    return terms.length === 1 ? first : { type, terms };
  }

  #parseNegation(): PageSpec {
    let isNegated = false;
    for (; this.#peekCharacter() === "!"; this.#position++) isNegated = !isNegated;
    const term = this.#peekCharacter() === "(" ? this.#parseGroup() : this.#parseCall();
    return isNegated ? { type: "not", term } : term;
  }

  #parseGroup(): PageSpec {
    if (++this.#depth > LIMITS.nesting) {
      throw new WikiError(
        "the PageSpec is over the limit of {limit} nested brackets",
        { limit: LIMITS.nesting },
        "limit",
      );
    }
    const opening = this.#position++;
    const spec = this.#parseExpression();
    if (this.#peekCharacter() !== ")") throw this.#createUnclosedError(opening);
    this.#position++;
    this.#depth--;
    return spec;
  }

  #parseCall(): PageSpec {
    const word = this.#peekWord();
    if (word === "" || OPERATOR.test(word))
      throw this.#createSyntaxError(message("a page name or a test is missing"));
    this.#position += word.length;
    if (this.text[this.#position] !== "(" || !FUNCTION_NAME.test(word)) {
      return { type: "call", name: "glob", argument: word };
    }
    const closing = this.text.indexOf(")", this.#position);
    if (closing < 0) throw this.#createUnclosedError(this.#position);
    const argument = this.text.slice(this.#position + 1, closing).trim();
    this.#position = closing + 1;
    return { type: "call", name: word, argument };
  }

  /** Skips white space, and returns the next character without consuming it. */
  #peekCharacter(): string | undefined {
    SPACE.lastIndex = this.#position;
    SPACE.test(this.text);
    this.#position = SPACE.lastIndex;
    return this.text[this.#position];
  }

  /** Returns the next word without consuming it. */
  #peekWord(): string {
    this.#peekCharacter();
    WORD.lastIndex = this.#position;
    return WORD.exec(this.text)?.[0] ?? "";
  }

  #createUnclosedError(at: number): WikiError {
    return this.#createSyntaxError(message("this “(” is never closed"), at);
  }

  #createSyntaxError(reason: Message, at = this.#position): WikiError {
    return new WikiError("syntax error at character {position} of the PageSpec “{pagespec}”: {reason}", {
      position: at + 1,
      pagespec: toPrintable(this.text.replace(/\s/g, " ")),
      reason,
    });
  }
}

const BARE_GLOB = /^[^\s()!][^\s()]*$/;

/** Returns text that parses to the same PageSpec. */
export function printPageSpec(spec: PageSpec): string {
  if (spec.type === "call") {
    const { name, argument } = spec;
    const isBare = name === "glob" && BARE_GLOB.test(argument) && !OPERATOR.test(argument);
    return isBare ? argument : `${name}(${argument})`;
  }
  const printTerm = (term: PageSpec): string => {
    const bindsTighter =
      term.type === "call" ||
      (term.type === "not" && spec.type !== "not") ||
      (term.type === "and" && spec.type === "or");
    return bindsTighter ? printPageSpec(term) : `(${printPageSpec(term)})`;
  };
  return spec.type === "not" ? `!${printTerm(spec.term)}` : spec.terms.map(printTerm).join(` ${spec.type} `);
}
