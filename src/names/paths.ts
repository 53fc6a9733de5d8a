import { WikiError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { type Message, message } from "../base/messages.ts";

declare const brand: unique symbol;
export type Branded<Name extends string> = string & { readonly [brand]: Name };

/** A file in the wiki's source, as the repository spells it: `blog/Tea.mdwn`. */
export type SourcePath = Branded<"SourcePath">;
/** A file in the compiled site: `blog/Tea/index.html`. */
export type OutputPath = Branded<"OutputPath">;

export interface PathOptions {
  /** Admits dot files other than git's own. */
  readonly dotFiles?: boolean;
}

// Controls, line and paragraph separators, direction overrides, and halves of a surrogate pair.
const INVISIBLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/u;
// The spellings that NTFS and HFS+ take for `.git`, since people clone onto those.
const GIT_FOLDER = /^(\.git|git~1)[. ]*(:.*)?$/i;
const IGNORED_BY_HFS = /[\u200c-\u200f\u206a-\u206f\ufeff]/g;

// Nearly every path matches this pattern, and a path that matches needs no further checks.
const PLAINLY_VALID = /^[\w-][\w.-]{0,126}(?:\/[\w-][\w.-]{0,126}){0,7}$/;

function findSegmentError(segment: string, options: PathOptions): Message | undefined {
  if (segment === "") return message("it has an empty part");
  if (segment === "." || segment === "..") return message("it has “{part}” as a part", { part: segment });
  const visible = segment.replace(IGNORED_BY_HFS, "");
  if (GIT_FOLDER.test(visible)) return message("that name is git's own");
  if (visible.startsWith(".") && !options.dotFiles) return message("a part of it starts with a dot");
  if (Buffer.byteLength(segment) > LIMITS.segmentLength) {
    return message("a part of it is over the limit of {limit} bytes", { limit: LIMITS.segmentLength });
  }
  return undefined;
}

/** The one validator of paths and page names: returns the reason why `text` is invalid, or undefined. */
export function findPathError(text: string, options: PathOptions = {}): Message | undefined {
  if (PLAINLY_VALID.test(text)) return undefined;
  if (text === "") return message("it is empty");
  if (Buffer.byteLength(text) > LIMITS.pathLength) {
    return message("it is over the limit of {limit} bytes", { limit: LIMITS.pathLength });
  }
  if (text.startsWith("/")) return message("it starts with a slash");
  if (text.includes("\\")) return message("it has a backslash");
  if (INVISIBLE.test(text)) return message("it has a control character");
  const segments = text.split("/");
  if (segments.length > LIMITS.pathDepth + 1) {
    return message("it is over the limit of {limit} folders deep", { limit: LIMITS.pathDepth });
  }
  for (const segment of segments) {
    const error = findSegmentError(segment, options);
    if (error) return error;
  }
  return undefined;
}

/** A path made safe to print: short, and with nothing that a terminal would act on. */
export function toPrintable(text: string): string {
  const short = text.length > 200 ? `${text.slice(0, 200)}…` : text;
  return short.replace(new RegExp(INVISIBLE, "gu"), "\ufffd");
}

/** Throws a `WikiError` that gives the reason, unless the text is a valid path. */
export function requireValidPath(text: string, options?: PathOptions): void {
  const reason = findPathError(text, options);
  if (reason)
    throw new WikiError("“{name}” is not a valid name: {reason}.", { name: toPrintable(text), reason });
}

/** Whether the text is a valid path for a source file. */
export function isSourcePath(text: string, options?: PathOptions): text is SourcePath {
  return findPathError(text, options) === undefined;
}

export function isOutputPath(text: string, options?: PathOptions): text is OutputPath {
  return findPathError(text, options) === undefined;
}

export function sourcePath(text: string, options?: PathOptions): SourcePath {
  requireValidPath(text, options);
  return text as SourcePath;
}

export function outputPath(text: string, options?: PathOptions): OutputPath {
  requireValidPath(text, options);
  return text as OutputPath;
}

export function isDotPath(path: string): boolean {
  return path.startsWith(".") || path.includes("/.");
}

/** `a/b/c` returns `c`. */
export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** `a/b/c` returns `a/b`, and `a` returns the empty string. */
export function getParentFolder(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

/** `a/b/c` returns `a/b` and `a`. */
export function listParentFolders(path: string): string[] {
  const folders: string[] = [];
  for (let folder = getParentFolder(path); folder !== ""; folder = getParentFolder(folder))
    folders.push(folder);
  return folders;
}

/** In lower case and without its dot; empty if there is none. */
export function getExtension(path: string): string {
  const name = baseName(path);
  const dot = name.lastIndexOf(".");
  return dot > 0 ? name.slice(dot + 1).toLowerCase() : "";
}
