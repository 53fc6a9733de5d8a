import {
  type Action,
  type Commit,
  definePlugin,
  type FileChange,
  type Variables,
  type WebRequest,
} from "hookwiki";
import { buildFileDiffs, foldName, readSkipCount } from "hookwiki/util";
import { describeCommit, summarizeCommit } from "./common/commits.ts";
import { buildTabVariables, findVersion, loadPageHistory, type PageHistory } from "./common/page-history.ts";
import { requireRevision, shortenRevision } from "./common/revision-ids.ts";
import { STYLES_UNDERLAY, STYLESHEET } from "./common/styles.ts";

const MESSAGE_LENGTH = 50_000;

interface Comparison {
  readonly title: string;
  readonly changes: readonly FileChange[];
  readonly variables: Variables;
}

async function compareWithParent(request: WebRequest, page: PageHistory | undefined): Promise<Comparison> {
  const { site, wiki } = request;
  const commit = await wiki.history.getCommit(requireRevision(request, "rev"));
  const changes = page
    ? page.log.filter((entry) => entry.commit.revision === commit.revision).map(({ change }) => change)
    : commit.changes;
  return {
    title: site.t("Change {revision}", { revision: shortenRevision(commit.revision) }),
    changes,
    variables: {
      ...describeCommit(site, {
        ...summarizeCommit(commit),
        message: commit.message.trim().slice(0, MESSAGE_LENGTH),
      }),
      ...describeAuthentication(request, commit),
      elsewhere: commit.changes.length - changes.length,
    },
  };
}

/** Describes who the server authenticated for a commit. The commit's own author field can be forged. */
function describeAuthentication({ site, wiki }: WebRequest, { revision, author }: Commit): Variables {
  const record = wiki.commits.get(revision);
  if (!record) {
    return {
      authentication: site.t(
        "The wiki did not check who made this change: it came by a trusted push or an import.",
      ),
    };
  }
  const { user, via, token } = record;
  if (user === undefined) return { authentication: site.t("Made by a visitor who was not signed in.") };
  if (token)
    return {
      authentication: site.t("Made by a program, with the API token “{token}” of {user}.", { token, user }),
    };
  return {
    authentication:
      via === "web"
        ? site.t("Made in the browser, authenticated as {user}.", { user })
        : site.t("Pushed with git, authenticated as {user}.", { user }),
    is_other_name: foldName(user) !== foldName(author.name),
  };
}

async function compareRevisions(request: WebRequest, page: PageHistory | undefined): Promise<Comparison> {
  const { site, wiki } = request;
  let from = await wiki.history.getCommit(requireRevision(request, "from"));
  let to = await wiki.history.getCommit(requireRevision(request, "to"));
  // Without JavaScript, the form allows the two revisions to be chosen in the wrong order. Swap them if so.
  const age = ({ revision }: Commit) =>
    page?.log.findIndex(({ commit }) => commit.revision === revision) ?? -1;
  if (age(from) >= 0 && age(from) < age(to)) [from, to] = [to, from];
  return {
    title: site.t("Changes from {from} to {to}", {
      from: shortenRevision(from.revision),
      to: shortenRevision(to.revision),
    }),
    changes: page
      ? await findPageChanges(request, page, from, to)
      : await wiki.history.findChanges(from.revision, to.revision),
    variables: { ends: [from, to].map((commit) => describeCommit(site, summarizeCommit(commit))) },
  };
}

async function findPageChanges(
  request: WebRequest,
  page: PageHistory,
  from: Commit,
  to: Commit,
): Promise<FileChange[]> {
  const before = await findVersion(request, page, from.revision);
  const after = await findVersion(request, page, to.revision);
  if (!after) return before ? [{ kind: "removed", path: before.path, before, after }] : [];
  const { path } = after;
  if (!before) return [{ kind: "added", path, before, after }];
  if (before.path !== path) return [{ kind: "renamed", path, before, after }];
  return before.id === after.id ? [] : [{ kind: "modified", path, before, after }];
}

/** `do=diff` with `rev`, or with `from` and `to`. `page` narrows either to one page. */
const showDiff: Action = {
  access: "reader",
  async get(request) {
    const { wiki, fields } = request;
    const page = fields.get("page") ? await loadPageHistory(request) : undefined;
    const compare = fields.has("from") || fields.has("to") ? compareRevisions : compareWithParent;
    const { title, changes, variables } = await compare(request, page);
    const skip = readSkipCount(request);
    const files = await buildFileDiffs(request, changes.slice(skip));
    const next = skip + files.length;
    return {
      view: "diff",
      title,
      about: page?.name,
      stylesheets: [STYLESHEET],
      variables: {
        ...(page && buildTabVariables(request, page)),
        ...variables,
        files,
        unlisted: Math.max(0, changes.length - next),
        nexturl: wiki.actionUrl({ ...Object.fromEntries(fields), skip: String(next) }),
      },
    };
  },
};

export const diff = definePlugin({
  id: "diff",
  description:
    "Shows what a commit changed and who was authenticated for it, and compares any two revisions.",
  enabled: "default",
  underlays: [STYLES_UNDERLAY],
  actions: { diff: showDiff },
});
