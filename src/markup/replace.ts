import { LARGE_PAGE } from "../base/limits.ts";
import { pause } from "../base/pacing.ts";

/** Joining the parts this often keeps a text with a million matches from filling the heap. */
const PARTS_PER_PIECE = 512;

/** Replaces each match of a global pattern, and pauses regularly in a large text. */
export async function replacePaced(
  text: string,
  pattern: RegExp,
  replace: (match: string) => string,
): Promise<string> {
  if (text.length <= LARGE_PAGE) return text.replace(pattern, replace);
  const parts: string[] = [];
  let [result, copied] = ["", 0];
  for (const { 0: match, index } of text.matchAll(pattern)) {
    parts.push(text.slice(copied, index), replace(match));
    copied = index + match.length;
    if (parts.length < PARTS_PER_PIECE) continue;
    result += parts.splice(0).join("");
    await pause();
  }
  return result + parts.join("") + text.slice(copied);
}
