import { PageContext } from "../../compiler/render/page-context.ts";
import { filter } from "../../compiler/render/pipeline.ts";
import { escapeHtml, Html } from "../../markup/html.ts";
import { nameToTitle, type PageName } from "../../names/index.ts";
import type { Page } from "../../plugin/index.ts";
import { type Library, type LibraryContext, requirePage, requireSite } from "../context.ts";
import { buildLink } from "../library/pages.ts";
import { isTrue, type RpcValue, readNamedParams, toOptionalText, toText } from "../rpc/values.ts";

/** Returns the page that a plugin names as its text's source. Undefined if that is the current page, or no page. */
function findOtherPage(page: Page, name: RpcValue | undefined): PageName | undefined {
  const file = toText(name) === page.name ? undefined : page.site.file(toText(name));
  return file?.format === undefined ? undefined : file.name;
}

/** Runs one step of the pipeline on text from the named page, such as a sidebar. */
async function runStep(
  context: LibraryContext,
  name: RpcValue | undefined,
  step: (page: Page) => string | Promise<string>,
): Promise<string> {
  const current = requirePage(context);
  const from = findOtherPage(current, name);
  if (from === undefined) return step(current);
  let result = "";
  // Only a format's `htmlize` gets the other page's context, so the step runs as one. Returning "" skips later steps.
  const htmlize = async ({ page }: { page: Page }): Promise<string> => {
    result = await step(page);
    return "";
  };
  await current.render("", { from, format: { htmlize } });
  return result;
}

/** The functions that render text. A directive calls them in its scan too, where no HTML is needed. */
export const RENDERING: Library = {
  filter(context, [name, _destination, given]) {
    const text = toText(given);
    if (context.scanned) return text;
    return runStep(context, name, (page) => (page instanceof PageContext ? filter(page, text) : text));
  },

  preprocess(context, [name, _destination, given]) {
    const text = toText(given);
    if (context.scanned) return context.scanned.scan(text).then(() => text);
    return runStep(context, name, (page) => page.preprocess(text));
  },

  async htmlize(context, [name, _destination, format, given]) {
    const text = toText(given);
    if (context.scanned) return text;
    const page = requirePage(context);
    const from = findOtherPage(page, name);
    const options = { from, format: toText(format), directives: false, inline: !text.includes("\n") };
    return (await page.render(text, options)).markup;
  },

  async genpage(context, [name, content]) {
    if (context.scanned) return toText(content);
    const page = requirePage(context);
    // Outside a page's body, this would overwrite the variables of the document being filled, or recurse.
    if (context.view || !(page instanceof PageContext && page.rendering.parent))
      throw new Error("a whole page can be made only while a page's text is rendered");
    const subject = findOtherPage(page, name) ?? page.name;
    const { site } = page;
    const variables = {
      title: site.title(subject),
      ctime: site.displayTime(site.created(subject)),
      mtime: site.displayTime(site.modified(subject)),
      content: new Html(toText(content)),
    };
    return (await page.view("page", variables, subject)).markup;
  },

  htmllink: (context, params) =>
    context.scanned ? escapeHtml(nameToTitle(toText(params[2]))) : buildLink(context, params),

  pagetitle(_, [name, isUnescaped]) {
    const title = nameToTitle(toText(name));
    return isTrue(isUnescaped) ? title : escapeHtml(title);
  },

  cgiurl(context, params) {
    const query = Object.entries(readNamedParams(params)).map(([key, value]) => [key, toText(value)]);
    return escapeHtml(requireSite(context).actionUrl(Object.fromEntries(query)) ?? "");
  },

  urlabs(_, [url, base]) {
    const start = toOptionalText(base);
    return URL.canParse(toText(url), start) ? new URL(toText(url), start).href : toText(url);
  },
};
