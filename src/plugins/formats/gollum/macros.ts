// Gollum's macros, such as `<<Note("text")>>`. Each becomes a call of the directive `gollummacro`.
import { type DirectiveCall, type Html, html, type Page, type PageName } from "hookwiki";
import {
  baseName,
  decodePath,
  getBoxClasses,
  getParentFolder,
  replaceOutsideCode,
  selectForReport,
} from "hookwiki/util";
import { isPartName } from "./names.ts";

/** An apostrophe in front shows the macro as text. */
const MACRO = /('?)<<([A-Z]\w{0,40})\(((?:"(?:[^"\\\n]|\\.){0,2000}"|[^"()<>\n]){0,100})\)>>/g;
const ARGUMENT = /"((?:[^"\\]|\\.)*)"|[^\s,]+/g;

const FLASH_CLASSES = new Map([
  ["warn", "warning"],
  ["error", "caution"],
  ["success", "tip"],
]);

/** Lists the wiki's own pages, without sidebars, headers and footers. */
function listPages(page: Page): PageName[] {
  return selectForReport(page, "page(*)").filter(
    (name) => page.site.file(name)?.origin === "wiki" && !isPartName(name),
  );
}

function renderList(page: Page, title: string, names: readonly PageName[], showsPaths: boolean): Html {
  const items = names.map((name) => {
    const folder = showsPaths ? getParentFolder(name) : "";
    return html`<li><a href="${page.url(name)}">${folder && `${folder}/`}${page.site.title(name)}</a></li>`;
  });
  return html`<div class="toc">${title && html`<p><strong>${title}</strong></p>`}<ul>${items}</ul></div>`;
}

function renderNavigation(page: Page, [title, path, showsPaths]: readonly string[]): Html {
  const folder = (path ?? getParentFolder(page.destination())).replace(/^\.?\/|^\.$|\/$/g, "");
  const names = listPages(page).filter((name) => folder === "" || name.startsWith(`${folder}/`));
  return renderList(page, title ?? page.site.t("Pages"), names, showsPaths === "true");
}

function renderSeries(page: Page, [prefix = ""]: readonly string[]): Html {
  const names = listPages(page).filter((name) => baseName(name).startsWith(prefix));
  const index = names.indexOf(page.destination());
  const renderLink = (label: string, name: PageName | undefined) =>
    index >= 0 && name && html`<p>${label}: <a href="${page.url(name)}">${page.site.title(name)}</a></p>`;
  const [previous, next] = [names[index - 1], names[index + 1]];
  return html`<div>${renderLink(page.site.t("Previous"), previous)}${renderLink(page.site.t("Next"), next)}</div>`;
}

const renderBox = (page: Page, kind: string, text = ""): Html =>
  html`<div class="${getBoxClasses(page.site, kind)}"><p>${text}</p></div>`;

const MACROS = new Map<string, (page: Page, args: readonly string[]) => Html>([
  ["AllPages", (page) => renderList(page, "", listPages(page), true)],
  ["GlobalTOC", (page, [title]) => renderList(page, title ?? page.site.t("Pages"), listPages(page), true)],
  ["Navigation", renderNavigation],
  ["Series", renderSeries],
  ["Note", (page, [text]) => renderBox(page, "note", text)],
  ["Warn", (page, [text]) => renderBox(page, "warning", text)],
  ["Flash", (page, [text, , kind = ""]) => renderBox(page, FLASH_CLASSES.get(kind) ?? "note", text)],
  ["Video", (_, [url = ""]) => html`<video controls src="${url}"></video>`],
  ["Audio", (_, [url = ""]) => html`<audio controls src="${url}"></audio>`],
  ["Octicon", () => html``],
]);

/** Rewrites each known macro as a directive. The arguments are percent-encoded, so that none is read as wiki text. */
export function translateMacros(text: string): string {
  if (!text.includes("<<")) return text;
  return replaceOutsideCode(text, (prose) =>
    prose.replace(MACRO, (macro, apostrophe: string, name: string, typed: string) => {
      if (!MACROS.has(name)) return macro;
      if (apostrophe) return macro.slice(1).replaceAll("<", "&lt;");
      const values = Array.from(
        typed.matchAll(ARGUMENT),
        ([bare, quoted]) => quoted?.replace(/\\(.)/g, "$1") ?? bare,
      );
      return `[[!gollummacro ${name}${values.map((value) => ` "-${encodeURIComponent(value)}"`).join("")}]]`;
    }),
  );
}

export function renderMacro({ page, params }: DirectiveCall): Html | string {
  const [name = "", ...values] = params.positional;
  // Each value starts with a hyphen, so that an empty one keeps its position.
  return (
    MACROS.get(name)?.(
      page,
      values.map((value) => decodePath(value.slice(1))),
    ) ?? ""
  );
}
