import { type EditorView, WidgetType } from "@codemirror/view";
import { createElement } from "../../support/element.ts";
import { parseCells } from "../paste/text.ts";
import { fragmentRenderer } from "../visual/fragments.ts";
import { GridCell } from "./editing.ts";
import { type Alignment, Table } from "./model.ts";

const ROW_HEIGHT = 40;
const HAS_MARKUP = /[*_`[<$~&\\]/;

const align = (alignment: Alignment) => (cell: GridCell) =>
  cell.change(cell.table.align(cell.column, alignment));

/** The keys are the buttons' labels. */
const TOOLS: Readonly<Record<string, (cell: GridCell) => void>> = {
  "Add row": (cell) => cell.change(cell.table.insertRowAfter(cell.row), cell.row + 1),
  "Add column": (cell) => cell.change(cell.table.insertColumn(cell.column + 1), cell.row, cell.column + 1),
  "Remove row": (cell) => cell.change(cell.table.removeRow(cell.row)),
  "Remove column": (cell) => cell.change(cell.table.removeColumn(cell.column)),
  "Align left": align("left"),
  Centre: align("center"),
  "Align right": align("right"),
  "Remove table": (cell) => cell.removeTable(),
};

function createTools(view: EditorView, getInput: () => HTMLTextAreaElement | undefined): HTMLElement {
  const tools = createElement("div", { className: "cm-grid-tools", role: "group" });
  tools.ariaLabel = view.state.phrase("Table");
  for (const [label, run] of Object.entries(TOOLS)) {
    const button = createElement("button", { type: "button", textContent: view.state.phrase(label) });
    // The cell keeps the focus, and so a phone keeps its keyboard open.
    button.onmousedown = (event) => event.preventDefault();
    button.onclick = () => {
      const input = getInput();
      if (input) run(new GridCell(view, input));
    };
    tools.append(button);
  }
  return tools;
}

function createCell(isHeader: boolean): HTMLTableCellElement {
  const cell = createElement(isHeader ? "th" : "td");
  cell.append(createElement("div"), createElement("textarea", { rows: 1, tabIndex: -1, dir: "auto" }));
  return cell;
}

/** Adds or removes children at the end, so that the others keep their focus. */
function resize(parent: Element, length: number, create: () => Element): void {
  while (parent.children.length > length) parent.lastElementChild?.remove();
  while (parent.children.length < length) parent.append(create());
}

function fillCell(view: EditorView, cell: HTMLTableCellElement, text: string): void {
  const [shown, input] = [cell.querySelector("div"), cell.querySelector("textarea")];
  if (!shown || !input) return;
  // The values are compared trimmed, so that a space which was just typed at the end is not removed.
  if (input.value.trim() !== text) input.value = text;
  if (cell.dataset.text === text) return;
  cell.dataset.text = text;
  shown.textContent = text;
  if (!HAS_MARKUP.test(text)) return;
  // The empty element stops the text from being read as a heading or list.
  void view.state
    .facet(fragmentRenderer)[0]
    ?.render(`<span></span>${text}`)
    .then((content) => content && cell.dataset.text === text && shown.replaceChildren(content));
}

/** Shows a table as a grid. Each cell shows rendered text, which a text box covers while the cell has the focus. */
export class GridWidget extends WidgetType {
  constructor(readonly source: string) {
    super();
  }

  override eq(other: GridWidget): boolean {
    return other.source === this.source;
  }

  override get estimatedHeight(): number {
    return this.source.split("\n").length * ROW_HEIGHT;
  }

  toDOM(view: EditorView): HTMLElement {
    const grid = createElement("div", { className: "cm-grid" });
    const table = createElement("table");
    table.createTBody();
    let input: HTMLTextAreaElement | undefined;
    const listen = <Type extends keyof HTMLElementEventMap>(
      type: Type,
      handle: (cell: GridCell, event: HTMLElementEventMap[Type]) => void,
    ) =>
      table.addEventListener(type, (event) => {
        if (event.target instanceof HTMLTextAreaElement) handle(new GridCell(view, event.target), event);
      });
    table.addEventListener("focusin", ({ target }) => {
      if (target instanceof HTMLTextAreaElement) input = target;
    });
    listen("paste", (cell, event) => {
      const cells = parseCells(event.clipboardData?.getData("text/plain") ?? "");
      if (!cells.some(({ length }) => length > 1)) return;
      event.preventDefault();
      cell.fill(cells);
    });
    listen("input", (cell) => cell.write());
    listen("keydown", (cell, event) => !event.isComposing && cell.pressKey(event) && event.preventDefault());
    for (const type of ["keyup", "click", "select"] as const)
      listen(type, (cell, { target }) => target === document.activeElement && cell.select());
    grid.append(
      table,
      createTools(view, () => input),
    );
    this.updateDOM(grid, view);
    return grid;
  }

  override updateDOM(grid: HTMLElement, view: EditorView): boolean {
    const body = grid.querySelector("tbody");
    if (!body) return false;
    const table = new Table(this.source);
    resize(body, table.rows.length, () => createElement("tr"));
    for (const [row, element] of [...body.rows].entries()) {
      resize(element, table.width, () => createCell(row === 0));
      for (const [column, cell] of [...element.cells].entries()) {
        fillCell(view, cell, table.getCell(row, column)?.text ?? "");
        cell.style.textAlign = table.getAlignment(column);
        const label = view.state.phrase("Row $1, column $2", row + 1, column + 1);
        cell.lastElementChild?.setAttribute("aria-label", label);
      }
    }
    return true;
  }
}
