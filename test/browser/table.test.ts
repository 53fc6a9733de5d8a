import { ChangeSet, Text } from "@codemirror/state";
import fc from "fast-check";
import { expect, test } from "vitest";
import { escapeCell } from "../../src/browser/editor/table/cells.ts";
import { Table } from "../../src/browser/editor/table/model.ts";

const space = fc.constantFrom("", " ", "   ", "\t");
const word = fc.constantFrom("a", "茶 b", "`x|y`", "[[t|p]]", "$|z|$", "c\\|d", "**e**");

/** A line as people write it: with or without its outer bars, and with any spaces. */
const line = (content, width) =>
  fc
    .tuple(
      fc.array(fc.tuple(space, content, space), { minLength: width, maxLength: width }),
      fc.boolean(),
      fc.boolean(),
      space,
    )
    .map(([cells, first, last, end]) => {
      const inner = cells.map((parts) => parts.join("")).join("|");
      return `${first || width === 1 ? "|" : ""}${inner}${last ? "|" : ""}${end}`;
    });

const tables = fc.integer({ min: 1, max: 4 }).chain((width) =>
  fc
    .tuple(
      line(word, width),
      line(fc.constantFrom("-", ":--", "---:"), width),
      fc.array(
        fc.integer({ min: 1, max: width }).chain((length) => line(word, length)),
        { maxLength: 3 },
      ),
    )
    .map(([head, rule, body]) => [head, rule, ...body].join("\n")),
);

function readCells(source) {
  const table = new Table(source);
  return table.rows.map((_, row) =>
    Array.from({ length: table.width }, (_, column) => table.getCell(row, column)?.text ?? ""),
  );
}

function apply(source, spec) {
  const changes = ChangeSet.of(spec, source.length);
  const removed = [];
  changes.iterChangedRanges((from, to) => removed.push({ from, to }));
  return { text: changes.apply(Text.of(source.split("\n"))).toString(), removed };
}

function forAnyCell(check) {
  fc.assert(
    fc.property(
      tables,
      fc.nat(),
      fc.nat(),
      fc.constantFrom("", "new", "a|b", "- x", "end\\"),
      (source, y, x, typed) => {
        const table = new Table(source);
        check({
          source,
          table,
          cells: readCells(source),
          row: y % table.rows.length,
          column: x % table.width,
          typed,
        });
      },
    ),
    { numRuns: 200 },
  );
}

test("typing in a cell changes that cell, and no byte outside it", () => {
  forAnyCell(({ source, table, cells, row, column, typed }) => {
    const { text, removed } = apply(source, table.setCell(row, column, escapeCell(typed)));
    expect(readCells(text)).toEqual(cells.with(row, cells[row].with(column, escapeCell(typed))));
    const cell = table.getCell(row, column);
    for (const { from, to } of removed)
      expect(cell ? cell.from <= from && to <= cell.to : from === to).toBe(true);
  });
});

test("adding a row or a column only inserts text", () => {
  forAnyCell(({ source, table, cells, row, column }) => {
    for (const [spec, expected] of [
      [table.insertRowAfter(row), cells.toSpliced(row + 1, 0, Array(table.width).fill(""))],
      [table.insertColumn(column + 1), cells.map((texts) => texts.toSpliced(column + 1, 0, ""))],
    ]) {
      const { text, removed } = apply(source, spec);
      expect(readCells(text)).toEqual(expected);
      expect(removed.filter(({ from, to }) => from < to)).toEqual([]);
    }
  });
});

test("removing or aligning a column leaves the other cells as they were", () => {
  forAnyCell(({ source, table, cells, column }) => {
    const remaining = table.width > 1 ? cells.map((texts) => texts.toSpliced(column, 1)) : cells;
    expect(readCells(apply(source, table.removeColumn(column)).text)).toEqual(remaining);
    const { text } = apply(source, table.align(column, "center"));
    expect(new Table(text).getAlignment(column)).toBe("center");
    expect(text.replaceAll(":", "")).toBe(source.replaceAll(":", ""));
  });
});
