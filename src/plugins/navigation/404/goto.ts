import { definePlugin, linkToName, pageName, type Reply, type WebRequest } from "hookwiki";
import { getParentFolder } from "hookwiki/util";
import { showMissingPage } from "./index.ts";

async function goTo(request: WebRequest): Promise<Reply> {
  const { site, wiki } = request;
  const name = pageName(request.required("page").replace(/^\/|\/$/g, "") || "index");
  const file = site.file(name) ?? site.file(site.resolve("", name) ?? "");
  // An internal page, such as a comment, has no URL, so the redirect goes to its parent.
  const shown = file?.kind === "internal" ? site.file(getParentFolder(file.name)) : file;
  return shown
    ? { redirect: wiki.pageUrl(shown.name) }
    : showMissingPage(request, pageName(linkToName(name)));
}

export const goto = definePlugin({
  id: "goto",
  description: "`do=goto&page=NAME` leads to a page, or offers to create it.",
  enabled: "default",
  actions: { goto: { access: "reader", get: goTo } },
});
