import { readFileSync, statSync } from "node:fs";
import { hostname } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { getErrorCode } from "../../base/errors.ts";

/** An older lock file is ignored: a killed `git gc` leaves it behind, and its process id may have been reused. */
const STALE_AFTER_MS = 60_000;
const POLL_MS = 50;

function isProcessAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return getErrorCode(error) === "EPERM";
  }
}

/** `git gc` keeps its process id and host name in `gc.pid` while it runs. */
export function isGcRunning(gitDir: string): boolean {
  const file = path.join(gitDir, "gc.pid");
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats || Math.abs(Date.now() - stats.mtimeMs) > STALE_AFTER_MS) return false;
    const [pid, host] = readFileSync(file, "utf8").trim().split(" ");
    return host !== hostname() || isProcessAlive(Number(pid));
  } catch {
    return false;
  }
}

export async function waitForGc(gitDir: string): Promise<void> {
  while (isGcRunning(gitDir)) await sleep(POLL_MS);
}
