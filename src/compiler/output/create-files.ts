import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { getErrorCode } from "../../base/errors.ts";
import type { Task } from "../../base/workers/index.ts";

export interface FileToCreate {
  /** The folders to create before the file, outermost first. */
  readonly folders: readonly string[];
  readonly file: string;
  readonly bytes: Uint8Array;
}

/** Follows no symlink, replaces nothing, and sets no execute bit. If it fails, no part of the file is left. */
export function writeNewFile(file: string, content: Uint8Array): void {
  try {
    writeFileSync(file, content, { flag: "wx", mode: 0o666 });
  } catch (error) {
    // `rmSync` with `force` would throw on an unreachable path, and hide the first error.
    if (getErrorCode(error) !== "EEXIST" && existsSync(file)) rmSync(file);
    throw error;
  }
}

function tryCreateFile({ folders, file, bytes }: FileToCreate): boolean {
  try {
    for (const folder of folders) mkdirSync(folder);
    writeNewFile(file, bytes);
    return true;
  } catch {
    return false;
  }
}

/** Returns for each file whether it was created. */
export const CREATE_FILES: Task<readonly FileToCreate[], boolean[]> = {
  name: "create-files",
  // A batch may need a folder that an earlier batch creates.
  isOrdered: true,
  // The task parses nothing, so it needs no time or memory limit.
  cost: () => 0,
  load: async () => (files) => files.map(tryCreateFile),
};
