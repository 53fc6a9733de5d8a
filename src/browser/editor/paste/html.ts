import TurndownService from "turndown";
import { printTable } from "../table/cells.ts";
import { cleanHtml } from "./clean.ts";
import { takePictures } from "./pictures.ts";
import { type Converted, escapeText, PICTURE_MARK } from "./text.ts";

const FORMATTING =
  "h1, h2, h3, h4, h5, h6, ul, ol, table, blockquote, pre, code, a, img, b, strong, i, em, s, del, p + p";

const service = new TurndownService({ headingStyle: "atx", codeBlockStyle: "fenced", hr: "---" });

service.escape = (text) =>
  escapeText(text)
    .replace(/^(#{1,6}(?=\s)|[-+](?=\s)|>|[-=]{3})/, "\\$1")
    .replace(/^(\d+)([.)]\s)/, "$1\\$2");

service.addRule("strikethrough", {
  filter: ["del", "s"],
  replacement: (content) => (content.trim() ? `~~${content}~~` : content),
});

service.addRule("code", {
  filter: "pre",
  replacement(_, pre) {
    for (const lineBreak of pre.querySelectorAll("br")) lineBreak.replaceWith("\n");
    const code = (pre.textContent ?? "").replace(/\n$/, "");
    const classes = `${pre.className} ${pre.firstElementChild?.className} ${pre.parentElement?.className}`;
    const language = /\b(?:language|lang|highlight-source)-([\w+#]+)/.exec(classes)?.[1] ?? "";
    const fence = (code.match(/`{3,}/g) ?? []).reduce((a, b) => (b.length < a.length ? a : `${b}\``), "```");
    return `\n\n${fence}${language}\n${code}\n${fence}\n\n`;
  },
});

service.addRule("item", {
  filter: "li",
  replacement(content, item) {
    const list = item.parentElement;
    const number = Number(list?.getAttribute("start") ?? 1) + [...(list?.children ?? [])].indexOf(item);
    const mark = list?.tagName === "OL" ? `${number}. ` : "- ";
    const box = item.querySelector(":scope > [type=checkbox], :scope > :is(p, label) > [type=checkbox]");
    const checked = box ? String(box.hasAttribute("checked")) : item.getAttribute("aria-checked");
    const task = checked ? `[${checked === "true" ? "x" : " "}] ` : "";
    const text = content.trim().replace(/\n+(?=\n(- |\d+\. ))/g, "");
    return `${mark}${task}${text.replace(/\n(?=.)/g, `\n${" ".repeat(mark.length)}`)}\n`;
  },
});

/** Returns the cells' Markdown. A cell that spans several is followed by empty ones. */
function readCells(table: HTMLTableElement): string[][] {
  const rows = [...table.rows].map((): string[] => []);
  for (const [top, { cells }] of [...table.rows].entries()) {
    let column = 0;
    for (const cell of cells) {
      while (rows[top]?.[column] !== undefined) column++;
      for (const row of rows.slice(top, top + (cell.rowSpan || 1)))
        for (let offset = 0; offset < cell.colSpan; offset++) row[column + offset] = "";
      // Text in a cell cannot start a list or heading, so its first character needs no escape.
      const text = service.turndown(cell).replace(/^(\d*)\\([-+#>.)])/, "$1$2");
      rows[top]?.splice(column, 1, text.trim().replace(/\s*\n\s*/g, "<br>"));
    }
  }
  return rows;
}

service.addRule("table", {
  // A table that contains other tables is used for layout, and is not converted to a Markdown table.
  filter: (node) => node.tagName === "TABLE" && !node.querySelector("table"),
  replacement(content, table) {
    const rows = readCells(table as HTMLTableElement);
    const caption = table.querySelector("caption")?.textContent?.trim() ?? "";
    return rows.flat().length > 1 ? `\n\n${escapeText(caption)}\n\n${printTable(rows)}\n\n` : content;
  },
});

export function convertHtml(html: string, rtf: string): Converted | undefined {
  const source = html.replaceAll(/&nbsp;|\u00a0/g, " ").replaceAll(PICTURE_MARK, "");
  // A parsed document runs no script and loads nothing.
  const { body } = new DOMParser().parseFromString(source, "text/html");
  cleanHtml(body);
  const pictures = takePictures(body, rtf);
  if (pictures.length === 0 && !body.querySelector(FORMATTING)) return undefined;
  // Word processors make space with empty paragraphs and line breaks.
  const markdown = service
    .turndown(body)
    .replace(/^```[\s\S]*?^```$|[ \t]*\n\s*\n/gm, (found) => (found.startsWith("`") ? found : "\n\n"));
  return { markdown, pictures };
}
