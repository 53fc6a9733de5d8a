import { type ApiRequest, type Commit, defineApiRoute, type FileChange, pageName, revision } from "hookwiki";
import { findAffectedPage, foldName, paging, printDiff, schema } from "hookwiki/util";

const { text, list, object } = schema;
const MAX_FILES = 1000;
/** Characters of diff in one reply. */
const MAX_DIFF_SIZE = 2 * 1024 * 1024;

const CHANGE = object({
  revision: text("The commit's id."),
  author: text("The name on the commit."),
  "user?": text("The account that the wiki authenticated, unless the change came by a trusted push."),
  "token?": text("The label of the API token that made the change."),
  time: text("When it was made, in ISO 8601."),
  message: text("The description."),
  files: list(
    object({
      kind: schema.choice("What happened to the file.", ["added", "modified", "removed", "renamed"]),
      path: text("The file."),
      "old_path?": text("Where a renamed file was."),
      "page?": text("The page or attachment that it belongs to."),
      "diff?": text(
        "The hunks of a unified diff. Only for one change, and only for text within the limit of 2 MiB in all.",
      ),
    }),
  ),
  file_count: schema.integer(`How many files it changed. The first ${MAX_FILES} are listed.`),
});

function describeCommit(
  { site, wiki }: ApiRequest,
  { revision, author, time, message, changes }: Commit,
  diffs: readonly (string | undefined)[] = [],
) {
  const { user, token } = wiki.commits.get(revision) ?? {};
  const files = changes.slice(0, MAX_FILES).map(({ kind, path, before }, index) => ({
    kind,
    path,
    old_path: kind === "renamed" ? before?.path : undefined,
    page: findAffectedPage(site, path),
    diff: diffs[index],
  }));
  return {
    revision,
    author: author.name,
    user,
    token,
    time: new Date(time).toISOString(),
    message: message.trim(),
    files,
    file_count: changes.length,
  };
}

/** Returns a test for the commits that changed a page, following its renames. A removed page is matched by name. */
async function createPageFilter(
  { site, wiki }: ApiRequest,
  name: string,
): Promise<(commit: Commit) => boolean> {
  const file = site.file(name);
  if (file?.origin !== "wiki") {
    const isThisPage = (side: FileChange["before"]) =>
      side && foldName(site.classify(side.path)?.name ?? "") === foldName(name);
    return ({ changes }) =>
      changes.some(
        ({ path, before, after }) =>
          foldName(before?.path ?? path).includes(foldName(name)) && isThisPage(before ?? after),
      );
  }
  const revisions = new Set((await wiki.history.fileLog(file.path)).map(({ commit }) => commit.revision));
  return (commit) => revisions.has(commit.revision);
}

export const listChanges = defineApiRoute<{ page?: string; limit: number; cursor?: string }>({
  id: "listChanges",
  method: "GET",
  path: "api/changes",
  summary: "List the history, newest first",
  query: object({ "page?": text("Only the changes to this page."), ...paging.query }),
  replies: { 200: object({ changes: list(CHANGE), next: paging.next }) },
  async handle(request, { page, limit, cursor }) {
    const commits = await request.wiki.history.recentChanges({
      limit: limit + 1,
      olderThan: cursor ? revision(cursor) : undefined,
      filter: page ? await createPageFilter(request, pageName(page)) : undefined,
    });
    const changes = commits.slice(0, limit).map((commit) => describeCommit(request, commit));
    return { json: { changes, next: commits.length > limit ? changes.at(-1)?.revision : null } };
  },
});

export const getChange = defineApiRoute<{ revision: string }>({
  id: "getChange",
  method: "GET",
  path: "api/changes/{revision}",
  summary: "Read one change, with its diff",
  params: object({ revision: text("The commit's id.") }),
  replies: { 200: CHANGE },
  async handle(request, input) {
    const commit = await request.wiki.history.getCommit(revision(input.revision));
    const diffs: (string | undefined)[] = [];
    let size = 0;
    for (const change of commit.changes.slice(0, MAX_FILES)) {
      const diff = await printDiff(request, change);
      size += diff?.length ?? 0;
      if (size > MAX_DIFF_SIZE) break;
      diffs.push(diff);
    }
    return { json: describeCommit(request, commit, diffs) };
  },
});
