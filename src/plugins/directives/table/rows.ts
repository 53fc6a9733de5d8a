import { WikiError } from "hookwiki";
import { getErrorMessage, type Task } from "hookwiki/util";

export type Row = string[];

export interface Dialect {
  readonly format: "auto" | "csv" | "dsv";
  readonly delimiter: string | undefined;
  /** The file is named as a spreadsheet's export, so a `|` in its first line may be data. */
  readonly isSpreadsheet: boolean;
}

export interface Table {
  readonly rows: Row[];
  readonly isCsv: boolean;
}

type CsvParser = typeof import("csv-parse/sync").parse;

const MAX_CELLS = 150_000;
/** Semicolons win a tie with commas, which are then probably decimal commas. */
const DELIMITERS = ["\t", ";", ","];

/** Excel's way to name the delimiter, on a line of its own. */
const SEPARATOR_LINE = /^"?sep=(.)"?\n/i;
/** A quote inside a cell, as in `5" disk`, starts nothing. */
const QUOTED_CELL = /(?<=^|[\t;,|\n] ?)"[^"]*(?:""[^"]*)*"/g;
/** Programs write `="007"` to make a spreadsheet show the text and not a number. */
const TEXT_FORMULA = /^="([^"]*)"$/;
export const WIKI_MARKUP = /\[\[(?:[^[\]]|\](?!\]))*\]\]/g;

/** A `|` inside a link or directive does not end a cell. */
function splitLine(line: string, delimiter: string): Row {
  const masked = line.replace(WIKI_MARKUP, (markup) => "\0".repeat(markup.length));
  let start = 0;
  return masked.split(delimiter).map(({ length }) => {
    const cell = line.slice(start, start + length);
    start += length + delimiter.length;
    return cell;
  });
}

/** Returns the candidate that splits the most lines into the same number of cells. The earliest wins a tie. */
function guessDelimiter(text: string, candidates: readonly string[]): string {
  const unquoted = text.slice(0, 65_536).replace(QUOTED_CELL, "");
  const lines = unquoted
    .split("\n")
    .filter((line) => line.trim() !== "")
    .slice(0, 50);
  const scores = candidates.map((candidate) => {
    const widths = lines.map((line) => splitLine(line, candidate).length).filter((width) => width > 1);
    return Math.max(0, ...widths.map((width) => widths.filter((other) => other === width).length));
  });
  const best = Math.max(...scores);
  return best > 0 ? (candidates[scores.indexOf(best)] ?? ",") : ",";
}

function parseCsv(parse: CsvParser, text: string, delimiter: string): Row[] {
  try {
    const rows = parse(text, {
      delimiter,
      // Spaces are skipped only if a quoted cell needs it, because a cell of one space is blank and not empty.
      ltrim: delimiter.trim() !== "" && text.replace(/ +/g, " ").includes(`${delimiter} "`),
      relax_quotes: true,
      relax_column_count: true,
    });
    return rows.map((row) => row.map((cell) => cell.replace(TEXT_FORMULA, "$1")));
  } catch (error) {
    throw new WikiError("the data is not valid CSV: {reason}", { reason: getErrorMessage(error) });
  }
}

/** Spreadsheets save empty rows and columns around a table, which would otherwise become spans. */
function removePadding(rows: readonly Row[]): Row[] {
  const filled = rows.filter((row) => row.some((cell) => cell.trim() !== ""));
  let width = 0;
  for (const row of filled) width = Math.max(width, row.findLastIndex((cell) => cell !== "") + 1);
  return filled.map((row) => row.slice(0, width));
}

function removeLeftPadding(rows: readonly Row[]): Row[] {
  const starts = rows.map((row) => row.findIndex((cell) => cell !== ""));
  const start = starts.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
  return rows.map((row) => row.slice(start));
}

function splitRows(parse: CsvParser, data: string, { format, delimiter, isSpreadsheet }: Dialect): Table {
  const declared = SEPARATOR_LINE.exec(data);
  const text = data.slice(declared?.[0].length).replace(/^\n+/, "");
  const given = delimiter || declared?.[1];
  const firstLine = text
    .split("\n", 1)
    .join("")
    .replace(/"[^"]*"/g, "");
  const hasBars = splitLine(firstLine, "|").length > 1;
  const isBarData = () =>
    (isSpreadsheet || declared) && (given ?? guessDelimiter(text, ["|", ...DELIMITERS])) !== "|";
  if (format === "dsv" || (format === "auto" && hasBars && !isBarData())) {
    return {
      rows: removePadding(text.split("\n").map((line) => splitLine(line, given ?? "|"))),
      isCsv: false,
    };
  }
  const rows = parseCsv(parse, text, given ?? guessDelimiter(text, DELIMITERS));
  return { rows: removeLeftPadding(removePadding(rows)), isCsv: true };
}

function checkCellLimit(table: Table): Table {
  if (table.rows.reduce((cells, row) => cells + row.length, 0) <= MAX_CELLS) return table;
  throw new WikiError("the table has more cells than the limit of {limit}", { limit: MAX_CELLS }, "limit");
}

export const TABLE_ROWS: Task<{ data: string; dialect: Dialect }, Table> = {
  name: "table-rows",
  cost: ({ data }) => data.length,
  async load() {
    const { parse } = await import("csv-parse/sync");
    return ({ data, dialect }) => checkCellLimit(splitRows(parse, data, dialect));
  },
};
