import {
  type Commit,
  type FileRevision,
  type FileVersion,
  nameToTitle,
  type PageName,
  pageName,
  type Revision,
  type SourcePath,
  type Variables,
  type WebRequest,
  WikiError,
  type WikiFile,
} from "hookwiki";
import { findMovedFile, foldName } from "hookwiki/util";
import { buildPluginUrl } from "./commits.ts";
import { requireRevision, shortenRevision } from "./revision-ids.ts";

/** The page or attachment that a request names, with every change to it. It may have been removed. */
export interface PageHistory {
  readonly name: PageName;
  readonly title: string;
  /** The page's current file, or its last file if it was removed. */
  readonly file: WikiFile;
  /** Whether the file is in the repository now. */
  readonly exists: boolean;
  /** The commits that changed the file, newest first, including those before a rename. */
  readonly log: readonly FileRevision[];
}

export async function loadPageHistory(request: WebRequest): Promise<PageHistory> {
  const { site, wiki } = request;
  const asked = pageName(request.required("page"));
  const current = (await findMovedFile(request))?.file ?? site.file(asked);
  const exists = current?.origin === "wiki";
  const file = exists ? current : ((await findRemovedFile(request, asked)) ?? current);
  if (!file) throw new WikiError("There has never been a page “{name}”.", { name: asked }, "missing");
  const title = file.kind === "page" ? nameToTitle(file.name) : file.name;
  return { name: file.name, title, file, exists, log: await wiki.history.fileLog(file.path) };
}

async function findRemovedFile({ site, wiki }: WebRequest, name: PageName): Promise<WikiFile | undefined> {
  const folded = foldName(name);
  const isRequestedFile = (path: SourcePath) =>
    foldName(path).includes(folded) && foldName(site.classify(path)?.name ?? "") === folded;
  const findOldPath = ({ changes }: Commit) =>
    changes.find(({ before }) => before && isRequestedFile(before.path))?.before?.path;
  const [commit] = await wiki.history.recentChanges({
    limit: 1,
    filter: (each) => findOldPath(each) !== undefined,
  });
  const path = commit && findOldPath(commit);
  return path && site.classify(path);
}

/** Returns the page's file at a revision, under the name that it had then, or undefined if it did not exist. */
export async function findVersion(
  { wiki }: WebRequest,
  { log }: PageHistory,
  revision: Revision,
): Promise<FileVersion | undefined> {
  const entry = log.find(({ commit }) => commit.revision === revision);
  if (entry) return entry.change.after;
  for (const path of new Set(log.map(({ change }) => change.path))) {
    const version = await wiki.history.fileAt(revision, path);
    if (version) return version;
  }
  return undefined;
}

/** Returns the commit that `revision` names, by default the field `rev`, and the page's file in it. */
export async function requireVersion(
  request: WebRequest,
  page: PageHistory,
  revision?: Revision,
): Promise<{ commit: Commit; version: FileVersion }> {
  const commit = await request.wiki.history.getCommit(revision ?? requireRevision(request, "rev"));
  const version = await findVersion(request, page, commit.revision);
  // Under its old name, the file may have been one that the wiki does not publish. Such a version is not shown.
  if (version && request.site.classify(version.path)) return { commit, version };
  const values = { name: page.name, revision: shortenRevision(commit.revision) };
  throw new WikiError("The page “{name}” is not in revision {revision}.", values, "missing");
}

/** Returns the variables of the partial `history-tabs`. */
export function buildTabVariables({ site, wiki }: WebRequest, history: PageHistory): Variables {
  const { name, file, exists } = history;
  const current = site.file(name);
  return {
    page: name,
    tab_pageurl: current && current.kind !== "internal" ? wiki.pageUrl(name) : undefined,
    tab_historyurl: buildPluginUrl(site, { do: "history", page: name }),
    tab_blameurl:
      exists && file.kind === "page" ? buildPluginUrl(site, { do: "blame", page: name }) : undefined,
  };
}
