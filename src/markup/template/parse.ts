import { LIMITS } from "../../base/limits.ts";
import { type Message, message } from "../../base/messages.ts";
import { nextTag, type Tag, templateError } from "./tags.ts";

export type Escape = "none" | "html" | "url" | "js";

export interface Slot {
  readonly kind: "TMPL_VAR";
  readonly name: string;
  readonly escape: Escape;
  /** Markup to show if the variable is not set. */
  readonly fallback: string;
}

export interface Block {
  readonly kind: "TMPL_IF" | "TMPL_UNLESS" | "TMPL_LOOP";
  readonly name: string;
  readonly body: Part[];
  /** What follows `TMPL_ELSE`. */
  otherwise?: Part[];
}

export type Part = string | Slot | Block;

const ESCAPES = new Map<string, Escape>([
  ["0", "none"],
  ["none", "none"],
  ["1", "html"],
  ["html", "html"],
  ["url", "url"],
  ["js", "js"],
]);

class Parser {
  readonly parts: Part[] = [];
  readonly names = new Set<string>();
  readonly #open: { readonly tag: Tag; readonly block: Block }[] = [];

  constructor(readonly source: string) {
    let at = 0;
    for (let tag = nextTag(source, at); tag; tag = nextTag(source, at)) {
      this.#add(source.slice(at, tag.start));
      if (tag.isClosing) this.#close(tag);
      else this.#start(tag);
      at = tag.end;
    }
    this.#add(source.slice(at));
    const unclosed = this.#open.at(-1)?.tag;
    if (unclosed) this.#fail(unclosed, message("<{tag}> is never closed", { tag: unclosed.kind }));
  }

  #add(part: Part): void {
    const block = this.#open.at(-1)?.block;
    if (part !== "") (block?.otherwise ?? block?.body ?? this.parts).push(part);
  }

  #start(tag: Tag): void {
    switch (tag.kind) {
      case "TMPL_VAR":
        this.#add(this.#slot(tag));
        break;
      case "TMPL_IF":
      case "TMPL_UNLESS":
      case "TMPL_LOOP":
        this.#enter(tag, { kind: tag.kind, name: this.#name(tag), body: [] });
        break;
      case "TMPL_ELSE":
        this.#turn(tag);
        break;
      case "TMPL_INCLUDE":
        this.#fail(tag, message("a template in the wiki may not include other files"));
        break;
      default:
        this.#fail(tag, message("there is no tag <{tag}>", { tag: tag.kind }));
    }
  }

  #slot(tag: Tag): Slot {
    const escaping = ESCAPES.get(tag.attributes.get("escape")?.toLowerCase() ?? "none");
    if (!escaping) this.#fail(tag, message("ESCAPE must be HTML, URL, JS or NONE"));
    const fallback = tag.attributes.get("default") ?? "";
    return { kind: "TMPL_VAR", name: this.#name(tag), escape: escaping, fallback };
  }

  #name(tag: Tag): string {
    const name = tag.attributes.get("name")?.toLowerCase();
    if (!name) this.#fail(tag, message("<{tag}> needs the name of a variable", { tag: tag.kind }));
    this.names.add(name);
    return name;
  }

  #enter(tag: Tag, block: Block): void {
    if (this.#open.length >= LIMITS.nesting) {
      this.#fail(tag, message("blocks are nested past the limit of {limit}", { limit: LIMITS.nesting }));
    }
    this.#add(block);
    this.#open.push({ tag, block });
  }

  #turn(tag: Tag): void {
    const block = this.#open.at(-1)?.block;
    if (!block || block.kind === "TMPL_LOOP" || block.otherwise) {
      this.#fail(tag, message("<TMPL_ELSE> belongs directly in a <TMPL_IF> or <TMPL_UNLESS>, once"));
    }
    block.otherwise = [];
  }

  #close(tag: Tag): void {
    const expected = this.#open.pop()?.block.kind;
    if (!expected) this.#fail(tag, message("</{tag}> closes nothing", { tag: tag.kind }));
    if (expected !== tag.kind) {
      this.#fail(tag, message("</{tag}> stands where </{expected}> should", { tag: tag.kind, expected }));
    }
  }

  #fail(tag: Tag, reason: Message): never {
    throw templateError(this.source, tag.start, reason);
  }
}

/** `names` are those of all the variables that the template mentions, in lower case. */
export function parseParts(source: string): { parts: readonly Part[]; names: ReadonlySet<string> } {
  return new Parser(source);
}
