// Reads a Markdown table as ranges of the text, and computes the smallest changes that edit it.
import type { ChangeSpec } from "@codemirror/state";
import { trimChange } from "../spans.ts";
import { BAR_OR_SPAN, printRow } from "./cells.ts";

export interface Cell {
  /** The range of the text, without the spaces around it. */
  readonly from: number;
  readonly to: number;
  readonly text: string;
  /** The range between the bars. */
  readonly start: number;
  readonly end: number;
}

export interface Row {
  readonly from: number;
  readonly to: number;
  readonly cells: readonly Cell[];
  readonly hasFirstBar: boolean;
  readonly hasLastBar: boolean;
}

export type Alignment = "" | "left" | "center" | "right";

function parseRow(line: string, from: number): Row {
  const bars = [...line.matchAll(BAR_OR_SPAN)].filter(([found]) => found === "|").map(({ index }) => index);
  const cells = [...bars, line.length].map((end, index): Cell => {
    const start = (bars[index - 1] ?? -1) + 1;
    const padded = line.slice(start, end);
    const text = padded.trim();
    const padding = text ? padded.indexOf(text) : Math.min(1, padded.length);
    const textFrom = from + start + padding;
    return { from: textFrom, to: textFrom + text.length, text, start: from + start, end: from + end };
  });
  const hasFirstBar = bars.length > 0 && cells[0]?.text === "";
  const hasLastBar = bars.length > 0 && cells.at(-1)?.text === "";
  const inner = cells.slice(hasFirstBar ? 1 : 0, hasLastBar ? -1 : undefined);
  return { from, to: from + line.length, cells: inner, hasFirstBar, hasLastBar };
}

function appendCells(row: Row, texts: readonly string[]): ChangeSpec {
  const end = row.cells.at(-1)?.end ?? row.to;
  const cells = printRow(texts).slice(1);
  return row.hasLastBar
    ? { from: Math.min(row.to, end + 1), insert: cells }
    : { from: end, insert: ` |${cells}` };
}

function insertCell(row: Row, column: number, text: string): ChangeSpec {
  const next = row.cells[column];
  if (!next) return column === row.cells.length ? appendCells(row, [text]) : [];
  return { from: next.start, insert: column === 0 && !row.hasFirstBar ? `| ${text} | ` : ` ${text} |` };
}

function removeCell({ cells, hasFirstBar, hasLastBar }: Row, column: number): ChangeSpec {
  const cell = cells[column];
  if (!cell) return [];
  if (cells.length === 1) return { from: cell.start, to: cell.end, insert: hasFirstBar ? " " : "| " };
  // If the row has no `|` at this end, the `|` beside the removed cell stays and becomes the outer one.
  const keepsBar = column === 0 ? !hasFirstBar : column === cells.length - 1 && !hasLastBar;
  return { from: cell.start, to: cell.end + (keepsBar ? 0 : 1) };
}

export class Table {
  /** The header and the body. */
  readonly rows: readonly Row[];
  /** The line of dashes under the header. */
  readonly #rule: Row;

  constructor(source: string, from = 0) {
    let next = from;
    const lines = source.split("\n").map((line) => {
      const row = parseRow(line, next);
      next = row.to + 1;
      return row;
    });
    this.#rule = lines[1] ?? parseRow("", next);
    this.rows = lines.toSpliced(1, 1);
  }

  get width(): number {
    return this.#rule.cells.length;
  }

  get #lines(): Row[] {
    return this.rows.toSpliced(1, 0, this.#rule);
  }

  getCell(row: number, column: number): Cell | undefined {
    return this.rows[row]?.cells[column];
  }

  getAlignment(column: number): Alignment {
    const dashes = this.#rule.cells[column]?.text ?? "";
    if (dashes.endsWith(":")) return dashes.startsWith(":") ? "center" : "right";
    return dashes.startsWith(":") ? "left" : "";
  }

  /** Returns the row and column that are nearest to a position in the text. */
  locate(position: number): [row: number, column: number] {
    const row = Math.max(
      0,
      this.rows.findLastIndex(({ from }) => from <= position),
    );
    const column = this.rows[row]?.cells.findLastIndex(({ start }) => start <= position) ?? 0;
    return [row, Math.max(0, Math.min(column, this.width - 1))];
  }

  setCell(rowIndex: number, column: number, text: string): ChangeSpec {
    const [row, cell] = [this.rows[rowIndex], this.getCell(rowIndex, column)];
    if (!row) return [];
    if (!cell) return appendCells(row, [...Array(column - row.cells.length).fill(""), text]);
    // `before` and `after` prevent misparsing: an empty outer cell vanishes, `- ` starts a list, `\` escapes the `|`.
    const before = column === 0 && !row.hasFirstBar && !/^\p{L}/u.test(text) ? "| " : "";
    const isOpenEnd = column === row.cells.length - 1 && !row.hasLastBar;
    const after = isOpenEnd && !text ? " |" : text.endsWith("\\") && cell.to === cell.end ? " " : "";
    return trimChange(cell, cell.text, before + text + after);
  }

  insertRowAfter(row: number): ChangeSpec {
    const from = this.#lines[row + 1]?.to ?? this.#rule.to;
    return { from, insert: `\n${printRow(Array(this.width).fill(""))}` };
  }

  /** The header cannot be removed. */
  removeRow(index: number): ChangeSpec {
    const row = this.rows[index];
    return row && index > 0 ? { from: row.from - 1, to: row.to } : [];
  }

  insertColumn(column: number): ChangeSpec {
    return this.#lines.map((row) => insertCell(row, column, row === this.#rule ? "---" : ""));
  }

  /** The only column cannot be removed. */
  removeColumn(column: number): ChangeSpec {
    return this.width > 1 ? this.#lines.map((row) => removeCell(row, column)) : [];
  }

  align(column: number, alignment: Alignment): ChangeSpec {
    const cell = this.#rule.cells[column];
    if (!cell) return [];
    const left = alignment === "left" || alignment === "center" ? ":" : "";
    const right = alignment === "right" || alignment === "center" ? ":" : "";
    return trimChange(cell, cell.text, left + cell.text.replaceAll(":", "") + right);
  }
}
