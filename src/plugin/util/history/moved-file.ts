// Finds out whether a form's page was renamed or removed while the form was open.

import { foldName, isRevision, nameToTitle } from "../../../names/index.ts";
import { type FileVersion, type WebRequest, WikiError, type WikiFile } from "../../index.ts";
import { findSuccessor, ignoreLostRevision } from "./renames.ts";

/** A page that was renamed more than this many commits ago counts as removed. */
const COMMITS_SEARCHED = 1000;

export interface MovedFile {
  /** The file as it was when the form was opened. */
  readonly original: FileVersion;
  /** The file under its new name, or undefined if the file was removed. */
  readonly file: WikiFile | undefined;
  /** Tells the author what happened. Throw it to have the form checked and sent again. */
  readonly error: WikiError;
}

/** Returns the latest path of a file, following every rename since the version `original`. */
async function followRenames(request: WebRequest, original: FileVersion) {
  const commits = await request.wiki.history.recentChanges({ limit: COMMITS_SEARCHED });
  // Start at the commit that changed `original`, not at the form's base: a merged commit may be older than the base.
  const first = commits.findIndex(({ changes }) =>
    changes.some(({ before }) => before?.id === original.id && before.path === original.path),
  );
  let { path } = original;
  for (const commit of commits.slice(0, first + 1).reverse()) {
    const change = commit.changes.find(({ before }) => before?.path === path);
    if (change) path = (await findSuccessor(request.wiki, commit.changes, change))?.path ?? change.path;
  }
  return path;
}

/** Returns the form's file as it was at the revision in `rcsinfo`, or undefined if it has not changed since. */
async function findChangedOriginal({ site, wiki, fields }: WebRequest): Promise<FileVersion | undefined> {
  const [base, name] = [fields.get("rcsinfo") ?? "", fields.get("page") ?? ""];
  if (!isRevision(base) || !wiki.revision || base === wiki.revision) return undefined;
  const changes = await wiki.history.findChanges(base, wiki.revision).catch(ignoreLostRevision);
  const folded = foldName(name);
  return changes.find(({ before }) => before && foldName(site.classify(before.path)?.name ?? "/") === folded)
    ?.before;
}

/**
 * Returns what became of the file that the field `page` names, if the file was renamed or removed after the
 * revision in the field `rcsinfo`. Returns undefined if the file has not moved.
 */
export async function findMovedFile(request: WebRequest): Promise<MovedFile | undefined> {
  const { site } = request;
  const original = await findChangedOriginal(request);
  if (!original) return undefined;
  const path = await followRenames(request, original);
  const found = site.file(site.classify(path)?.name ?? path);
  const file = found?.origin === "wiki" ? found : undefined;
  return file?.path === original.path ? undefined : { original, file, error: describeMove(request, file) };
}

function describeMove({ fields }: WebRequest, file: WikiFile | undefined): WikiError {
  const title = nameToTitle(fields.get("page") ?? "");
  if (!file) return new WikiError("“{title}” was removed while this form was open.", { title }, "conflict");
  return new WikiError(
    "“{title}” was renamed to “{newTitle}” while this form was open. Check the form and send it again.",
    { title, newTitle: nameToTitle(file.name) },
    "conflict",
  );
}
