import {
  type Action,
  type Commit,
  type Site,
  type SourcePath,
  type Variables,
  type WebRequest,
  WikiError,
} from "hookwiki";
import { FRONT_PAGE, findAffectedPage, foldName, getOrCreate } from "hookwiki/util";
import { buildCommitVariables, formatDay, summarizeCommit } from "../common/commits.ts";
import { readRevision } from "../common/revision-ids.ts";
import { STYLESHEET } from "../common/styles.ts";
import { renderExcerpt } from "./recentchangesdiff.ts";

const PAGE_LENGTH = 50;
/** Limits the work that a reader can cause, because the filter is tested against every file in the history. */
const MAX_FILTER_LENGTH = 1000;

/** An empty string matches every commit. */
type Filter = { readonly user: string; readonly pages: string };

/** `do=recentchanges`: lists the whole history in pages, filtered by `user` and by the PageSpec `pages`. */
export const allChanges: Action = {
  access: "reader",
  async get(request) {
    const { site, wiki, fields } = request;
    const filter = { user: fields.get("user")?.trim() ?? "", pages: fields.get("pages")?.trim() ?? "" };
    const fault = findPageSpecError(site, filter.pages);
    return {
      view: "all-changes",
      title: filter.user ? site.t("Changes by {user}", { user: filter.user }) : site.t("Changes"),
      status: fault ? 400 : 200,
      stylesheets: [STYLESHEET],
      variables: {
        filterurl: wiki.actionUrl(),
        filteruser: filter.user,
        filterpages: filter.pages,
        ...(fault ? { fault } : await buildListVariables(request, filter)),
      },
    };
  },
};

async function buildListVariables(request: WebRequest, filter: Filter): Promise<Variables> {
  const { site, wiki } = request;
  const olderThan = readRevision(request, "before");
  const isWanted = createPathFilter(site, filter.pages);
  const person = foldName(filter.user);
  const commits = await wiki.history.recentChanges({
    limit: PAGE_LENGTH + 1,
    olderThan,
    filter: (commit) => isBy(commit, person) && commit.changes.some(({ path }) => isWanted(path)),
  });

  const page = wiki.dynamicPage();
  const shown = commits.slice(0, PAGE_LENGTH);
  const days = shown.map(({ time }) => formatDay(site, time));
  const changes = shown.map(async (commit, index) => {
    // List only the commit's files that match the filter.
    const wanted = { ...commit, changes: commit.changes.filter(({ path }) => isWanted(path)) };
    return {
      ...buildCommitVariables(page, { ...summarizeCommit(wanted), fileCount: commit.changes.length }),
      day: days[index] === days[index - 1] ? undefined : days[index],
      diff: await renderExcerpt(page, wanted, wiki.history),
    };
  });

  const query = { do: "recentchanges", ...filter };
  const last = commits.length > PAGE_LENGTH ? shown.at(-1) : undefined;
  return {
    changes: await Promise.all(changes),
    newesturl: olderThan && wiki.actionUrl(query),
    olderurl: last && wiki.actionUrl({ ...query, before: last.revision }),
  };
}

function isBy({ author }: Commit, person: string): boolean {
  return person === "" || foldName(author.name) === person || foldName(author.email) === person;
}

function findPageSpecError(site: Site, pagespec: string): string | undefined {
  try {
    if (pagespec.length > MAX_FILTER_LENGTH) {
      const values = { field: "pages", limit: MAX_FILTER_LENGTH };
      throw new WikiError("The field “{field}” is over the limit of {limit} characters.", values, "limit");
    }
    if (pagespec !== "") site.matches(pagespec, FRONT_PAGE);
    return undefined;
  } catch (error) {
    if (!(error instanceof WikiError)) throw error;
    return site.t("This filter cannot be used: {reason}", { reason: error });
  }
}

function createPathFilter(site: Site, pagespec: string): (path: SourcePath) => boolean {
  if (pagespec === "") return () => true;
  const answers = new Map<SourcePath, boolean>();
  return (path) =>
    getOrCreate(answers, path, () => {
      const name = findAffectedPage(site, path);
      // Passing `attempt` lets the PageSpec match the name of a page that no longer exists.
      return name !== undefined && site.matches(pagespec, name, { attempt: {} });
    });
}
