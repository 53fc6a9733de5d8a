import { baseName, decodePath, foldName } from "hookwiki/util";

/** Searching every page for more names than this takes longer than parsing every page. */
const MOST_NAMES = 100;
const SEPARATOR = /[^\p{L}\p{N}]+/u;
const PERCENT_ESCAPES = /(?:%[\da-f]{2})+/gi;

/**
 * Returns a quick test of whether a text may contain the last part of one of the names, as a link, a URL or a
 * directive's parameter spells it. Any punctuation may stand between the words, since dialects differ in that.
 */
export function createMentionTest(names: readonly string[]): (text: string) => boolean {
  const sources = new Set(
    names.map((name) => foldName(baseName(name)).split(SEPARATOR).filter(Boolean).join(SEPARATOR.source)),
  );
  if (sources.size > MOST_NAMES) return () => true;
  const pattern = new RegExp([...sources].join("|"), "u");
  return (text) => {
    const decoded = text.replace(PERCENT_ESCAPES, decodePath);
    return pattern.test(foldName(text)) || (decoded !== text && pattern.test(foldName(decoded)));
  };
}
