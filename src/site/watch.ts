import { type FSWatcher, readdirSync, watch } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { getErrorCode } from "../base/errors.ts";

/** An editor saves a file in several steps. */
const DEBOUNCE_MS = 40;
const STOP_SIGNALS = ["SIGINT", "SIGTERM"] as const;

export interface WatchOptions {
  readonly folders: readonly string[];
  readonly files: readonly string[];
  /** Absolute folders whose changes do not count. */
  readonly ignore: readonly string[];
}

/**
 * Calls `onChange` at once and then after each change, until the process is asked to stop. Node's own recursive
 * watching would follow `.git` and the output too, file by file.
 */
export async function watchFolders(
  { folders, files, ignore }: WatchOptions,
  onChange: (isFirst: boolean) => Promise<void>,
): Promise<void> {
  let watchers: FSWatcher[] = [];
  let hasChanged = false;
  let isStopping = false;
  let wake = (): void => {};

  const counts = (file: string): boolean => path.basename(file) !== ".git" && !ignore.includes(file);

  function watchOne(folder: string, isWanted: (file: string) => boolean): void {
    const notice = (_: unknown, name?: string | null): void => {
      if (name && !isWanted(path.join(folder, name))) return;
      hasChanged = true;
      wake();
    };
    watchers.push(watch(folder, notice).on("error", notice));
  }

  function watchTree(folder: string): void {
    try {
      watchOne(folder, counts);
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const child = path.join(folder, entry.name);
        if (entry.isDirectory() && counts(child)) watchTree(child);
      }
    } catch (error) {
      // A folder that went away meanwhile is reported by the one above it.
      if (getErrorCode(error) !== "ENOENT" && getErrorCode(error) !== "ENOTDIR") throw error;
    }
  }

  /** Folders come and go, so the watchers are renewed before each build reads them. */
  function renew(): void {
    const old = watchers;
    watchers = [];
    hasChanged = false;
    folders.forEach(watchTree);
    for (const file of files.map((name) => path.resolve(name))) {
      watchOne(path.dirname(file), (changed) => changed === file);
    }
    for (const watcher of old) watcher.close();
  }

  const stop = (): void => {
    isStopping = true;
    wake();
  };

  for (const signal of STOP_SIGNALS) process.once(signal, stop);
  try {
    for (let isFirst = true; ; isFirst = false) {
      renew();
      await onChange(isFirst);
      if (!hasChanged && !isStopping) await new Promise<void>((resolve) => (wake = resolve));
      if (isStopping) return;
      await sleep(DEBOUNCE_MS);
    }
  } finally {
    for (const watcher of watchers) watcher.close();
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}
