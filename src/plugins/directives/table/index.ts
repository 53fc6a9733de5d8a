import {
  attributes,
  CORE,
  type DirectiveCall,
  definePlugin,
  type Html,
  html,
  message,
  type Page,
  type PageReader,
  type Params,
  WikiError,
  type WikiFile,
} from "hookwiki";
import { decodeText, isSourcePath, LIMITS, pause, readIdOrClass, runTask } from "hookwiki/util";
import { renderCell } from "./cells.ts";
import { type Dialect, type Row, TABLE_ROWS } from "./rows.ts";

type Header = "row" | "column" | "no";

/** As in ikiwiki, a path from the top of the wiki comes first; then the linking rules apply. */
function findFile(page: PageReader, path: string): WikiFile | undefined {
  const { site } = page;
  const exact = site.file((isSourcePath(path) && site.classify(path)?.name) || path);
  const name = exact?.name ?? page.resolve(path) ?? page.resolve(path.replace(/\.\w+$/, ""));
  return name && site.file(name);
}

/**
 * The bytes read in each rendering of a page. They are limited, because a short page can name a large file
 * often.
 */
const bytesRead = new WeakMap<Page["variables"], number>();

async function readData({ params, page }: DirectiveCall): Promise<string> {
  const path = params.get("file");
  if (path === undefined) return params.required("data");
  const file = findFile(page, path);
  if (!file) throw new WikiError("there is no file “{path}”", { path }, "missing");
  const size = (bytesRead.get(page.variables) ?? 0) + page.site.size(file.name);
  if (size > LIMITS.pageSize) {
    const values = { path, limit: LIMITS.pageSize };
    throw new WikiError("“{path}” takes the page's tables over the limit of {limit} bytes", values, "limit");
  }
  bytesRead.set(page.variables, size);
  const { text, warning } = decodeText(await page.site.bytes(file.name));
  if (warning) page.warn(message("{path}: {reason}", { path: file.path, reason: warning }));
  return text;
}

function readDialect(params: Params): Dialect {
  const format = params.get("format")?.toLowerCase() || "auto";
  if (format === "auto" || format === "csv" || format === "dsv") {
    const isSpreadsheet = /\.[ct]sv$/i.test(params.get("file") ?? "");
    return { format, delimiter: params.get("delimiter")?.replace("\\t", "\t"), isSpreadsheet };
  }
  throw new WikiError("the format must be csv, dsv or auto, not “{format}”", { format });
}

function readHeader(params: Params): Header {
  const header = params.get("header")?.toLowerCase() ?? "row";
  if (header === "row" || header === "column") return header;
  return params.flag("header") ? "row" : "no";
}

/** An empty cell widens the one before it. */
function mergeEmptyCells(row: Row): { text: string; span: number }[] {
  const cells: { text: string; span: number }[] = [];
  for (const text of row) {
    const previous = cells.at(-1);
    if (text === "" && previous) previous.span++;
    else cells.push({ text: text.trim(), span: 1 });
  }
  return cells;
}

async function renderRow(page: Page, row: Row, header: Header, isCsv: boolean): Promise<Html> {
  const cells: Html[] = [];
  for (const [index, { text, span }] of mergeEmptyCells(row).entries()) {
    const paused = pause();
    if (paused) await paused;
    const tag = header === "row" || (header === "column" && index === 0) ? "th" : "td";
    const content = await renderCell(page, text, isCsv);
    cells.push(html`<${tag}${attributes({ colspan: span > 1 && span })}>${content}</${tag}>`);
  }
  return html`<tr>${cells}</tr>\n`;
}

/** ikiwiki puts a link to the data below a table that comes from a file. */
function renderDataLink({ params, page }: DirectiveCall): Html | undefined {
  const path = params.get("file");
  const file = path !== undefined && page.site.setting(CORE.from_ikiwiki) && findFile(page, path);
  if (!file) return undefined;
  return html`\n<p>${page.link(`/${file.name}`, { text: page.site.t("Direct data download") })}</p>`;
}

async function renderTable(call: DirectiveCall): Promise<Html> {
  const { params, page } = call;
  const header = readHeader(params);
  const rows: Html[] = [];
  const input = { data: await readData(call), dialect: readDialect(params) };
  const { rows: cells, isCsv } = await runTask(TABLE_ROWS, input);
  for (const row of cells) {
    rows.push(await renderRow(page, row, header === "row" && rows.length > 0 ? "no" : header, isCsv));
  }
  const head = header === "row" && html`<thead>\n${rows.shift()}</thead>\n`;
  const start = attributes({ class: readIdOrClass(call, "class"), tabindex: 0 });
  return page.seal(html`<table${start}>\n${head}<tbody>\n${rows}</tbody>\n</table>${renderDataLink(call)}`);
}

export const table = definePlugin({
  id: "table",
  description: "The `table` directive makes a table from CSV or other delimited text.",
  enabled: "recommended",
  directives: {
    table: {
      params: ["data", "file", "format", "delimiter", "class", "header"],
      render: renderTable,
      async scan({ params, page }) {
        const path = params.get("file");
        if (path === undefined) return page.scan(params.get("data") ?? "");
        const file = findFile(page, path);
        if (file && file.name !== page.name && page.site.size(file.name) <= LIMITS.pageSize) {
          await page.scan(await page.site.text(file.name));
        }
      },
    },
  },
});
