import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { codeOf } from "../../base/errors.ts";
import type { Task } from "../../base/second-thread/index.ts";

/** Follows no symlink, replaces nothing, and sets no execute bit. */
export const NEW_FILE = { flag: "wx", mode: 0o666 };

export interface Creation {
  /** Those to make first, outermost first. */
  readonly folders: readonly string[];
  readonly file: string;
  readonly size: number;
}

interface Order {
  readonly creations: readonly Creation[];
  /** The contents of the files, one after another. */
  readonly bytes: Uint8Array;
}

function create({ folders, file }: Creation, content: Uint8Array): boolean {
  try {
    for (const folder of folders) mkdirSync(folder);
  } catch {
    return false;
  }
  try {
    writeFileSync(file, content, NEW_FILE);
    return true;
  } catch (error) {
    if (codeOf(error) !== "EEXIST") rmSync(file, { force: true });
    return false;
  }
}

/** Says of each file whether it was made. Of one that was not, no part is left. */
export const CREATE_FILES: Task<Order, boolean[]> = {
  name: "create-files",
  run({ creations, bytes }) {
    let end = 0;
    return creations.map((creation) => {
      end += creation.size;
      return create(creation, bytes.subarray(end - creation.size, end));
    });
  },
};
