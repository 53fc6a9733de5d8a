// Only the calls that wait for the disk are asynchronous. The others take less time than a trip to the thread pool.
import { randomBytes } from "node:crypto";
import { closeSync, fchmodSync, fsync, openSync, renameSync, rmSync, writeFile } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";

const sync = promisify(fsync);
const writeAll = promisify(writeFile);

export async function syncFolder(folder: string): Promise<void> {
  const descriptor = openSync(folder, "r");
  try {
    await sync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Replaces the file atomically, and returns once the new content is on disk. */
export async function writeDurably(file: string, content: Uint8Array | string, mode: number): Promise<void> {
  // `git gc` deletes files with this prefix, so it cleans up a temporary file that a crash leaves.
  const temporary = path.join(path.dirname(file), `tmp_obj_${randomBytes(6).toString("hex")}`);
  const descriptor = openSync(temporary, "wx", mode);
  try {
    fchmodSync(descriptor, mode);
    await writeAll(descriptor, content);
    await sync(descriptor);
    renameSync(temporary, file);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  } finally {
    closeSync(descriptor);
  }
  await syncFolder(path.dirname(file));
}
