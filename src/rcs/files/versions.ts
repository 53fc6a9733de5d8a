import { createHash } from "node:crypto";
import type { SourcePath } from "../../names/index.ts";
import type { FileVersion, ReadableVersion, SourceFile } from "../rcs.ts";

/** Returns the id that git would give this content. */
export function hashObject(type: "blob" | "tree", content: Buffer): string {
  return createHash("sha1").update(`${type} ${content.length}\0`).update(content).digest("hex");
}

export const hashBlob = (content: Buffer): string => hashObject("blob", content);

export function createVersion(path: SourcePath, content: Buffer): ReadableVersion {
  return { path, id: hashBlob(content), size: content.length, read: async () => content };
}

export function isReadableVersion(version: FileVersion): version is ReadableVersion {
  return "read" in version;
}

/** A source file as the built-in back ends list it. */
export interface TrackedFile extends SourceFile {
  /** When the history first had a file at this path. Unlike `created`, it does not follow renames. */
  readonly pathCreated?: number | undefined;
}

/** Returns `old` if nothing changed, so that callers can compare the files of two snapshots by identity. */
export function reuseIfUnchanged(old: TrackedFile | undefined, file: TrackedFile): TrackedFile {
  const isSame =
    old?.id === file.id &&
    old.created === file.created &&
    old.pathCreated === file.pathCreated &&
    old.modified === file.modified &&
    old.editor === file.editor;
  return isSame ? old : file;
}
