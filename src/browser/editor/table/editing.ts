// Edits a table through its grid. The editor's selection and the caret in the grid are kept in sync, so that undo, search
// and the toolbar work in a cell as they do in the text.
import { ChangeSet, type ChangeSpec, type EditorState } from "@codemirror/state";
import { EditorView, runScopeHandlers, ViewPlugin } from "@codemirror/view";
import { findNode } from "../syntax.ts";
import { escapeCell } from "./cells.ts";
import { Table } from "./model.ts";

/** Returns the range of the table that is shown as a grid at a position. */
export function findGrid(state: EditorState, position: number): { from: number; to: number } | undefined {
  const node = findNode(state, position, /^Table$/);
  if (!node?.parent?.type.isTop) return undefined;
  return { from: state.doc.lineAt(node.from).from, to: state.doc.lineAt(node.to).to };
}

const findInput = (grid: Element | null | undefined, row: number, column: number) =>
  grid?.querySelector("table")?.rows[row]?.cells[column]?.querySelector("textarea");

/** One cell of a grid, with its table parsed from the current text. */
export class GridCell {
  readonly row: number;
  readonly column: number;
  readonly table: Table;
  readonly #grid: Element;
  readonly #range: { from: number; to: number };

  constructor(
    private readonly view: EditorView,
    private readonly input: HTMLTextAreaElement,
  ) {
    this.row = input.closest("tr")?.rowIndex ?? 0;
    this.column = input.closest<HTMLTableCellElement>("td, th")?.cellIndex ?? 0;
    this.#grid = input.closest(".cm-grid") ?? input;
    const from = view.posAtDOM(this.#grid);
    this.#range = findGrid(view.state, from) ?? { from, to: from };
    this.table = new Table(view.state.sliceDoc(from, this.#range.to), from);
  }

  /** Moves the editor's selection to where the caret is. */
  select(): void {
    const selection = this.#getSelection(this.table);
    this.view.dispatch({ selection, userEvent: "select.cell" });
  }

  /** Copies the content of the cell's text box into the page's text. */
  write(): void {
    const { input, view } = this;
    const escaped = escapeCell(input.value);
    if (escaped !== input.value) {
      const caret = input.selectionEnd + escaped.length - input.value.length;
      input.value = escaped;
      input.setSelectionRange(caret, caret);
    }
    const changes = view.state.changes(this.table.setCell(this.row, this.column, escaped.trim()));
    const { from, to } = this.#range;
    const changed = new Table(changes.apply(view.state.doc).sliceString(from, changes.mapPos(to, 1)), from);
    view.dispatch({ changes, selection: this.#getSelection(changed), userEvent: "input.type.cell" });
  }

  /** Makes a change to the table, and then moves to a cell, or to the nearest one that exists. */
  change(changes: ChangeSpec, row = this.row, column = this.column): void {
    this.view.dispatch({ changes, userEvent: "input.table" });
    const { rows, width } = new GridCell(this.view, findInput(this.#grid, 0, 0) ?? this.input).table;
    this.#moveTo(Math.min(row, rows.length - 1), Math.min(column, width - 1));
  }

  /** Writes a block of cells that starts at this cell, and adds rows and columns as needed. */
  fill(cells: readonly (readonly string[])[]): void {
    const { row, column } = this;
    let { doc } = this.view.state;
    let [changes, table] = [ChangeSet.empty(doc.length), this.table];
    const apply = (spec: ChangeSpec) => {
      const step = ChangeSet.of(spec, doc.length);
      [changes, doc] = [changes.compose(step), step.apply(doc)];
      table = new Table(
        doc.sliceString(this.#range.from, changes.mapPos(this.#range.to, 1)),
        this.#range.from,
      );
    };
    const width = cells.reduce((most, { length }) => Math.max(most, length), 0);
    for (let added = table.width; added < column + width; added++) apply(table.insertColumn(added));
    const missingRows = Math.max(0, row + cells.length - table.rows.length);
    apply(Array(missingRows).fill(table.insertRowAfter(table.rows.length - 1)));
    for (let offset = 0; offset < width; offset++)
      apply(
        cells.map((texts, index) =>
          table.setCell(row + index, column + offset, escapeCell(texts[offset]?.trim() ?? "")),
        ),
      );
    this.change(changes);
  }

  removeTable(): void {
    this.view.dispatch({
      changes: this.#range,
      selection: { anchor: this.#range.from },
      userEvent: "delete",
    });
    this.view.focus();
  }

  /** Returns whether the key did something. */
  pressKey(event: KeyboardEvent): boolean {
    const { row, column, table, input } = this;
    if (event.ctrlKey || event.metaKey) {
      // The other shortcuts, such as select all, are for the cell's own text.
      if (!/^([zysfbiek]|enter)$/i.test(event.key)) return false;
      this.select();
      return runScopeHandlers(this.view, event, "editor");
    }
    const index = row * table.width + column;
    const moveBy = (step: number) => {
      const next = index + step;
      if (next < 0) this.#leaveUpwards();
      else if (next >= table.rows.length * table.width) this.#leaveDownwards();
      else this.#moveTo(Math.floor(next / table.width), next % table.width);
    };
    const isLast = index === table.rows.length * table.width - 1;
    if (event.key === "Tab" && isLast && !event.shiftKey) this.change(table.insertRowAfter(row), row + 1, 0);
    else if (event.key === "Tab") moveBy(event.shiftKey ? -1 : 1);
    else if (event.key === "Enter" || event.key === "ArrowDown") moveBy(table.width);
    else if (event.key === "ArrowUp") moveBy(-table.width);
    else if (event.key === "ArrowLeft" && !event.shiftKey && input.selectionEnd === 0) moveBy(-1);
    else if (event.key === "ArrowRight" && !event.shiftKey && input.selectionStart === input.value.length)
      moveBy(1);
    else if (event.key === "Escape") this.#leaveDownwards();
    else if (event.key === "F10" && event.altKey) this.#grid.querySelector("button")?.focus();
    else return false;
    return true;
  }

  #getSelection(table: Table): { anchor: number; head: number } {
    const end = table.rows[this.row]?.to ?? this.#range.from;
    const { from = end, to = end } = table.getCell(this.row, this.column) ?? {};
    const { selectionStart, selectionEnd } = this.input;
    return { anchor: Math.min(to, from + selectionStart), head: Math.min(to, from + selectionEnd) };
  }

  #moveTo(row: number, column: number): void {
    const input = findInput(this.#grid, row, column);
    if (!input) return;
    input.focus();
    input.select();
    new GridCell(this.view, input).select();
  }

  #leaveUpwards(): void {
    const { from } = this.#range;
    this.#leave(from === 0 ? { from, insert: "\n\n" } : [], Math.max(0, from - 1));
  }

  #leaveDownwards(): void {
    const { to } = this.#range;
    this.#leave(to === this.view.state.doc.length ? { from: to, insert: "\n" } : [], to + 1);
  }

  #leave(changes: ChangeSpec, anchor: number): void {
    this.view.dispatch({ changes, selection: { anchor }, scrollIntoView: true });
    this.view.focus();
  }
}

/** Focuses the cell that contains the selection, or the editor if the selection is in no grid. */
export function focusSelection(view: EditorView): void {
  const { from, to } = view.state.selection.main;
  const range = findGrid(view.state, from);
  const grid = [...view.contentDOM.querySelectorAll(".cm-grid")].find(
    (element) => view.posAtDOM(element) === range?.from,
  );
  if (range && grid) {
    const table = new Table(view.state.sliceDoc(range.from, range.to), range.from);
    const [row, column] = table.locate(from);
    const [input, cell] = [findInput(grid, row, column), table.getCell(row, column)];
    if (input && (from === to || to <= (cell?.end ?? 0))) {
      input.focus();
      input.setSelectionRange(Math.max(0, from - (cell?.from ?? 0)), Math.max(0, to - (cell?.from ?? 0)));
      return;
    }
  }
  if (!view.hasFocus) view.focus();
}

export const followSelection = ViewPlugin.define(
  (view) => ({
    hadFocus: false,
    update() {
      this.hadFocus = view.contentDOM.contains(document.activeElement);
    },
  }),
  {
    provide: (plugin) =>
      EditorView.updateListener.of(({ view, transactions }) => {
        const hadFocus = view.plugin(plugin)?.hadFocus;
        const hasMoved = transactions.some(
          (change) =>
            change.selection && !change.isUserEvent("select.cell") && !change.isUserEvent("input.type.cell"),
        );
        // A redraw may remove or move a grid's element, which takes the focus from its cell.
        if (hadFocus && (hasMoved || document.activeElement === document.body)) focusSelection(view);
      }),
  },
);
