import { replaceOutsideCode } from "../../markup/wikitext/index.ts";
import type { Site } from "../index.ts";

/** Matches a CamelCase word. HTML tags and text in square brackets match too, so that their words are skipped. */
const WORD = /<[^<>]*>|\[[^[\]]*\]|(?<=^|[\s*]|\s\()((?:[A-Z][a-z0-9]+){2,})(?![\p{L}\p{N}_@]|\.\w)/gu;

/** Replaces each CamelCase word outside code, except the words in the setting `camelcase_ignore`. */
export function replaceCamelCase(site: Site, content: string, replace: (word: string) => string): string {
  const ignored = new Set(
    [site.publicSetting("camelcase_ignore") ?? []].flat().map((word) => String(word).toLowerCase()),
  );
  return replaceOutsideCode(content, (prose) =>
    prose.replace(WORD, (whole, word?: string) =>
      word && !ignored.has(word.toLowerCase()) ? replace(word) : whole,
    ),
  );
}
