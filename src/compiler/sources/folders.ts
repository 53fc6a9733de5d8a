import { lstatSync, readdirSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { getErrorCode, getErrorMessage, WikiError } from "../../base/errors.ts";
import { isSourcePath, type SourcePath } from "../../names/index.ts";
import type { SourceFile } from "../../rcs/rcs.ts";

/**
 * Lists the regular files below a folder of the operator or the program. No symlink inside the folder is followed.
 */
export function listFolder(root: string): Map<SourcePath, SourceFile> {
  const files = new Map<SourcePath, SourceFile>();
  const visit = (prefix: string): void => {
    for (const entry of readdirSync(join(root, prefix), { withFileTypes: true })) {
      const path = prefix + entry.name;
      if (!isSourcePath(path, { dotFiles: true })) continue;
      if (entry.isDirectory()) visit(`${path}/`);
      if (!entry.isFile()) continue;
      const { size, mtimeMs, ctimeMs } = lstatSync(join(root, path));
      const time = Math.floor(mtimeMs / 1000) * 1000;
      files.set(path, {
        path,
        id: `${size}-${mtimeMs}-${ctimeMs}`,
        size,
        created: time,
        modified: time,
        editor: "",
      });
    }
  };
  try {
    visit("");
  } catch (error) {
    // A missing folder is no error: ikiwiki setups name ikiwiki's folders, which may be gone, and use /dev/null for none.
    if (getErrorCode(error) !== "ENOENT" && root !== devNull) {
      throw new WikiError(
        "Cannot read the folder {root}: {reason}.",
        { root, reason: getErrorMessage(error) },
        "unavailable",
      );
    }
  }
  return files;
}
