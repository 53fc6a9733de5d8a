import { getParentFolder } from "../../../names/index.ts";
import {
  type FileChange,
  html,
  nameToTitle,
  type Page,
  type PageName,
  type Site,
  type SourcePath,
  type Variables,
  type WebRequest,
} from "../../index.ts";
import { loadDiffTools } from "./diff.ts";

const MAX_FILES = 50;

/** Returns the diffs for the partial `file-diffs`. It starts at the first change, and stops when a page is full. */
export async function buildFileDiffs(
  { wiki, site }: WebRequest,
  changes: readonly FileChange[],
): Promise<Variables[]> {
  const page = wiki.dynamicPage();
  const { DiffPrinter } = await loadDiffTools();
  const printer = new DiffPrinter();
  const files: Variables[] = [];
  for (const change of changes.slice(0, MAX_FILES)) {
    const label = labelChangedFile(page, { ...change, oldPath: change.before?.path });
    // The content of a file that the wiki does not publish is not shown.
    const diff = site.classify(change.path)
      ? await wiki.history.diff(change)
      : { kind: "unpublished" as const };
    const printed = diff.kind === "text" ? printer.print(diff.hunks) : undefined;
    // If the earlier diffs left too little room for this one, it moves to the next page.
    if (printed?.is_cut && files.length > 0) break;
    files.push({ ...label, ...printed, content_kind: diff.kind });
  }
  return files;
}

/** Returns a link to a changed file, and the variables of the partial `change-kind`. */
export function labelChangedFile(
  page: Page,
  file: Pick<FileChange, "kind" | "path"> & { readonly oldPath: SourcePath | undefined },
): Variables {
  const { site } = page;
  const url = findFileUrl(page, file.path, file.kind === "removed");
  const text = getReadableName(site, file.path);
  return {
    kind: file.kind,
    link: url ? html`<a href="${url}">${text}</a>` : text,
    oldname: file.oldPath && file.kind === "renamed" ? getOldName(site, file.oldPath, text) : undefined,
  };
}

/** Returns the file's URL. A removed file links to its history. */
function findFileUrl(page: Page, path: SourcePath, wasRemoved: boolean): string | undefined {
  const { site } = page;
  const name = findAffectedPage(site, path);
  if (name === undefined) return undefined;
  const target = wasRemoved && site.classify(path)?.kind !== "internal" ? undefined : site.file(name);
  if (target) return page.url(target.name);
  return site.isEnabled("history") ? site.actionUrl({ do: "history", page: name }) : undefined;
}

function getOldName(site: Site, path: SourcePath, newName: string): string {
  const name = getReadableName(site, path);
  return name === newName ? path : name;
}

/** Returns the page or attachment at a path. For an internal page, such as a comment, returns the page it is on. */
export function findAffectedPage(site: Site, path: SourcePath): PageName | undefined {
  const file = site.classify(path);
  return file?.kind === "internal" ? site.file(getParentFolder(file.name))?.name : file?.name;
}

/** Returns the name that people know a file by: a page's title, "comment on PAGE", or else the path. */
export function getReadableName(site: Site, path: SourcePath): string {
  const file = site.classify(path);
  if (file?.kind === "page") return nameToTitle(file.name);
  if (file?.format !== "_comment") return path;
  return site.t("comment on {page}", { page: nameToTitle(getParentFolder(file.name)) });
}

/** Returns the hunks of a unified diff, or undefined for a file that is not text or that the wiki does not publish. */
export async function printDiff({ site, wiki }: WebRequest, change: FileChange): Promise<string | undefined> {
  const isPublished = [change.before, change.after].every((side) => !side || site.classify(side.path));
  const diff = isPublished ? await wiki.history.diff(change) : undefined;
  if (diff?.kind !== "text") return undefined;
  const printed = diff.hunks.map(({ oldStart, newStart, lines }) => {
    const count = (other: string): number => lines.filter((line) => !line.startsWith(other)).length;
    return `@@ -${oldStart},${count("+")} +${newStart},${count("-")} @@\n${lines.join("\n")}\n`;
  });
  return printed.join("");
}
