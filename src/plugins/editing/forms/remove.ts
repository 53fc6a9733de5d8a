import {
  type Action,
  definePlugin,
  type EditChange,
  nameToTitle,
  type WebRequest,
  type WikiFile,
} from "hookwiki";
import { findMovedFile } from "hookwiki/util";
import { defineDeletePage } from "./api/pages.ts";
import {
  buildMenuEntries,
  buildParentUrl,
  listEditTabs,
  listStoredChildren,
  requireStoredFile,
} from "./common.ts";
import { readBaseRevision } from "./editpage/draft.ts";

const LISTED_BACKLINKS = 10;

/** Removes a page with its comments, and with its attachments if the form asks for that. Subpages are not removed. */
export async function buildRemoval(request: WebRequest, file: WikiFile): Promise<EditChange> {
  const { site, wiki, fields, actor } = request;
  const added = (await wiki.hooks.all("remove", { request, file })).flatMap((files) => files ?? []);
  const pages = [file, ...added].filter(({ kind }) => kind === "page");
  const below = (kind: WikiFile["kind"]) => pages.flatMap(({ name }) => listStoredChildren(site, name, kind));
  const files = [
    file,
    ...added,
    ...below("internal"),
    ...(fields.get("attachments") ? below("attachment") : []),
  ];
  return {
    actor,
    base: readBaseRevision(request),
    message: fields.get("editmessage")?.trim() || `remove ${file.path}`,
    edits: files.map(({ path }) => ({ kind: "remove", path })),
  };
}

const removeFile: Action = {
  access: "reader",
  async get(request) {
    const { site, wiki, fields } = request;
    const file = await requireStoredFile(request);
    if (!request.failure) await wiki.check(await buildRemoval(request, file));
    const backlinks = site.backlinks(file.name);
    return {
      title: site.t("Remove {title}", { title: nameToTitle(file.name) }),
      about: file.name,
      view: "remove",
      variables: {
        sid: request.sid,
        page: file.name,
        pagetitle: nameToTitle(file.name),
        rcsinfo: wiki.revision,
        editmessage: fields.get("editmessage"),
        tabs: listEditTabs(request, file.name),
        comments: listStoredChildren(site, file.name, "internal").length,
        attachments: listStoredChildren(site, file.name, "attachment").length,
        subpages: listStoredChildren(site, file.name, "page").length,
        backlink_count: backlinks.length,
        backlinks: backlinks
          .slice(0, LISTED_BACKLINKS)
          .map((name) => ({ url: wiki.pageUrl(name), name: nameToTitle(name) })),
      },
    };
  },
  async post(request) {
    const { wiki, fields } = request;
    const file = await requireStoredFile(request);
    if (fields.get("_submit") === "Remove") {
      const moved = await findMovedFile(request);
      if (moved) throw moved.error;
      await wiki.save(await buildRemoval(request, file));
    }
    // Removing an edited copy of a stock page brings the stock page back.
    const isStillThere = file.kind === "page" && wiki.site.file(file.name) !== undefined;
    return { redirect: isStillThere ? wiki.pageUrl(file.name) : buildParentUrl(request, file) };
  },
};

export const remove = definePlugin({
  id: "remove",
  description: "Removing pages and attachments in the browser.",
  enabled: "recommended",
  actions: { remove: removeFile },
  hooks: {
    menu: ({ request, name }) => buildMenuEntries(request, name, "remove", request.site.t("Remove")),
  },
  api: [defineDeletePage(removeFile)],
});
