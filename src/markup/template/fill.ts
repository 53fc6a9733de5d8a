import { WikiError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { escapeHtml, Html } from "../html.ts";
import type { Variable, Variables } from "../variables.ts";
import type { Part, Slot } from "./parse.ts";

/** A loop's body sees its own row and nothing around it, as in HTML::Template. */
interface Scope {
  readonly variables: Variables;
  readonly row?: { readonly index: number; readonly last: number };
}

const LOOP_VARIABLES = new Map<string, (index: number, last: number) => Variable>([
  ["__first__", (index) => index === 0],
  ["__last__", (index, last) => index === last],
  ["__inner__", (index, last) => index > 0 && index < last],
  ["__outer__", (index, last) => index === 0 || index === last],
  ["__odd__", (index) => index % 2 === 0],
  ["__even__", (index) => index % 2 === 1],
  ["__counter__", (index) => index + 1],
  ["__index__", (index) => index],
]);

function lookUp(name: string, { variables, row }: Scope): Variable {
  if (Object.hasOwn(variables, name)) return variables[name];
  return row && LOOP_VARIABLES.get(name)?.(row.index, row.last);
}

function isList(value: Variable): value is readonly Variables[] {
  return Array.isArray(value);
}

/** As in Perl, where `"0"` is false too. */
function isTrue(value: Variable): boolean {
  if (isList(value)) return value.length > 0;
  const plain = value instanceof Html ? value.markup : value;
  return Boolean(plain) && plain !== "0";
}

function escapeUrl(text: string): string {
  const percent = (byte: number) => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`;
  return text.replace(/[^\w.-]+/g, (run) => Array.from(Buffer.from(run), percent).join(""));
}

/** Uses `\u` escapes, so that the result cannot end a string, an attribute or a script element. */
function escapeScript(text: string): string {
  return text.replace(
    /[\\'"`$<>&\n\r\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

const ESCAPERS = { none: escapeHtml, html: escapeHtml, url: escapeUrl, js: escapeScript };

function show(slot: Slot, value: Variable): string {
  if (value === undefined || isList(value)) return slot.fallback;
  if (value instanceof Html && slot.escape === "none") return value.markup;
  return ESCAPERS[slot.escape](String(typeof value === "boolean" ? Number(value) : value));
}

export function fillParts(template: readonly Part[], variables: Variables): string {
  let output = "";
  // Tags count as well as characters, since a long loop over many tags is slow even if it shows nothing.
  let tags = 0;

  function fill(parts: readonly Part[], scope: Scope): void {
    for (const part of parts) {
      if (typeof part === "string") output += part;
      else fillTag(part, scope);
      if (output.length + tags > LIMITS.expansionSize) {
        const limit = LIMITS.expansionSize;
        throw new WikiError("the template grows past the limit of {limit} characters", { limit }, "limit");
      }
    }
  }

  function fillTag(tag: Exclude<Part, string>, scope: Scope): void {
    const value = lookUp(tag.name, scope);
    tags += tag.kind.length;
    if (tag.kind === "TMPL_VAR") {
      output += show(tag, value);
    } else if (tag.kind !== "TMPL_LOOP") {
      fill(isTrue(value) === (tag.kind === "TMPL_IF") ? tag.body : (tag.otherwise ?? []), scope);
    } else if (isList(value) && tag.body.length > 0) {
      for (const [index, row] of value.entries()) {
        fill(tag.body, { variables: row, row: { index, last: value.length - 1 } });
      }
    }
  }

  fill(template, { variables });
  return output;
}
