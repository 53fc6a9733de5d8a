import type { MarkdownIt, StateBlock } from "markdown-it";
import { getBlockRule } from "./block-rules.ts";
import { CODE_INDENT, indentOf, lineText } from "./lines.ts";
import { countCells } from "./tables.ts";

const UNDERLINE = /^[:| \t]*-[-:| \t]*$/;

/** Returns the lines of the table that starts at `start`, each with a `|` in front. */
function readRows(state: StateBlock, start: number, end: number): string[] {
  const isRow = (line: number): boolean =>
    line < end && indentOf(state, line) >= 0 && lineText(state, line).includes("|");
  if (!isRow(start) || indentOf(state, start) >= CODE_INDENT) return [];
  if (!isRow(start + 1) || !UNDERLINE.test(lineText(state, start + 1))) return [];
  const hasBorder = lineText(state, start).startsWith("|");
  const rows: string[] = [];
  for (let line = start; isRow(line); line++) {
    const text = lineText(state, line).trimEnd();
    const startsWithEmptyCell = !hasBorder && indentOf(state, line) > 0;
    rows.push(text.startsWith("|") && !startsWithEmptyCell ? text : `|${text}`);
  }
  return rows;
}

/** Gives the header and its underline as many cells as the longest row has. */
function widenHeader([header = "", underline = "", ...body]: readonly string[]): string[] {
  const columns = body.reduce((most, row) => Math.max(most, countCells(row)), countCells(header));
  const marks = underline.split("|").slice(1);
  const cells = Array.from({ length: columns }, (_, index) => {
    const mark = marks[index]?.trim() ?? "";
    return `${mark.startsWith(":") ? ":" : ""}-${mark.endsWith(":") ? ":" : ""}`;
  });
  const closed = /(?<!\\)\|$/.test(header) ? header : `${header}|`;
  return [closed + " |".repeat(columns - countCells(header)), `|${cells.join("|")}|`, ...body];
}

/** In ikiwiki, a table's rows may be indented, and need not have as many cells as its header. */
export function looseTables(parser: MarkdownIt): void {
  const tableRule = getBlockRule(parser, "table");
  parser.block.ruler.before("table", "loose_table", (state, start, end) => {
    const rows = readRows(state, start, end);
    if (rows.length === 0) return false;
    const table = new parser.block.State(widenHeader(rows).join("\n"), parser, state.env, state.tokens);
    table.level = state.level;
    if (!tableRule(table, 0, rows.length, false)) return false;
    state.line = start + table.line;
    return true;
  });
}
