import { blankUnsafeUrl } from "./urls.ts";

/** Markup that is inserted into a page unchanged. A plain string is text, and is escaped. */
export class Html {
  constructor(readonly markup: string) {}

  toString(): string {
    return this.markup;
  }
}

const NEEDS_ESCAPE = /[&<>"']/;

const LONG_TEXT = 64 * 1024;

/** Escapes by copying bytes, because `replaceAll` blocks the thread for 0.2 s on a page that is all `<`. */
function escapeLongText(text: string): string {
  const entities = Array.from({ length: 256 }, (_, byte) => {
    const character = String.fromCharCode(byte);
    return NEEDS_ESCAPE.test(character) ? escapeHtml(character) : "";
  });
  const bytes = Buffer.from(text);
  const escaped = Buffer.allocUnsafe(bytes.length * "&quot;".length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] ?? 0;
    const entity = entities[byte] ?? "";
    if (entity.length === 0) escaped[length++] = byte;
    for (let index = 0; index < entity.length; index++) escaped[length++] = entity.charCodeAt(index);
  }
  return escaped.toString("utf8", 0, length);
}

export function escapeHtml(text: string): string {
  if (!NEEDS_ESCAPE.test(text)) return text;
  if (text.length > LONG_TEXT) return escapeLongText(text);
  return text
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;")
    .replaceAll('"', "&quot;")
    .replaceAll("'", "&#39;");
}

export type HtmlPart = Html | string | number | false | null | undefined | readonly HtmlPart[];

/** Escapes text, keeps markup, joins lists, and leaves out `false` and undefined. */
export function toMarkup(part: HtmlPart): string {
  if (typeof part === "string") return escapeHtml(part);
  if (part instanceof Html) return part.markup;
  if (typeof part === "number") return String(part);
  // Unlike `join`, concatenation does not copy the strings until the result is read.
  let markup = "";
  for (const item of part || []) markup += toMarkup(item);
  return markup;
}

const URL_ATTRIBUTE = /^(href|src|action|cite|poster)$/i;
const OPENS_URL = /\s(href|src|action|cite|poster)="$/;

/** A template tag that escapes what is put into it, and blanks an unsafe URL. Quote attributes with `"`. */
export function html(strings: TemplateStringsArray, ...parts: readonly HtmlPart[]): Html {
  let markup = strings[0] ?? "";
  for (const [index, part] of parts.entries()) {
    const isUrl = typeof part === "string" && OPENS_URL.test(strings[index] ?? "");
    markup += toMarkup(isUrl ? blankUnsafeUrl(part) : part) + strings[index + 1];
  }
  return new Html(markup);
}

/** Attributes with a leading space each. Those with no value are left out, and `true` writes the name alone. */
export function attributes(values: Readonly<Record<string, string | number | boolean | undefined>>): Html {
  let markup = "";
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined || value === false || !/^[a-z][\w:-]*$/i.test(name)) continue;
    const text = URL_ATTRIBUTE.test(name) ? blankUnsafeUrl(String(value)) : String(value);
    markup += value === true ? ` ${name}` : ` ${name}="${escapeHtml(text)}"`;
  }
  return new Html(markup);
}
