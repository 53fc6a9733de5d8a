import { chmodSync, existsSync, mkdirSync, statSync } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import { getErrorCode } from "../../../base/errors.ts";
import { getOrCreate } from "../../../base/maps.ts";
import { syncFolder, writeDurably } from "../../disk/durable.ts";

const LOOSE_OBJECT = /\/objects\/[0-9a-f]{2}\/[0-9a-f]{38}$/;

/** Returns false if another process has just created the folder. */
function makeFolder(folder: string, mode: number): boolean {
  try {
    // With `recursive`, Node reports a read-only disk as a missing folder.
    mkdirSync(folder);
  } catch (error) {
    if (getErrorCode(error) === "EEXIST") return false;
    throw error;
  }
  chmodSync(folder, mode);
  return true;
}

/** The file and its folder get their modes from `objects`, so that a repository shared with a group stays shared. */
async function writeObjectFile(file: string, content: Uint8Array): Promise<void> {
  const folder = path.dirname(file);
  const objects = path.dirname(folder);
  const { mode } = statSync(objects);
  const isNewFolder = !existsSync(folder) && makeFolder(folder, mode & 0o7777);
  await Promise.all([writeDurably(file, content, mode & 0o444), isNewFolder && syncFolder(objects)]);
}

/** Creates the `fs` with which isomorphic-git writes one commit. Its default writes are neither atomic nor synced. */
export function createDurableFs() {
  const writes = new Map<string, Promise<void>>();
  return {
    /** Returns whether every file that was written still exists. */
    isIntact: () => [...writes.keys()].every((file) => existsSync(file)),
    promises: {
      ...fs,
      // Reports objects as missing, so that isomorphic-git writes them. An existing file may be unsynced, or soon pruned.
      stat: async (file: string) => {
        if (LOOSE_OBJECT.test(file))
          throw Object.assign(new Error(`${file} is to be written`), { code: "ENOENT" });
        return statSync(file);
      },
      // After a failed write, isomorphic-git calls `mkdir` and retries. A second fsync can succeed although the
      // data is lost, so `writeFile` returns its first result again.
      mkdir: async () => {},
      writeFile: (file: string, content: Uint8Array) =>
        getOrCreate(writes, file, () => writeObjectFile(file, content)),
    },
  };
}
