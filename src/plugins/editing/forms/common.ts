// Helpers for the forms that act on one page or attachment.
import {
  type MenuEntry,
  outputPath,
  type PageName,
  pageName,
  Refusal,
  type Site,
  type SourcePath,
  type Variables,
  type WebRequest,
  WikiError,
  type WikiFile,
} from "hookwiki";
import { findMovedFile, getParentFolder } from "hookwiki/util";

export const STYLESHEET = outputPath("ikiwiki/editing.css");

/** Returns the form's file if it was renamed while the form was open. Throws if it was removed. */
export async function findRenamedFile(request: WebRequest): Promise<WikiFile | undefined> {
  const moved = await findMovedFile(request);
  if (moved && !moved.file) throw moved.error;
  return moved?.file;
}

/** Returns the page or attachment in the field `page`, following any rename since the form was opened. */
export async function requireFile(request: WebRequest): Promise<WikiFile> {
  const name = pageName(request.required("page"));
  const file = (await findRenamedFile(request)) ?? request.site.file(name);
  if (file && file.kind !== "internal") return file;
  throw new WikiError("There is no page “{name}”.", { name }, "missing");
}

/** Like `requireFile`, but refuses stock and automatic pages, which are not in the repository. */
export async function requireStoredFile(request: WebRequest): Promise<WikiFile> {
  const file = await requireFile(request);
  if (file.origin === "wiki") return file;
  throw new WikiError("“{name}” is supplied by the wiki itself, so it cannot be renamed or removed.", {
    name: file.name,
  });
}

/** The files in the repository that lie directly below a page. */
export function listStoredChildren(site: Site, name: string, kind: WikiFile["kind"]): WikiFile[] {
  return site.children(name).filter((file) => file.kind === kind && file.origin === "wiki");
}

/** Returns whether the visitor may write the file. Throws if the visitor must sign in first. */
export async function mayEdit({ wiki, actor }: WebRequest, path: SourcePath): Promise<boolean> {
  try {
    await wiki.checkEdit(actor, path);
    return true;
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

/** Returns the URL of the attachment list that shows the file, or else of the file's parent page. */
export function buildParentUrl({ wiki }: WebRequest, { name, kind }: WikiFile): string {
  const page = wiki.site.file(getParentFolder(name))?.name;
  const isListed = page !== undefined && kind === "attachment" && wiki.site.isEnabled("attachment");
  return isListed ? wiki.actionUrl({ do: "attachments", page }) : wiki.pageUrl(page);
}

/** Returns the entry for an action in the menu of a page that the visitor may change. */
export async function buildMenuEntries(
  request: WebRequest,
  name: PageName | undefined,
  action: string,
  label: string,
): Promise<MenuEntry[]> {
  const file = request.site.file(name ?? "");
  if (file?.origin !== "wiki" || !(await mayEdit(request, file.path).catch(() => false))) return [];
  return [{ menu: "page", label, url: request.wiki.actionUrl({ do: action, page: file.name }) }];
}

/** Returns `tabs` for the partial `edit-tabs`. */
export function listEditTabs({ site, wiki, fields }: WebRequest, page: PageName): Variables[] {
  const file = site.file(page);
  if (file?.kind !== "page") return [];
  const isStored = file.origin === "wiki";
  const tabs = [
    { action: "edit", label: site.t("Edit"), isOffered: site.isEnabled("editpage") },
    { action: "attachments", label: site.t("Files"), isOffered: site.isEnabled("attachment") },
    { action: "rename", label: site.t("Rename"), isOffered: isStored && site.isEnabled("rename") },
    { action: "remove", label: site.t("Remove"), isOffered: isStored && site.isEnabled("remove") },
  ];
  const current = fields.get("do") === "create" ? "edit" : fields.get("do");
  return tabs
    .filter(({ isOffered }) => isOffered)
    .map(({ action, label }) => ({
      label,
      url: wiki.actionUrl({ do: action, page }),
      current: action === current,
    }));
}

/** Returns the shortest suffix of `name` that reaches the target, or else the absolute link. */
export function findShortestLink(
  name: string,
  reachesTarget: (link: string) => boolean,
  fewestParts = 1,
): string {
  const parts = name.split("/");
  for (let count = Math.min(fewestParts, parts.length); count <= parts.length; count++) {
    const link = parts.slice(-count).join("/");
    if (reachesTarget(link)) return link;
  }
  return `/${name}`;
}
