import { decodeText } from "../../../base/decode.ts";
import { LIMITS } from "../../../base/limits.ts";
import { baseName, foldName, linkToName, listParentFolders } from "../../../names/index.ts";
import {
  type FileChange,
  type FileVersion,
  type History,
  type PageName,
  type Revision,
  type Site,
  type Wiki,
  WikiError,
} from "../../index.ts";

/** This many of the newest commits are examined one by one. All older commits are treated as one change. */
const COMMITS_FOLLOWED = 1000;
/** How many of a commit's new files are compared with a file that it removed. */
const FILES_COMPARED = 20;
/** The share of its words that a file must keep to count as renamed. Git uses the same share. */
const MIN_SIMILARITY = 0.5;
const REDIRECT = /\[\[!meta\s+redir="?\/?([^"\]]+)/;

/** What became of a page, or of a folder that has no page of its own. */
export interface RenamedPage {
  /** The new name. */
  readonly name: string;
  /** True if a page, such as a redirect or a subpage, is still at or below the old name. */
  readonly leavesPages: boolean;
  /** True if there were already pages below the new name before the rename. */
  readonly joinsPages: boolean;
}

/** A `catch` handler that returns no changes if a revision is no longer in the history, as after a forced push. */
export function ignoreLostRevision(error: unknown): [] {
  if (error instanceof WikiError && error.kind === "missing") return [];
  throw error;
}

async function readText(history: History, file: FileVersion | undefined): Promise<string> {
  if (!file || (await history.size(file)) > LIMITS.pageSize) return "";
  return decodeText(await history.read(file)).text;
}

function measureSimilarity(first: string, second: string): number {
  const listWords = (text: string) => new Set(text.match(/[\p{L}\p{N}]+/gu));
  const [words, others] = [listWords(first), listWords(second)];
  return [...words].filter((word) => others.has(word)).length / Math.max(1, words.size, others.size);
}

/**
 * Returns the new file that replaces a changed page. Git reports a rename with a large edit as a new file,
 * together with a removal or a redirect.
 */
export async function findSuccessor(
  { site, history }: Wiki,
  changes: readonly FileChange[],
  change: FileChange,
) {
  const added = changes.flatMap(({ kind, after }) =>
    kind === "added" && after && site.classify(after.path)?.kind === "page" ? after : [],
  );
  if (added.length === 0 || site.classify(change.path)?.kind !== "page") return undefined;
  if (change.after) {
    const link = REDIRECT.exec(await readText(history, change.after))?.[1];
    const ending = link && foldName(`/${link}`);
    return ending
      ? added.find(({ path }) => foldName(`/${site.classify(path)?.name}`).endsWith(ending))
      : undefined;
  }
  const oldText = await readText(history, change.before);
  const hasSameBaseName = ({ path }: FileVersion) => Number(baseName(path) === baseName(change.path));
  const candidates = added.sort((a, b) => hasSameBaseName(b) - hasSameBaseName(a)).slice(0, FILES_COMPARED);
  const scored = await Promise.all(
    candidates.map(async (file) => ({
      file,
      score: measureSimilarity(oldText, await readText(history, file)),
    })),
  );
  return scored.sort((a, b) => b.score - a.score).find(({ score }) => score >= MIN_SIMILARITY)?.file;
}

/** Returns the changes of each commit between two revisions, oldest first. */
async function listSteps(
  { history }: Wiki,
  from: Revision,
  to: Revision,
): Promise<(readonly FileChange[])[]> {
  const steps: (readonly FileChange[])[] = [];
  for (let revision = to; revision !== from; ) {
    const { parents, changes } = await history.getCommit(revision);
    const [parent, merged] = parents;
    // `from` may be an ancestor of either parent of a merge, so the rest of the range becomes one step.
    if (!parent || merged || steps.length === COMMITS_FOLLOWED) {
      return [await history.findChanges(from, revision), ...steps];
    }
    steps.unshift(changes);
    revision = parent;
  }
  return steps;
}

function getPageName(site: Site, version: FileVersion | undefined): PageName | undefined {
  const file = version && site.classify(version.path);
  return file?.kind === "page" ? file.name : undefined;
}

function listPagesBelow(site: Site, name: string): PageName[] {
  return site.select(`page(${linkToName(name)}/*)`).filter((page) => site.file(page)?.origin === "wiki");
}

/** Maps the folded old name of each `wanted` page that one commit renamed to its new name. */
async function findMovedPages(wiki: Wiki, changes: readonly FileChange[], wanted: ReadonlySet<string>) {
  const moves = new Map<string, string>();
  for (const change of changes) {
    const old = foldName(getPageName(wiki.site, change.before) ?? "");
    if (!wanted.has(old)) continue;
    const version = change.kind === "renamed" ? change.after : await findSuccessor(wiki, changes, change);
    const name = getPageName(wiki.site, version);
    if (name) moves.set(old, name);
  }
  return moves;
}

/** Maps the folded old name of each `wanted` folder that a commit's renames emptied to the folder's new name. */
function findMovedFolders(site: Site, changes: readonly FileChange[], wanted: ReadonlySet<string>) {
  const moves = new Map<string, string>();
  for (const { kind, before, after } of changes) {
    const [old, name] = kind === "renamed" ? [getPageName(site, before), getPageName(site, after)] : [];
    if (!old || !name) continue;
    for (const folder of listParentFolders(old)) {
      const [key, rest] = [foldName(folder), old.slice(folder.length)];
      if (!wanted.has(key) || moves.has(key) || !name.endsWith(rest)) continue;
      if (site.file(folder)?.origin !== "wiki" && listPagesBelow(site, folder).length === 0) {
        moves.set(key, name.slice(0, -rest.length));
      }
    }
  }
  return moves;
}

/**
 * Returns what became of those of `names` that were renamed between the revision `from` and the published site, in
 * the browser or with git. It finds nothing if `from` is no longer in the history.
 */
export async function findRenamedPages(
  wiki: Wiki,
  from: Revision,
  names: Iterable<string>,
): Promise<Map<string, RenamedPage>> {
  const { site, revision } = wiki;
  const latest = new Map([...names].map((name) => [name, name]));
  if (!revision || latest.size === 0) return new Map();
  const steps = await listSteps(wiki, from, revision).catch(ignoreLostRevision);
  const newPaths = new Set<string | undefined>();
  const joinsPages = (name: string): boolean =>
    listPagesBelow(site, name).some((page) => !newPaths.has(site.file(page)?.path));
  for (const { kind, path } of steps.flat()) {
    if (kind === "added" || kind === "renamed") newPaths.add(path);
  }
  for (const changes of newPaths.size > 0 ? steps : []) {
    const wanted = new Set([...latest.values()].map(foldName));
    const pages = await findMovedPages(wiki, changes, wanted);
    // A folder does not count as renamed if its pages were moved into a folder that already had pages.
    const folders = [...findMovedFolders(site, changes, wanted)].filter(([, name]) => !joinsPages(name));
    const moves = new Map([...folders, ...pages]);
    for (const [old, name] of latest) latest.set(old, moves.get(foldName(name)) ?? name);
  }
  const renamed = [...latest].filter(([old, name]) => foldName(old) !== foldName(name));
  return new Map(
    renamed.map(([old, name]) => {
      const leavesPages = site.file(old)?.origin === "wiki" || listPagesBelow(site, old).length > 0;
      return [old, { name, leavesPages, joinsPages: joinsPages(name) }];
    }),
  );
}
