import { printTable } from "../table/cells.ts";

/** Unicode's object replacement character. It stands for a pasted picture that is yet to be attached. */
export const PICTURE_MARK = "\ufffc";

export interface Converted {
  readonly markdown: string;
  /** One for each PICTURE_MARK in the Markdown. */
  readonly pictures: readonly File[];
}

/** A spreadsheet puts quotes around a cell that has a tab or line break in it. */
const CELL = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/g;

/** Escapes what Markdown or the wiki would take for markup within a line, and no more. */
export function escapeText(text: string): string {
  return text
    .replace(
      /\\(?=[!-/:-@[-`{-~]|$)|[*`]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|~(?=~)|<(?=[a-z/!])|&(?=#?\w+;)/giu,
      "\\$&",
    )
    .replace(/\[\[|\](?=[(:])|\$(?=[^\s$][^$]*(?<!\s)\$(?!\d))/g, "\\$&");
}

/** Reads the text that a spreadsheet copies, and returns each cell as Markdown. */
export function parseCells(text: string): string[][] {
  const lines = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const rows: string[][] = [[]];
  for (const [, quoted, bare = "", end] of lines.matchAll(CELL)) {
    rows.at(-1)?.push(escapeText(quoted?.replaceAll('""', '"') ?? bare).replaceAll("\n", "<br>"));
    if (end === "") break;
    if (end === "\n") rows.push([]);
  }
  return rows;
}

/** Returns a table if the text is several lines with the same number of tabs. */
export function convertCells(text: string): string | undefined {
  const rows = parseCells(text);
  const width = rows[0]?.length ?? 0;
  const isIndentedCode = rows.every(([first]) => first === "");
  const isTable = rows.length > 1 && width > 1 && rows.every(({ length }) => length === width);
  return isTable && !isIndentedCode ? printTable(rows) : undefined;
}
