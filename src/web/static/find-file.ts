import { realpathSync, statSync } from "node:fs";
import path from "node:path";
import mime from "mime";
import { getErrorCode } from "../../base/errors.ts";
import { getExtension, isDotPath, isOutputPath, type OutputPath } from "../../names/index.ts";
import type { Site } from "../../plugin/index.ts";

export type PublishedFile =
  | { readonly kind: "file"; readonly path: string; readonly size: number; readonly type: string }
  /** The URL is a page's URL without its trailing slash. */
  | { readonly kind: "folder" };

const ABSENT = new Set(["ENOENT", "ENOTDIR", "ENAMETOOLONG", "ELOOP"]);

function getContentType(file: string, site: Site): string {
  const type = getExtension(file) === site.layout.htmlext ? "text/html" : mime.getType(getExtension(file));
  if (!type) return "application/octet-stream";
  return type.startsWith("text/") ? `${type}; charset=utf-8` : type;
}

/** Returns the output that `address` stands for. The address is decoded and relative to the site's root. */
export function parseAddress(site: Site, address: string): OutputPath | undefined {
  const index = `index.${site.layout.htmlext}`;
  const file = (address === "" || address.endsWith("/") ? address + index : address).normalize();
  return isOutputPath(file, { dotFiles: true }) ? file : undefined;
}

/**
 * Finds the file at `address`. The file system calls are synchronous, because during a rebuild each asynchronous
 * call would wait for the compiler to pause.
 */
export function findPublishedFile(folder: string, site: Site, address: string): PublishedFile | undefined {
  const file = parseAddress(site, address);
  if (!file) return undefined;
  // Only the site's own dot files are served. Any others are temporary files, or belong to the operator.
  if (isDotPath(file) && !site.file(file) && !site.file(path.posix.dirname(file))) return undefined;
  try {
    const expected = path.join(realpathSync.native(folder), file);
    const [real, stats] = [realpathSync.native(expected), statSync(expected)];
    if (real.toLowerCase() !== expected.toLowerCase()) return undefined;
    if (stats.isFile())
      return { kind: "file", path: file, size: stats.size, type: getContentType(file, site) };
    return stats.isDirectory() && findPublishedFile(folder, site, `${file}/`)
      ? { kind: "folder" }
      : undefined;
  } catch (error) {
    if (ABSENT.has(getErrorCode(error) ?? "")) return undefined;
    throw error;
  }
}
