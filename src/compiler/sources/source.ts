import { digest } from "../../base/digest.ts";
import type { DatedFile } from "../../plugin/compile-hooks.ts";
import type { WikiFile } from "../../plugin/site.ts";
import type { TrackedFile } from "../../rcs/files/versions.ts";

/** A file in one layer of the source, before it is classified. */
export interface LayerFile extends TrackedFile {
  /** The text of a file that a plugin generated. */
  readonly content?: string;
}

/** The file from which a page or attachment is built. */
export interface Source extends Omit<LayerFile, "path" | "pathCreated"> {
  readonly file: WikiFile;
  /** The folder of the underlay that contains the file. */
  readonly folder?: string;
  /** Reads a file that is only being previewed, and so is not in the repository. */
  readonly read?: () => Promise<Buffer>;
  /** Whether this is an automatic page that the scan of another file suggested. */
  readonly isSuggested?: boolean;
}

export function createGeneratedFile({ path, content, time }: DatedFile): LayerFile {
  const size = Buffer.byteLength(content);
  return { path, content, id: digest(content), size, created: time, modified: time, editor: "" };
}

export function createSource(
  layerFile: LayerFile,
  file: WikiFile,
  { folder, isSuggested }: Partial<Source> = {},
): Source {
  const { id, size, created, modified, editor, content } = layerFile;
  return { file, id, size, created, modified, editor, content, folder, isSuggested };
}

export function isSameFile(a: WikiFile | undefined, b: WikiFile | undefined): boolean {
  return a?.path === b?.path && a?.name === b?.name && a?.kind === b?.kind && a?.origin === b?.origin;
}

export function isSameSource(a: Source | undefined, b: Source | undefined): boolean {
  if (!a || !b) return a === b;
  return (
    a.id === b.id &&
    a.created === b.created &&
    a.modified === b.modified &&
    a.editor === b.editor &&
    a.folder === b.folder &&
    a.isSuggested === b.isSuggested &&
    isSameFile(a.file, b.file)
  );
}
