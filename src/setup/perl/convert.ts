import { formatSetting } from "../edit.ts";
import { SetupError } from "../errors.ts";
import { parsePerlSetup } from "./parse.ts";

/** Rewrites a setting that is commented out, such as `#rss => 1,`, so that it works once the `#` is removed. */
function convertComment(comment: string): string {
  if (!/^#\s*\w+\s*=>/.test(comment)) return comment;
  try {
    const { entries } = parsePerlSetup(`use IkiWiki::Setup::Standard {${comment.slice(1)}\n}`, "");
    return entries.map(({ key, value }) => formatSetting(key, value).replace(/^/gm, "#")).join("\n");
  } catch (error) {
    if (error instanceof SetupError) return comment;
    throw error;
  }
}

/** Turns a setup file of the Perl form into YAML. Each comment goes above the setting that it was with. */
export function convertPerlSetup(text: string, file: string): string {
  const { entries, comments } = parsePerlSetup(text, file);
  const startsParagraph = (offset: number): boolean =>
    /\n\s*\n/.test(text.slice(text.slice(0, offset).trimEnd().length, offset));
  const parts = [
    ...entries.map(({ key, value, start, end }) => ({
      start,
      order: `${text}\n`.indexOf("\n", end),
      yaml: formatSetting(key, value),
    })),
    ...comments
      .filter((comment) => !comment.text.startsWith("#!"))
      .map(({ offset, text }) => ({ start: offset, order: offset, yaml: convertComment(text) })),
  ].sort((a, b) => a.order - b.order);
  const lines = parts.map(({ start, yaml }) => `${startsParagraph(start) ? "\n" : ""}${yaml}\n`);
  return `# IkiWiki::Setup::Yaml\n${lines.join("")}`;
}
