import {
  type Edit,
  type FileChange,
  type FileVersion,
  type Revision,
  type SourcePath,
  type Variables,
  type WebRequest,
  type Wiki,
  WikiError,
} from "hookwiki";
import { buildFileDiffs, decodeText, digest, getExtension, getReadableName, ownValue } from "hookwiki/util";
import type { Proposal } from "./store.ts";

const SHOWN_PREVIEWS = 10;
const IMAGE_TYPES: Readonly<Record<string, string>> = {
  png: "image/png",
  jpg: "image/jpeg",
  jpeg: "image/jpeg",
  gif: "image/gif",
  webp: "image/webp",
  avif: "image/avif",
};

export const getImageType = (path: SourcePath): string | undefined =>
  ownValue(IMAGE_TYPES, getExtension(path).toLowerCase());

/** Returns the file at the base revision. If a rewrite of the history removed the base, returns the current file. */
async function findBaseVersion(
  wiki: Wiki,
  base: Revision | undefined,
  path: SourcePath,
): Promise<FileVersion | undefined> {
  try {
    return base && (await wiki.history.fileAt(base, path));
  } catch (error) {
    if (!(error instanceof WikiError && error.kind === "missing")) throw error;
    return wiki.revision && wiki.history.fileAt(wiki.revision, path);
  }
}

/** Returns one change for each file. A file that is renamed and also rewritten has two edits. */
export async function listChanges(wiki: Wiki, edits: readonly Edit[]): Promise<FileChange[]> {
  const changes = new Map<SourcePath, FileChange>();
  for (const edit of edits) {
    const { path } = edit;
    const renamed = changes.get(path)?.kind === "renamed" ? changes.get(path) : undefined;
    const before =
      renamed?.before ?? (await findBaseVersion(wiki, edit.base, edit.kind === "rename" ? edit.from : path));
    if (edit.kind === "write") {
      const content = Buffer.from(edit.content);
      const after = { path, id: digest(content), size: content.length, read: async () => content };
      changes.set(path, { kind: renamed?.kind ?? (before ? "modified" : "added"), path, before, after });
    } else if (edit.kind === "rename")
      changes.set(path, { kind: "renamed", path, before, after: before && { ...before, path } });
    else changes.set(path, { kind: "removed", path, before, after: undefined });
  }
  return [...changes.values()];
}

/** Returns the variables that show a proposal's files: the pages as they would look, the attachments and the diffs. */
export async function buildFileVariables(
  request: WebRequest,
  proposal: Proposal,
  edits: readonly Edit[],
  mayRevise: boolean,
): Promise<Variables> {
  const { wiki, site, fields } = request;
  const id = String(proposal.id);
  const skip = Math.max(0, Number.parseInt(fields.get("skip") ?? "", 10) || 0);
  const changes = await listChanges(wiki, edits);
  const files = await buildFileDiffs(request, changes.slice(skip));
  const shown = changes.slice(skip, skip + files.length);
  const buildFileUrl = (file: SourcePath) =>
    wiki.actionUrl({ do: "proposal", id, file, version: String(proposal.version) });
  const ids = new Map(changes.map(({ path, after }) => [path, after?.id ?? ""]));
  const written = edits
    .filter((edit) => edit.kind === "write")
    .map(({ path, content }) => ({
      path,
      id: ids.get(path) ?? "",
      size: Buffer.byteLength(content),
      url: buildFileUrl(path),
      read: async () => Buffer.from(content),
    }));
  const renderPreview = (path: SourcePath, content: Buffer) =>
    wiki.preview({ path, content: decodeText(content).text, files: written }).catch((error: unknown) => {
      if (error instanceof WikiError) return site.t(error.text, error.values);
      throw error;
    });
  const previews: Variables[] = [];
  const attachments: Variables[] = [];
  for (const { path, kind } of shown) {
    const edit = written.find((one) => one.path === path);
    const file = site.classify(path);
    if (!edit) continue;
    const name = getReadableName(site, path);
    if (file?.format === undefined) {
      attachments.push({ name, url: edit.url, is_image: getImageType(path) !== undefined });
      continue;
    }
    const propose = proposal.state === "draft" ? "draft" : "1";
    const query = { do: "edit", page: file.name, type: file.format, propose, topic: id };
    const isEditable = mayRevise && file.kind === "page" && kind !== "renamed" && site.isEnabled("editpage");
    if (previews.length < SHOWN_PREVIEWS)
      previews.push({
        name,
        content: await renderPreview(path, await edit.read()),
        editurl: isEditable && wiki.actionUrl(query),
      });
  }
  const next = skip + files.length;
  return {
    previews,
    attachments,
    files,
    unlisted: changes.length - next,
    nexturl: wiki.actionUrl({ do: "proposal", id, skip: String(next) }),
    removable:
      mayRevise && changes.length > 1
        ? shown.map(({ path }) => ({ path, name: getReadableName(site, path) }))
        : undefined,
  };
}
