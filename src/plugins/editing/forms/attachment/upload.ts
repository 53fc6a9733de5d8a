import {
  defineSetting,
  type EditChange,
  linkToName,
  type PageName,
  type Site,
  type SourcePath,
  sourcePath,
  type WebRequest,
  WikiError,
} from "hookwiki";
import { baseName, chooseFilePath, foldName, getExtension } from "hookwiki/util";
import { findShortestLink } from "../common.ts";
import { removeGpsData } from "./gps/index.ts";

export const KEEP_GPS_DATA = defineSetting("attachment_keep_gps", {
  type: "boolean",
  default: false,
  description:
    "Keeps the GPS data in photos that are uploaded in the browser. It tells every reader where they were taken.",
  safe: true,
});

const SHOWN_AS_IMAGES = new Set(["png", "jpg", "jpeg", "gif", "webp", "avif", "svg"]);

/** Returns the path for an upload. `chosen` is the path from an `uploadpath` hook, if there is one. */
export function chooseUploadPath(site: Site, page: PageName, filename: string, chosen?: string): SourcePath {
  const path = sourcePath(chosen ?? `${page}/${linkToName(filename)}`);
  // A file whose name differs only in case or spacing is the same file to the wiki.
  const existingFile = site.file(path);
  return existingFile?.kind === "attachment" && existingFile.origin === "wiki"
    ? existingFile.path
    : chooseFilePath(site, path);
}

/** `a/shot.png` gives `a/shot-2.png`. */
function addNumber(path: SourcePath, number: number): SourcePath {
  return sourcePath(path.replace(/(\.[^./]*)?$/, `-${number}$1`));
}

export const findAttachment = (site: Site, path: SourcePath) => site.file(site.classify(path)?.name ?? path);

/** Returns the bytes to store for an upload. */
export async function prepareContent(
  request: WebRequest,
  path: SourcePath,
  content: Buffer,
): Promise<Buffer> {
  const { site, wiki } = request;
  if (site.setting(KEEP_GPS_DATA)) return content;
  try {
    return await removeGpsData(content);
  } catch (error) {
    // If the gate would refuse the file anyway, for example for its size, report that reason instead.
    await wiki.check(buildUploadChange(request, new Map([[path, content]])));
    throw error;
  }
}

/** The editor sends `keep`, short for "keep existing files", with a file that is pasted or inserted in the text. */
export const isInsertedInText = ({ fields }: WebRequest): boolean => fields.has("keep");

/** Returns the uploaded files by path. `isReserved` tests whether another unsaved upload already has a path. */
export async function prepareUploads(
  request: WebRequest,
  page: PageName,
  isReserved = (_path: SourcePath, _content: Buffer) => false,
): Promise<Map<SourcePath, Buffer>> {
  const { site, wiki, uploads } = request;
  if (uploads.length === 0) throw new WikiError("Choose a file to attach.");

  const files = new Map<SourcePath, Buffer>();
  async function isFree(path: SourcePath, content: Buffer): Promise<boolean> {
    const occupant = findAttachment(site, path);
    const existing = files.get(path) ?? (occupant && (await site.bytes(occupant.name)));
    return existing ? existing.equals(content) : !isReserved(path, content);
  }
  for (const upload of uploads) {
    // Some browsers send the whole path that the file had.
    const filename = baseName(upload.filename.replaceAll("\\", "/")).trim();
    const chosen = await wiki.hooks.first("uploadpath", { request, name: page, filename });
    const wanted = chooseUploadPath(site, page, filename, chosen);
    const content = await prepareContent(request, wanted, upload.content);
    if (content.length === 0) throw new WikiError("{name} is empty.", { name: baseName(wanted) });
    // A path that a plugin chose may hold another page's file, so that file is not replaced either.
    const keepsExisting = isInsertedInText(request) || files.has(wanted) || chosen !== undefined;
    let path = wanted;
    for (let number = 2; keepsExisting && !(await isFree(path, content)); number++)
      path = addNumber(wanted, number);
    files.set(path, content);
  }
  return files;
}

export function buildUploadChange({ actor }: WebRequest, files: ReadonlyMap<SourcePath, Buffer>): EditChange {
  return {
    actor,
    intent: "upload",
    base: undefined,
    message: `attach ${[...files.keys()].join(", ")}`,
    edits: Array.from(files, ([path, content]) => ({ kind: "write", path, content })),
  };
}

/** Returns the wiki text that shows the file on the page, or links to it. */
export async function buildLinkText({ wiki }: WebRequest, page: PageName, path: SourcePath): Promise<string> {
  const { site } = wiki;
  const chosen = await wiki.hooks.first("uploadlink", { site, name: page, path });
  if (chosen !== undefined) return chosen;
  const name = linkToName(site.classify(path)?.name ?? path);
  // A page that is not saved yet gets an absolute link, because its author may still choose another location.
  const link = findShortestLink(
    name,
    (end) => site.file(page) !== undefined && foldName(`${page}/${end}`) === foldName(name),
  );
  const isImage = SHOWN_AS_IMAGES.has(getExtension(path)) && site.isEnabled("img");
  return isImage ? `[[!img ${link}]]` : `[[${link}]]`;
}
