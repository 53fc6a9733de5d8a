import {
  CORE,
  defineSetting,
  linkToName,
  newPagePath,
  type PageName,
  pageName,
  type Site,
  type SourcePath,
  type WebRequest,
  WikiError,
} from "hookwiki";
import { addPageDir, chooseFilePath, isMarkdown, portableName, removePageDir } from "hookwiki/util";

export const LITERAL_NAMES = defineSetting("literal_names", {
  type: "boolean",
  default: false,
  description:
    "Keep spaces and punctuation in the file name of a new or renamed page, instead of escaping them.",
  safe: true,
});

/** The page that an edit form is for. */
export interface EditTarget {
  readonly name: PageName;
  readonly path: SourcePath;
  readonly isNew: boolean;
  readonly format: string;
}

/** Converts a typed title to a page name, in the same way as the target of a link. */
export function parseTypedName(site: Site, typed: string): PageName {
  const parts = typed.replace(/^\/+/, "").split("/");
  const name = pageName(parts.map((part) => part.trim()).join("/"));
  return site.setting(LITERAL_NAMES) ? name : pageName(linkToName(name));
}

export function readRequestedName(request: WebRequest): PageName {
  const typed = request.required("page");
  const isCreating = request.fields.get("do") === "create";
  return (
    request.site.file(isCreating ? typed.replace(/^\/+/, "") : pageName(typed))?.name ??
    parseTypedName(request.site, typed)
  );
}

/** Lists the formats for a page of this name, except source code formats, which keep the extension in the name. */
export function listFormats(site: Site, name: PageName): Site["formats"] {
  return site.formats.filter(({ id, isInternal }) => {
    const path = newPagePath(name, id, site.layout);
    const file = isInternal ? undefined : site.classify(addPageDir(site, path));
    return file?.kind === "page" && String(file.name) !== path;
  });
}

/** Like `listFormats`, but lists Markdown once: as the page's own format, or else as the wiki's usual one. */
export function listFormatChoices(site: Site, { name, format }: EditTarget): Site["formats"] {
  const formats = listFormats(site, name);
  const markdown = formats.filter(({ id }) => isMarkdown({ format: id })).map(({ id }) => id);
  const kept = [format, site.setting(CORE.default_pageext), ...markdown].find((id) => markdown.includes(id));
  return formats
    .filter(({ id }) => id === kept || !markdown.includes(id))
    .map((choice) => (choice.id === kept ? { ...choice, longname: "Markdown" } : choice));
}

export function resolveTarget(site: Site, name: PageName, newFormat?: string): EditTarget {
  const file = site.file(name);
  if (file && file.kind !== "page")
    throw new WikiError("“{name}” is not a page that can be edited.", { name });
  if (file) {
    // A stock or automatic page enters the repository when it is first saved.
    const path = file.origin === "wiki" ? file.path : chooseFilePath(site, file.path);
    return { name: file.name, path, isNew: false, format: file.format ?? "" };
  }

  const format = newFormat || site.setting(CORE.default_pageext);
  const isKnown = site.formats.some(({ id, isInternal }) => id === format && !isInternal);
  const path = isKnown
    ? chooseFilePath(site, newPagePath(pageName(portableName(name)), format, site.layout))
    : undefined;
  // If the wiki ignores the path, this does not throw. The gate refuses the path later, with the reason.
  if (!path || String(site.classify(path)?.name) === removePageDir(site, path)) {
    throw new WikiError("This wiki has no page format “{format}”.", { format });
  }
  return { name: site.classify(path)?.name ?? name, path, isNew: true, format };
}

/** Returns the page that a submitted edit form is for. */
export function readTarget(request: WebRequest): EditTarget {
  return resolveTarget(request.site, readRequestedName(request), request.fields.get("type"));
}
