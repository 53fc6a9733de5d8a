// Shows who removed a page, and restores it.

import {
  type Action,
  type Change,
  type FileChange,
  type FileVersion,
  nameToTitle,
  type PageName,
  pageName,
  Refusal,
  type Variables,
  type WebRequest,
  WikiError,
} from "hookwiki";
import { foldName, getDisplayName, getParentFolder } from "hookwiki/util";

/** Returns the commit that removed a page, and the page's last version. Returns undefined if the page was renamed. */
async function findRemoval({ site, wiki }: WebRequest, name: PageName) {
  if (!site.isEnabled("history") || site.file(name)) return undefined;
  const folded = foldName(name);
  const isRemovalOrRename = ({ kind, before }: FileChange): boolean => {
    const file = before && kind !== "modified" ? site.classify(before.path) : undefined;
    return file?.kind === "page" && foldName(file.name) === folded;
  };
  const [commit] = await wiki.history.recentChanges({
    limit: 1,
    filter: ({ changes }) => changes.some(isRemovalOrRename),
  });
  const { before, after } = commit?.changes.find(isRemovalOrRename) ?? {};
  return commit && before && !after ? { commit, version: before } : undefined;
}

/** Returns the variables of the partial `removed-page`, or undefined if the page was not removed. */
export async function describeRemoval(request: WebRequest, name: PageName): Promise<Variables | undefined> {
  const { site, wiki } = request;
  const removal = await findRemoval(request, name);
  if (!removal) return undefined;
  const { author, time } = removal.commit;
  return {
    page: name,
    sid: request.sid,
    remover: (author.email.endsWith("@web") && getDisplayName(site, author.name)) || author.name,
    date: site.displayTime(time),
    historyurl: wiki.actionUrl({ do: "history", page: name }),
  };
}

async function planRestore(request: WebRequest, name: PageName): Promise<Change> {
  const { site, wiki, actor } = request;
  const removal = await findRemoval(request, name);
  if (!removal)
    throw new WikiError("“{name}” is not a removed page.", { name: nameToTitle(name) }, "conflict");
  const { commit, version } = removal;
  const base = wiki.revision;
  const buildChange = async (files: readonly FileVersion[]): Promise<Change> => ({
    actor,
    base,
    message: `Restore ${version.path}`,
    edits: await Promise.all(
      files.map(async (file) => ({ kind: "write", path: file.path, content: await wiki.history.read(file) })),
    ),
  });
  const belongsToPage = ({ path }: FileVersion): boolean => {
    const file = site.classify(path);
    if (!file || site.file(file.name) || foldName(getParentFolder(file.name)) !== foldName(name))
      return false;
    // Only an administrator may write a comment that has someone else's name.
    return file.kind === "attachment" || (file.kind === "internal" && actor.isAdmin);
  };
  const removed = commit.changes.flatMap(({ kind, before }) => (kind === "removed" && before) || []);
  const whole = await buildChange([version, ...removed.filter(belongsToPage)]);
  try {
    await wiki.check(whole);
    return whole;
  } catch (error) {
    // If the visitor may not upload one of the attachments, restore only the page.
    if (error instanceof Refusal && error.path !== version.path) return buildChange([version]);
    throw error;
  }
}

export const unremove: Action = {
  access: "reader",
  async get(request) {
    const name = pageName(request.required("page"));
    const variables = await describeRemoval(request, name);
    if (!variables) return { redirect: request.wiki.pageUrl(name) };
    const title = request.site.t("Restore {page}", { page: nameToTitle(name) });
    return { title, view: "removed-page", variables };
  },
  async post(request) {
    const { site, wiki } = request;
    const name = pageName(request.required("page"));
    if (!site.file(name)) await wiki.save(await planRestore(request, name));
    return { redirect: wiki.pageUrl(wiki.site.file(name)?.name) };
  },
};
