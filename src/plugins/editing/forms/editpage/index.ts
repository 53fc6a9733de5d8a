import { type Action, definePlugin, WikiError } from "hookwiki";
import { findMovedFile, installedPath } from "hookwiki/util";
import { createChange } from "../api/changes.ts";
import { definePutPage } from "../api/pages.ts";
import { buildEditForm, showEditor } from "./form.ts";
import { blog, newpage } from "./new-page.ts";
import { presence } from "./presence.ts";
import { pagenames, preview } from "./script-actions.ts";
import { LITERAL_NAMES, readTarget } from "./target.ts";

const edit: Action = {
  access: "reader",
  uploads: true,
  get: showEditor,
  async post(request) {
    const { wiki, site, fields } = request;
    const target = readTarget(request);
    if (fields.get("_submit") === "Cancel") {
      const page =
        (await findMovedFile(request))?.file ?? (target.isNew ? site.file(fields.get("from") ?? "") : target);
      return { redirect: wiki.pageUrl(page?.name) };
    }
    if (request.uploads.length > 0 && !site.isEnabled("attachment"))
      throw new WikiError("This form takes no files.");
    await wiki.checkEdit(request.actor, target.path);
    const outcome = await (await buildEditForm(request, target)).submit();
    const isReply = typeof outcome === "object" && !("markup" in outcome);
    return isReply ? outcome : showEditor(request, { notice: outcome });
  },
};

export const editpage = definePlugin({
  id: "editpage",
  description: "Creating and editing pages in the browser.",
  enabled: "default",
  settings: [LITERAL_NAMES],
  underlays: [installedPath("underlay", "editing")],
  actions: { edit, create: edit, newpage, blog, preview, pagenames, presence },
  api: [definePutPage(edit), createChange],
  hooks: {
    pagetemplate({ page, view, variables }) {
      if (view !== "page") return;
      const from = variables.dynamic ? undefined : page.name;
      variables.newpageurl = page.site.actionUrl(from ? { do: "newpage", from } : { do: "newpage" });
      if (from) variables.editurl = page.site.actionUrl({ do: "edit", page: from });
    },
  },
});
