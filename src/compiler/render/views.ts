import { WikiError } from "../../base/errors.ts";
import { LARGE_PAGE } from "../../base/limits.ts";
import { pause } from "../../base/pacing.ts";
import { Html, html } from "../../markup/html.ts";
import { sanitizeHtml } from "../../markup/sanitize.ts";
import {
  assignVariables,
  blankUnsafeUrls,
  fillWithVariables,
  type Variable,
  type Variables,
} from "../../markup/variables.ts";
import type { PageName } from "../../names/index.ts";
import type { Awaitable } from "../../plugin/compile-hooks.ts";
import type { Template } from "../../plugin/site.ts";
import { CORE } from "../../setup/core.ts";
import type { StepContext } from "./step-context.ts";

export interface ViewRequest {
  readonly name: string;
  readonly variables: Variables;
  readonly subject: PageName;
  /** A template to fill instead of the view's own. */
  readonly template?: Template;
}

const RIGHT_TO_LEFT = /^(ar|fa|he|ps|ur|yi)\b/;
const ACTION_URLS = [
  "editurl",
  "recentchangesurl",
  "historyurl",
  "prefsurl",
  "discussionlink",
  "commentslink",
];

/** Returns the `.tmpl` file or Eta view of that name. Only trusted people can write those. */
export function findTrustedView({ site }: StepContext, name: string): Awaitable<Template> | undefined {
  const { templates } = site.data;
  const stem = name.endsWith(".tmpl") ? name.slice(0, -".tmpl".length) : name;
  return templates.findFile(site, `${stem}.tmpl`) ?? templates.views.find(stem);
}

export function findView(page: StepContext, name: string): Awaitable<Template> {
  const template = findTrustedView(page, name) ?? page.site.data.templates.findPage(page.site, name);
  if (!template) throw new WikiError("the template “{name}” does not exist", { name }, "missing");
  return template;
}

function buildCommonVariables({ site, rendering }: StepContext): Variables {
  const root = rendering.locate("");
  return {
    wikiname: site.setting(CORE.wikiname),
    baseurl: root === "./" ? "" : root,
    html5: site.setting(CORE.html5),
    responsive_layout: true,
    html_lang_code: site.language,
    html_lang_dir: RIGHT_TO_LEFT.test(site.language) ? "rtl" : "ltr",
  };
}

/** Runs the `pagetemplate` hooks, and fills the view. */
export async function fillView(page: StepContext, request: ViewRequest): Promise<Html> {
  const { rendering } = page;
  const { name: view, subject } = request;
  const paused = pause();
  if (paused) await paused;
  const template = request.template ?? (await findView(page, view));
  const isDocument = view === "page" && !rendering.parent;
  const common = buildCommonVariables(page);
  // Hooks may add to a document's variables through `page.variables` as well.
  const base = isDocument ? Object.assign(rendering.variables, common) : common;
  const variables = assignVariables(base, request.variables);

  const uses = (variable: string): boolean => template.uses(variable);
  await page.config.hooks.each("pagetemplate", { page, subject, view, variables, uses }, (error) =>
    rendering.fail(error, page.line),
  );
  if (isDocument) variables.have_actions ||= ACTION_URLS.some((name) => Boolean(variables[name]));

  blankUnsafeUrls(variables);
  const isTrusted = !template.file || page.site.isCode(template.file);
  const filled = await fillWithVariables(variables, () =>
    template.fill(isTrusted ? variables : sealUsedHtml(page, template, variables)),
  );
  if (filled.length > LARGE_PAGE) await pause();
  const markup = rendering.placeholders.unseal(isTrusted ? filled : await sanitizeHtml(filled));
  // The content was charged to the budget when it was rendered.
  const added = markup.length - String(request.variables.content ?? variables.content ?? "").length;
  if (page.depth > 0) rendering.budget.charge(0, Math.max(0, added));
  return new Html(isDocument ? insertAssets(page, markup) : markup);
}

/** Returns the variables that the template uses, with their HTML hidden from the sanitiser. */
function sealUsedHtml(page: StepContext, template: Template, variables: Variables): Variables {
  const seal = (name: string): Variable => {
    const value = variables[name];
    if (Array.isArray(value)) return value.map((row: Variables) => sealUsedHtml(page, template, row));
    return value instanceof Html ? page.seal(value) : value;
  };
  const names = Object.keys(variables).filter((name) => template.uses(name));
  return Object.fromEntries(names.map((name) => [name, seal(name)]));
}

/** Inserts the tags for stylesheets and scripts. They are not a variable, since a site's own page.tmpl would lack it. */
function insertAssets(page: StepContext, document: string): string {
  const { stylesheets, scripts } = page.rendering;
  if (stylesheets.size + scripts.size === 0) return document;
  const tags = [
    ...[...stylesheets].map((path) => html`<link rel="stylesheet" href="${page.outputUrl(path)}" />\n`),
    ...[...scripts].map((path) => html`<script defer src="${page.outputUrl(path)}"></script>\n`),
  ];
  const headEnd = document.search(/<\/head>|$/i);
  return document.slice(0, headEnd) + tags.join("") + document.slice(headEnd);
}
