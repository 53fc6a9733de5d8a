import { type Action, CORE, type PageName, pageName, type WebRequest } from "hookwiki";
import { FRONT_PAGE, foldName, getParentFolder, linkCandidates, tryPageName } from "hookwiki/util";
import { mayEdit } from "../common.ts";
import { prefill } from "../edittemplate.ts";
import { type EditTarget, listFormats, parseTypedName, readRequestedName, resolveTarget } from "./target.ts";
import { chooseNameForTitle, escapeTitle, toReadableName } from "./title.ts";

/** Lists the names that a link on the page `from` would resolve to, the most likely first. */
function listCandidateNames({ site, fields }: WebRequest, link: PageName): string[] {
  const from = site.file(fields.get("from") ?? "")?.name;
  const isWhole = (fields.get("link") ?? fields.get("page"))?.startsWith("/");
  if (from === undefined || isWhole || foldName(getParentFolder(link)) === foldName(from)) return [link];
  const [below = link, beside = link, ...above] = linkCandidates(from, link, site.setting(CORE.userdir));
  if (fields.get("subpage") || foldName(link) === foldName(site.setting(CORE.discussionpage))) {
    return [below, beside, ...above];
  }
  if (from === FRONT_PAGE) return [link];
  const places = [beside, below, ...above];
  // For a link such as `bugs/new`, prefer the places where the folder `bugs` already exists.
  const hasFolder = (place: string) =>
    site.file(getParentFolder(place)) || site.children(getParentFolder(place)).length > 0;
  return link.includes("/") ? [...places.filter(hasFolder), ...places] : places;
}

/**
 * Lists the names that the visitor may choose for a new page. The field `link` has the original link, because
 * `page` changes with the choice.
 */
export async function listAllowedLocations(request: WebRequest): Promise<PageName[]> {
  const { site, fields } = request;
  const link = parseTypedName(site, fields.get("link") || request.required("page"));
  const locations: PageName[] = [];
  for (const place of new Set(listCandidateNames(request, link))) {
    const name = tryPageName(place);
    if (!name || site.file(name)) continue;
    const target = resolveTarget(site, name);
    // Ignore `SignInNeeded` here. A visitor is asked to sign in only for the location that is finally chosen.
    const isOpen = await mayEdit(request, target.path).catch(() => false);
    if (isOpen) locations.push(target.name);
  }
  return locations;
}

/** Chooses the page for a newly opened editor. A new page comes with the text of its template. */
export async function chooseInitialTarget(
  request: WebRequest,
): Promise<EditTarget & { readonly template?: string }> {
  const { site, fields } = request;
  const requested = readRequestedName(request);
  // Someone may have created the page since the link to it was shown.
  const [likeliest = requested] = listCandidateNames(request, requested);
  const existing = (fields.get("subpage") ? undefined : site.file(requested)) ?? site.file(likeliest);
  if (existing) return resolveTarget(site, existing.name);

  const [name = requested] = await listAllowedLocations(request);
  const template = await prefill(site, name);
  const offered = listFormats(site, name).map(({ id }) => id);
  const suggested = [template?.format, site.file(fields.get("from") ?? "")?.format];
  const format = fields.get("type") || suggested.find((id) => id !== undefined && offered.includes(id));
  return { ...resolveTarget(site, name, format), template: template?.content };
}

/** Asks what the new page is to be called, and then opens its editor. */
export const newpage: Action = {
  access: "reader",
  get({ site, wiki, fields }) {
    const from = site.file(fields.get("from") ?? "")?.name;
    const title = fields.get("page")?.replace(/\s+/g, " ").trim();
    if (!title) return { title: site.t("New page"), view: "newpage", variables: { from } };
    const name = chooseNameForTitle(site, from ?? "", title);
    const query = site.file(name)
      ? { do: "edit", page: name }
      : { do: "create", page: name, newtitle: title, ...(from && { from }) };
    return { redirect: wiki.actionUrl(query) };
  },
};

/** Handles the post form of `inline`: opens the editor for a new page below `from`, with a name that is still free. */
export const blog: Action = {
  access: "reader",
  get(request) {
    const { site, wiki, fields } = request;
    const from = fields.get("from")?.replace(/^\/|\/$/g, "") ?? "";
    const title = request.required("title").trim();
    const isReadable = fields.has("readable");
    const last = isReadable ? toReadableName(site, title) : escapeTitle(title);
    const wanted = pageName(from === "" ? last : `${from}/${last}`);
    let page: string = wanted;
    for (let number = 1; site.file(page); number++) page = `${wanted}${number}`;
    const query = { do: "create", page: `/${page}`, from, ...(isReadable && { newtitle: title }) };
    return { redirect: wiki.actionUrl(query) };
  },
};
