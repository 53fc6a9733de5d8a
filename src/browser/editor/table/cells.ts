import { INLINE_MATH, WIKI_LINK } from "../patterns.ts";

/** Matches a `|` that separates cells, or a construct such as code or a link, in which `|` separates nothing. */
export const BAR_OR_SPAN = new RegExp(
  `\\\\.|(?<!\`)(\`+)[^\`].*?\\1|\\[\\[![^\\]]*\\]\\]|${WIKI_LINK.source}|${INLINE_MATH.source}|\\|`,
  "g",
);

/** Makes text fit in one cell. */
export const escapeCell = (text: string): string =>
  text.replace(/\s*\n\s*/g, " ").replace(BAR_OR_SPAN, (found) => (found === "|" ? "\\|" : found));

export const printRow = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;

/** Writes rows of Markdown as a table whose first row is the header. */
export function printTable(rows: readonly (readonly string[])[]): string {
  const width = rows.reduce((most, row) => Math.max(most, row.length), 1);
  const lines = rows.map((row) =>
    printRow(Array.from({ length: width }, (_, column) => escapeCell(row[column]?.trim() ?? ""))),
  );
  return lines.toSpliced(1, 0, printRow(Array(width).fill("---"))).join("\n");
}
