import { isDiskFull } from "../base/disk-full.ts";
import { getErrorCode, getErrorMessage, WikiError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import type { Revision } from "../names/index.ts";
import { toPrintable } from "../names/index.ts";

/** A refusal of one commit of a push. */
export class CommitRefused extends WikiError {
  constructor(
    readonly revision: Revision,
    readonly subject: string,
    readonly reason: WikiError,
  ) {
    super(reason.text, reason.values, reason.kind);
  }
}

export function pushTooLargeError(): WikiError {
  return new WikiError("The push is over the limit of {limit} bytes.", { limit: LIMITS.pushSize }, "limit");
}

export function notInGitError(): WikiError {
  return new WikiError("This wiki is not kept in git, but by a plugin's back end.", {}, "forbidden");
}

/** Turns a full or read-only disk, reported by Node or by git, into an error that names the cause. */
export function explainWriteFailure(error: unknown): unknown {
  const cause = `${getErrorCode(error)} ${getErrorMessage(error)}`;
  if (error instanceof WikiError && error.kind !== "unavailable") return error;
  if (isDiskFull(error)) {
    return new WikiError("Nothing was saved, because the server's disk is full.", {}, "unavailable");
  }
  if (/EROFS|EACCES|EPERM|Read-only file system|Permission denied|Operation not permitted/.test(cause)) {
    return new WikiError("Nothing was saved, because the wiki's repository is read-only.", {}, "unavailable");
  }
  return error;
}

export function nameClashError(path: string): WikiError {
  return new WikiError(
    "“{path}” is in the way: a file, a folder, a symbolic link and a submodule cannot share a name.",
    { path: toPrintable(path) },
    "conflict",
  );
}

export function unknownRevisionError(revision: Revision): WikiError {
  return new WikiError("There is no revision {revision} in this wiki's history.", { revision }, "missing");
}

export function missingVersionError(path: string): WikiError {
  return new WikiError("That version of “{path}” is gone.", { path }, "missing");
}

export function notInRevisionError(path: string): WikiError {
  return new WikiError("There is no file “{path}” in that revision.", { path }, "missing");
}

export function notTextError(path: string): WikiError {
  return new WikiError("“{path}” is too large or is not text, so it has no lines to show.", { path });
}
