import {
  baseName,
  escapeCharacter,
  foldName,
  listParentFolders,
  portableName,
  sourcePath,
  toPrintable,
} from "../../names/index.ts";
import { CORE, type Site, type SourcePath, WikiError, type WikiFile } from "../index.ts";

/** The most characters that a new file may add to an existing folder's path. Git for Windows allows 260 in all. */
const MAX_NAME_LENGTH = 200;

type FileTest = (file: WikiFile) => boolean;

/** Puts the `pagedir` folder in front of a path. Page names are relative to that folder, and source paths are not. */
export function addPageDir(site: Site, path: string): SourcePath {
  const folder = site.setting(CORE.pagedir);
  return sourcePath(folder === "" ? path : `${folder}/${path}`, { dotFiles: true });
}

/** The reverse of `addPageDir`. A path outside the `pagedir` folder is returned unchanged. */
export function removePageDir(site: Site, path: string): string {
  const prefix = `${site.setting(CORE.pagedir)}/`;
  return path.startsWith(prefix) ? path.slice(prefix.length) : path;
}

/** Returns the first file that passes the test, at any depth below the folder. */
function findBelow(site: Site, folder: string, test: FileTest): WikiFile | undefined {
  const child = site.children(folder).find(test);
  if (child) return child;
  for (const subfolder of site.folders(folder)) {
    const file = findBelow(site, subfolder, test);
    if (file) return file;
  }
  return undefined;
}

/** Returns the repository's spelling of a folder. If only a page has that name, returns the page's spelling. */
function findExistingSpelling(site: Site, folder: string, stays: FileTest): string | undefined {
  const parts = folder.split("/").length;
  const file = findBelow(site, folder, stays);
  if (file) return removePageDir(site, file.path).split("/", parts).join("/");
  const page = site.file(folder);
  if (!page || !stays(page)) return undefined;
  const above = removePageDir(site, page.path).split("/", parts - 1);
  return [...above, portableName(baseName(page.name))].join("/");
}

/** macOS treats `Maße` and `Masse` as one name, but the wiki does not. Escapes a letter if two names would clash. */
function escapeIfConfusable(site: Site, folder: string, path: string, stays: FileTest): string {
  const [first = ""] = path.split("/");
  const caseless = (name: string) => name.normalize().toLowerCase().toUpperCase();
  const wanted = caseless(first);
  const isConfusable = (sibling: string) =>
    caseless(baseName(sibling)) === wanted && foldName(baseName(sibling)) !== foldName(first);
  const siblings = [
    ...site
      .children(folder)
      .filter(stays)
      .map((file) => file.path),
    ...site.folders(folder),
  ];
  return siblings.some(isConfusable) ? path.replace(/\p{L}/u, escapeCharacter) : path;
}

/** Throws if a file and a folder would have names that differ only in case. Windows and macOS cannot store both. */
function refuseFileAndFolder(site: Site, path: SourcePath, stays: FileTest): void {
  const fileAt = (folder: string) => {
    const location = addPageDir(site, folder);
    const file = site.file(site.classify(location)?.name ?? folder);
    return file && stays(file) && foldName(file.path) === foldName(location) ? file : [];
  };
  const other = findBelow(site, path, stays) ?? listParentFolders(path).flatMap(fileAt)[0];
  if (other)
    throw new WikiError(
      "{path} would clash with {other}; choose another name.",
      { path, other: other.path },
      "forbidden",
    );
}

/**
 * Returns the path for a new file, spelled so that the repository can be checked out on Windows and macOS. `wanted` is
 * relative to the `pagedir` folder. An existing folder keeps its spelling. `isLeaving` returns true for the files that
 * the same change moves away.
 */
export function chooseFilePath(site: Site, wanted: string, isLeaving: FileTest = () => false): SourcePath {
  const stays = (file: WikiFile) => file.origin === "wiki" && !isLeaving(file);
  let [existing, rest] = ["", wanted];
  for (const folder of listParentFolders(wanted)) {
    const spelling = findExistingSpelling(site, folder, stays);
    if (spelling === undefined) continue;
    [existing, rest] = [spelling, wanted.slice(folder.length + 1)];
    break;
  }
  const added = escapeIfConfusable(site, existing, portableName(rest), stays);
  const path = sourcePath(existing === "" ? added : `${existing}/${added}`);
  if (added.length > MAX_NAME_LENGTH) {
    const values = { name: toPrintable(added), limit: MAX_NAME_LENGTH };
    throw new WikiError("“{name}” is over the limit of {limit} characters for a new name.", values);
  }
  refuseFileAndFolder(site, path, stays);
  return addPageDir(site, path);
}
