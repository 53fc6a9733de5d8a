import { nameToTitle } from "hookwiki";
import { baseName, decodePath } from "hookwiki/util";

/** With more names than this, searching each page for them is slower than parsing each page. */
const MOST_NAMES = 100;
const SEPARATOR = /[^\p{L}\p{N}]+/u;
const PERCENT_ESCAPES = /(?:%[\da-f]{2})+/gi;
const ESCAPE = /%[\da-f]{2}|__\d/i;

/** Like `foldName`, but it keeps spaces, which are slow to replace in a whole page. */
function foldText(text: string): string {
  return nameToTitle(text).toLowerCase().normalize().replaceAll("ς", "σ");
}

/**
 * Returns a quick test of whether a text may contain the last part of one of the names, as a link, a URL or a
 * directive's parameter spells it. Any punctuation may stand between the words, since dialects differ in that.
 */
export function createMentionTest(names: readonly string[]): (text: string) => boolean {
  const sources = new Set(
    names.map((name) => foldText(baseName(name)).split(SEPARATOR).filter(Boolean).join(SEPARATOR.source)),
  );
  if (sources.size > MOST_NAMES) return () => true;
  const pattern = new RegExp([...sources].join("|"), "u");
  // Without escapes, an ASCII name can be found in the unfolded text. That saves an eighth of a rename on docwiki.
  const unfolded =
    /^[ -~]*$/.test(pattern.source) &&
    new RegExp(pattern.source.replaceAll(SEPARATOR.source, "[^a-z0-9]+"), "i");
  return (text) => {
    if (unfolded && !ESCAPE.test(text)) return unfolded.test(text);
    const decoded = text.replace(PERCENT_ESCAPES, decodePath);
    return pattern.test(foldText(text)) || (decoded !== text && pattern.test(foldText(decoded)));
  };
}
