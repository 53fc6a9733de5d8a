import { rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { getErrorCode, getErrorMessage, WikiError } from "./errors.ts";

/**
 * The messages of the C library and SQLite for a full disk. Node has no name for a full quota, and gives its
 * number.
 */
const DISK_FULL_TEXT =
  /no space left on device|quota exceeded|database or disk is full|system error -(122|69)\b/i;
const PROBE_BYTES = 64 * 1024;

export class DiskFullError extends WikiError {
  constructor() {
    super("The server's disk is full.", {}, "unavailable");
  }
}

/** Whether an error, or one that caused it, comes from a full disk or quota. It may be Node's, git's or SQLite's. */
export function isDiskFull(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  if (error instanceof DiskFullError || ["ENOSPC", "EDQUOT"].includes(getErrorCode(error) ?? "")) return true;
  // The text of other `WikiError`s is not searched, because it may quote a user's text.
  if (error instanceof WikiError && error.kind !== "unavailable") return false;
  return (
    DISK_FULL_TEXT.test("stderr" in error ? String(error.stderr) : error.message) || isDiskFull(error.cause)
  );
}

/** Tests for a full disk by writing a small file. SQLite and git do not always say why a write failed. */
export function isFolderFull(folder: string): boolean {
  const probe = path.join(folder, `.hookwiki-probe-${process.pid}`);
  try {
    writeFileSync(probe, Buffer.alloc(PROBE_BYTES), { flag: "wx", mode: 0o600 });
    rmSync(probe);
    return false;
  } catch (error) {
    if (!isDiskFull(error)) return false;
    rmSync(probe, { force: true });
    return true;
  }
}

/** The cause of a failed write, in plain words if it is a full disk. */
export function describeWriteError(error: unknown): string {
  return isDiskFull(error) ? "the disk is full" : getErrorMessage(error);
}
