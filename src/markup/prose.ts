import { pause } from "../base/pacing.ts";

/** A comment counts as one tag, even if it has tags in it. */
const TAG = /(<!--.*?(?:-->|$)|<[^<>]*>)/s;
/** A long text is processed in pieces, with pauses between them. A piece ends at the end of a word if possible. */
const PIECE = /.{1,32768}\S{0,1000}/gs;
const NAME = /^<\/?([a-z][a-z0-9]*)/i;
const VERBATIM = /^<(pre|code|kbd|samp|tt|math|svg|script|style|textarea|span class="math)\b/i;

/**
 * Applies `replace` to the text between the tags of sanitised HTML, except in code and maths. `replace` gets
 * and returns escaped HTML. `before` is the tag in front of the text, if there is one.
 */
export async function replaceProse(
  html: string,
  replace: (text: string, before: string) => string,
): Promise<string> {
  const parts = html.split(TAG);
  let verbatim: string | undefined;
  let depth = 0;
  for (const [index, part] of parts.entries()) {
    if (index % 2 === 0) {
      if (depth > 0 || part === "") continue;
      let replaced = "";
      for (const piece of part.match(PIECE) ?? []) {
        replaced += replace(piece, parts[index - 1] ?? "");
        const paused = pause();
        if (paused) await paused;
      }
      parts[index] = replaced;
      continue;
    }
    if (depth === 0) verbatim = VERBATIM.test(part) ? NAME.exec(part)?.[1] : undefined;
    if (verbatim !== undefined && NAME.exec(part)?.[1] === verbatim) depth += part.startsWith("</") ? -1 : 1;
  }
  return parts.join("");
}

/** Sanitised HTML without its tags. Entities stay as they are. */
export function stripTags(html: string): string {
  return html.replace(/<[^<>]*>/g, "");
}
