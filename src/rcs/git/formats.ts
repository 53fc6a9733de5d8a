// Handles repositories in other formats: SHA-256, reftable and shallow clones.
import { existsSync } from "node:fs";
import path from "node:path";
import { WikiError } from "../../base/errors.ts";
import { message } from "../../base/messages.ts";
import { runGit } from "./process/run.ts";

export const IS_SHALLOW = message(
  "it is a shallow clone, so older history is missing and pages' dates may be wrong. “git fetch --unshallow” gets the rest.",
);

export function sha256UnsupportedError(repository: string): WikiError {
  return new WikiError(
    "{repository} is a SHA-256 repository, and a site needs SHA-1. Convert it with “git fast-export” and “git fast-import”.",
    { repository },
  );
}

export const isShallow = (gitDir: string): boolean => existsSync(path.join(gitDir, "shallow"));

export const usesReftable = (gitDir: string): boolean =>
  existsSync(path.join(gitDir, "reftable", "tables.list"));

/** Corrects the ref format that is named in a `config` copied from another repository. */
export async function repairRefFormat(gitDir: string): Promise<void> {
  const config = (...args: string[]) => runGit(["config", "--file", path.join(gitDir, "config"), ...args]);
  if (usesReftable(gitDir)) {
    await config("core.repositoryFormatVersion", "1");
    await config("extensions.refStorage", "reftable");
  } else if (/^extensions\.refstorage=/m.test(await config("--list"))) {
    await config("--unset-all", "extensions.refStorage");
  }
}
