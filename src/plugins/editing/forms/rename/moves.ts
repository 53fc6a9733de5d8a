import {
  type PageName,
  type Rename,
  type Site,
  type SourcePath,
  sourcePath,
  type WebRequest,
  WikiError,
  type WikiFile,
} from "hookwiki";
import {
  chooseFilePath,
  foldName,
  getExtension,
  getParentFolder,
  portableName,
  removePageDir,
} from "hookwiki/util";
import { listStoredChildren, mayEdit } from "../common.ts";

export interface Move {
  readonly from: WikiFile;
  readonly to: WikiFile;
}

interface MovePlan {
  /** The file that was asked for comes first. */
  readonly moves: readonly Move[];
  /** The files that do not move because the visitor may not change them. */
  readonly leftBehind: readonly WikiFile[];
}

/** Returns the path for the new name. It keeps the old path's ending, such as `.mdwn` or `/index.md`. */
function buildRenamedPath(site: Site, { name, path }: WikiFile, newName: string): SourcePath {
  const spelled = removePageDir(site, path).normalize();
  return sourcePath(
    portableName(newName) +
      (spelled.startsWith(name) ? spelled.slice(name.length) : `.${getExtension(path)}`),
  );
}

function toMove(site: Site, { from, to: path }: Rename): Move {
  const to = site.classify(path);
  if (to?.kind === from.kind) return { from, to };
  throw new WikiError("{path} would be another kind of file than {other}; choose another name.", {
    path,
    other: from.path,
  });
}

export function listStoredFiles(site: Site): WikiFile[] {
  const files = site.select("internal(*)").flatMap((name) => site.file(name) ?? []);
  return files.filter(({ origin }) => origin === "wiki");
}

/** Everything in the repository below a page, at any depth. */
export function listDescendants(site: Site, name: string): WikiFile[] {
  const prefix = `${foldName(name)}/`;
  return listStoredFiles(site).filter((file) => foldName(file.name).startsWith(prefix));
}

/** Lists the subpages and attachments that move with a page. `planMoves` adds the comments of each page that moves. */
function listChildRenames(site: Site, page: WikiFile, newName: PageName, withSubpages: boolean): Rename[] {
  if (page.kind !== "page") return [];
  const files = withSubpages
    ? listDescendants(site, page.name)
    : listStoredChildren(site, page.name, "attachment");
  return files
    .filter(({ kind }) => kind !== "internal")
    .map((file) => renameBelow(site, page.name, newName, file));
}

function renameBelow(site: Site, oldName: PageName, newName: PageName, from: WikiFile): Rename {
  const rest = from.name.split("/").slice(oldName.split("/").length);
  return { from, to: buildRenamedPath(site, from, [newName, ...rest].join("/")) };
}

function refuseOccupied(site: Site, moves: readonly Move[]): void {
  for (const { from, to } of moves) {
    const occupant = site.file(to.name);
    if (occupant?.origin === "wiki" && foldName(to.name) !== foldName(from.name)) {
      throw new WikiError(
        "“{name}” exists already; choose another name.",
        { name: occupant.name },
        "conflict",
      );
    }
  }
}

/** Works out every file that moves with `file`, and asks the `rename` hooks about each. */
export async function planMoves(request: WebRequest, file: WikiFile, newName: PageName): Promise<MovePlan> {
  const { site, wiki, fields } = request;
  const waiting = [
    { from: file, to: buildRenamedPath(site, file, newName) },
    ...listChildRenames(site, file, newName, !fields.get("leave_subpages")),
  ];
  const leaving = new Set(waiting.map(({ from }) => from.name));
  const isLeaving = ({ name, kind }: WikiFile) =>
    leaving.has(kind === "internal" ? (site.file(getParentFolder(name))?.name ?? name) : name);
  const seen = new Set<SourcePath>();
  const moves: Move[] = [];
  const leftBehind: WikiFile[] = [];
  for (const { from, to } of waiting) {
    if (seen.has(from.path)) continue;
    seen.add(from.path);
    if (from !== file && from.kind !== "internal" && !(await mayEdit(request, from.path))) {
      leftBehind.push(from);
      continue;
    }
    const rename = { from, to: chooseFilePath(site, to, isLeaving) };
    const move = toMove(site, rename);
    moves.push(move);
    const comments = from.kind === "page" ? listStoredChildren(site, from.name, "internal") : [];
    for (const comment of comments) waiting.push(renameBelow(site, from.name, move.to.name, comment));
    for (const more of (await wiki.hooks.all("rename", { request, ...rename })).flat()) {
      if (more) waiting.push({ ...more, to: sourcePath(removePageDir(site, more.to)) });
    }
  }
  refuseOccupied(site, moves);
  return { moves, leftBehind };
}
