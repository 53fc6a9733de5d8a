import { defineFact, definePlugin, type Params, type Site, WikiError } from "hookwiki";
import { toPrintable } from "hookwiki/util";

const CHOSEN_VIEW = defineFact<string>("pagetemplate.view");

const readViewName = (params: Params): string => params.required("template").replace(/\.tmpl$/, "");

/** Accepts only `.tmpl` files, which only trusted people can write, because a page's view is not sanitised. */
async function viewExists(site: Site, view: string): Promise<boolean> {
  if (!/^[\w+-][\w.+-]*$/.test(view)) return false;
  return view === "page" || (await site.template(`${view}.tmpl`)) !== undefined;
}

export const pagetemplate = definePlugin({
  id: "pagetemplate",
  description: "Lets a page choose another template than `page.tmpl`.",
  hooks: {
    async templatefile({ page }) {
      const view = page.site.fact(page.name, CHOSEN_VIEW);
      return view !== undefined && (await viewExists(page.site, view)) ? view : undefined;
    },
  },
  directives: {
    pagetemplate: {
      params: ["template"],
      scan: ({ params, page }) => page.setFact(CHOSEN_VIEW, readViewName(params)),
      async render({ params, page }) {
        const view = readViewName(params);
        if (await viewExists(page.site, view)) return "";
        throw new WikiError("there is no template “{id}”", { id: toPrintable(`${view}.tmpl`) }, "missing");
      },
    },
  },
});
