import {
  type Action,
  definePlugin,
  nameToTitle,
  type PageName,
  type Site,
  type ViewReply,
  type WebRequest,
  WikiError,
  type WikiFile,
} from "hookwiki";
import { findMovedFile, getParentFolder } from "hookwiki/util";
import { buildMenuEntries, buildParentUrl, listEditTabs, mayEdit, requireStoredFile } from "../common.ts";
import { LITERAL_NAMES, parseTypedName } from "../editpage/target.ts";
import { formatRedirect, PAGE_RENAME, planRenames, type RenamePlan } from "./change.ts";
import { listDescendants } from "./moves.ts";

async function countLocked(request: WebRequest, names: readonly PageName[]): Promise<number> {
  const files = names
    .flatMap((name) => request.site.file(name) ?? [])
    .filter(({ origin }) => origin === "wiki");
  const verdicts = await Promise.all(files.map(({ path }) => mayEdit(request, path).catch(() => false)));
  return verdicts.filter((isOpen) => !isOpen).length;
}

/** Returns the name as someone would type it. `/` and `_` stay escaped: when typed, they mean a folder and a space. */
function formatTypedName(site: Site, { name, kind }: WikiFile): string {
  const keepsUnderscores = kind !== "page" || site.setting(LITERAL_NAMES);
  return name.replace(/__\d+__|_/g, (found) =>
    /^__(?:47|95)__$/.test(found) || (found === "_" && keepsUnderscores) ? found : nameToTitle(found),
  );
}

/** Removes the page `name` if it is only a redirect to `file`, so that a page can be renamed back to its old name. */
async function removeOwnRedirect(
  { site, wiki, actor }: WebRequest,
  file: WikiFile,
  name: PageName,
): Promise<void> {
  const occupant = site.file(name);
  if (occupant?.kind !== "page" || occupant.origin !== "wiki") return;
  if ((await site.text(occupant.name)) !== formatRedirect(file.name)) return;
  const { path } = occupant;
  await wiki.save({
    actor,
    base: wiki.revision,
    message: `remove ${path}`,
    edits: [{ kind: "remove", path }],
  });
}

async function showRenameForm(request: WebRequest): Promise<ViewReply> {
  const { site, wiki, fields } = request;
  const file = await requireStoredFile(request);
  await wiki.checkEdit(request.actor, file.path);
  const backlinks = site.backlinks(file.name);
  return {
    title: site.t("Rename {title}", { title: nameToTitle(file.name) }),
    about: file.name,
    view: "rename",
    variables: {
      sid: request.sid,
      page: file.name,
      rcsinfo: wiki.revision,
      new_name: fields.get("new_name") ?? formatTypedName(site, file),
      editmessage: fields.get("editmessage"),
      redirect: !fields.has("new_name") || fields.get("redirect"),
      leave_subpages: fields.get("leave_subpages"),
      can_redirect: file.kind === "page" && site.isEnabled("meta"),
      subpages: listDescendants(site, file.name).filter(({ kind }) => kind === "page").length,
      backlinks: backlinks.length,
      locked_backlinks: await countLocked(request, backlinks),
      tabs: listEditTabs(request, file.name),
    },
  };
}

/** Lists the files that the visitor was not allowed to move or update. */
function report({ site, wiki }: WebRequest, { name, leftBehind, unmended }: RenamePlan): ViewReply {
  const linksTo = (files: readonly WikiFile[]) => {
    // For a comment, link to the page that shows it.
    const shown = files.flatMap(
      (file) => site.file(file.kind === "internal" ? getParentFolder(file.name) : file.name)?.name ?? [],
    );
    return [...new Set(shown)].map((other) => ({ name: nameToTitle(other), url: wiki.pageUrl(other) }));
  };
  return {
    title: site.t("Renamed to {title}", { title: nameToTitle(name) }),
    about: name,
    view: "renamed",
    variables: { pageurl: wiki.pageUrl(name), left_behind: linksTo(leftBehind), unmended: linksTo(unmended) },
  };
}

const renameFile: Action = {
  access: "reader",
  get: showRenameForm,
  async post(request) {
    const { wiki, fields } = request;
    const file = await requireStoredFile(request);
    const buildUrl = (name: PageName) =>
      file.kind === "page" ? wiki.pageUrl(name) : buildParentUrl(request, { ...file, name });
    if (fields.get("_submit") !== "Rename") return { redirect: buildUrl(file.name) };

    const moved = await findMovedFile(request);
    if (moved) throw moved.error;
    await wiki.checkEdit(request.actor, file.path);
    const typed = request.required("new_name");
    const newName = parseTypedName(request.site, typed);
    if ([file.name, formatTypedName(request.site, file)].includes(typed) || newName === file.name)
      throw new WikiError("That is the name it has now.");
    await removeOwnRedirect(request, file, newName);
    const renaming = await planRenames(request, [{ file, newName }]);
    await wiki.save(renaming.change);
    const { name } = renaming;
    const isComplete = renaming.leftBehind.length + renaming.unmended.length === 0;
    return isComplete ? { redirect: buildUrl(name) } : report(request, renaming);
  },
};

export const rename = definePlugin({
  id: "rename",
  description: "Renaming pages and attachments in the browser, with the links to them.",
  enabled: "recommended",
  actions: { rename: renameFile },
  hooks: {
    menu: ({ request, name }) => buildMenuEntries(request, name, "rename", request.site.t("Rename or move")),
    // An attachment that moves with its page is already published, with the same content and extension.
    canattach: ({ intent }) => (intent === PAGE_RENAME ? "allow" : undefined),
  },
});
