// Finds the changes between two revisions, and their authors.
import {
  type Commit,
  type FileChange,
  type PageName,
  type RateLimit,
  type Revision,
  type Wiki,
  WikiError,
} from "hookwiki";
import { baseName, getParentFolder, LIMITS } from "hookwiki/util";
import { COMMENTER, listMentionedAccounts, readComment } from "./comments.ts";
import type { PageEvent } from "./notifications.ts";

/** Only this many of the newest commits are searched for a change's author. */
const COMMITS_SEARCHED = 1000;
const MAX_SUMMARY_LENGTH = 200;

/** How many people one author's comments may notify by name. All visitors count as one author. */
const MENTION_LIMIT: RateLimit = { id: "mentions", max: 50, minutes: 60 };

export interface WikiChange {
  readonly event: PageEvent;
  /** The page or comment to match against what each account watches. Undefined if watchers are not told. */
  readonly name: PageName | undefined;
  /** The accounts that made the change. They are not told of it. */
  readonly authors: readonly (string | undefined)[];
  /** The accounts that are notified even if they do not watch the page. */
  readonly addressees: ReadonlyMap<string, "mention" | "reply">;
}

/** Returns the ranges of commits between two revisions, oldest first. Each web edit is a range of its own. */
async function splitAtWebEdits(wiki: Wiki, from: Revision, to: Revision): Promise<[Revision, Revision][]> {
  const ranges: [Revision, Revision][] = [];
  let [end, revision] = [to, to];
  for (let count = 0; revision !== from; count++) {
    const [parent] = (await wiki.history.getCommit(revision)).parents;
    if (!parent || count === COMMITS_SEARCHED) return [[from, to]];
    if (wiki.commits.get(revision)?.via === "web") {
      if (end !== revision) ranges.unshift([revision, end]);
      ranges.unshift([parent, revision]);
      end = parent;
    }
    revision = parent;
  }
  return end === from ? ranges : [[from, end], ...ranges];
}

interface AuthoredChange extends FileChange {
  /** The commit that wrote the file's new content. */
  readonly commit: Commit | undefined;
  /** True if that commit alone made the change, with no other commit before it in the range. */
  readonly isWhole: boolean;
}

async function listFileChanges({ history }: Wiki, from: Revision, to: Revision): Promise<AuthoredChange[]> {
  const last = await history.getCommit(to);
  if (last.parents.length === 1 && last.parents[0] === from) {
    return last.changes.map((change) => ({ ...change, commit: last, isWhole: true }));
  }
  const getKey = ({ path, after }: FileChange): string => `${after?.id} ${path}`;
  const writers = new Map<string, { commit: Commit; change: FileChange }>();
  for (const commit of (await history.recentChanges({ limit: COMMITS_SEARCHED })).reverse()) {
    for (const change of commit.changes) writers.set(getKey(change), { commit, change });
  }
  return (await history.findChanges(from, to)).map((change) => {
    const writer = writers.get(getKey(change));
    return { ...change, commit: writer?.commit, isWhole: writer?.change.before?.id === change.before?.id };
  });
}

function listAuthors(wiki: Wiki, { commit, isWhole }: AuthoredChange): (string | undefined)[] {
  if (!commit || !isWhole) return [];
  return [wiki.commits.get(commit.revision)?.user, /^(.*)@web$/.exec(commit.author.email)?.[1]];
}

function describePageChange(wiki: Wiki, change: AuthoredChange, name: PageName): WikiChange {
  const { kind, before, after, commit } = change;
  const [author, revision] = [commit?.author.name ?? "", commit?.revision];
  const summary = commit?.message.split("\n", 1)[0]?.slice(0, MAX_SUMMARY_LENGTH);
  const event = { kind, page: name, author, summary, revision, before, after };
  return { event, name, authors: listAuthors(wiki, change), addressees: new Map() };
}

function isWithinMentionLimit(wiki: Wiki, author: string | undefined): boolean {
  try {
    wiki.throttle(MENTION_LIMIT, author ?? "");
    return true;
  } catch (error) {
    if (error instanceof WikiError) return false;
    throw error;
  }
}

/** Returns the accounts that a comment mentions or answers. For an edited comment, returns only the new mentions. */
async function findAddressees(
  wiki: Wiki,
  { before, after }: FileChange,
  comment: PageName,
): Promise<WikiChange["addressees"]> {
  const { site, accounts, history } = wiki;
  const user = site.fact(comment, COMMENTER)?.commentuser;
  const isBanned = user !== undefined && wiki.isBanned({ user, isAdmin: false, ip: undefined, via: "web" });
  if (!after || isBanned || (await history.size(after)) > LIMITS.pageSize) return new Map();
  const { text, replyTo } = await readComment(wiki, after);
  const known = before ? listMentionedAccounts(wiki, (await readComment(wiki, before)).text) : [];
  const addressees = new Map<string, "mention" | "reply">();
  for (const name of listMentionedAccounts(wiki, text)) {
    if (!known.includes(name)) addressees.set(name, "mention");
  }
  const answered =
    replyTo && !before ? site.fact(`${getParentFolder(comment)}/${replyTo}`, COMMENTER) : undefined;
  const answeredAccount = accounts.get(answered?.commentuser ?? "");
  if (answeredAccount) addressees.set(answeredAccount.name, "reply");
  return new Map([...addressees].filter(() => isWithinMentionLimit(wiki, user)));
}

async function describeComment(wiki: Wiki, change: AuthoredChange, name: PageName): Promise<WikiChange[]> {
  const { kind, after } = change;
  const page = wiki.site.file(getParentFolder(name))?.name;
  const commenter = wiki.site.fact(name, COMMENTER);
  if (!page || !commenter || (kind !== "added" && kind !== "modified")) return [];
  const event: PageEvent = {
    kind: "comment",
    page,
    comment: baseName(name),
    author: commenter.commentauthor,
    after,
  };
  const authors = [commenter.commentuser, ...listAuthors(wiki, change)];
  const addressees = await findAddressees(wiki, change, name);
  return [{ event, name: kind === "added" ? name : undefined, authors, addressees }];
}

/** Returns the changes to pages and comments, oldest first. There are none if the history was rewritten. */
export async function listChanges(wiki: Wiki, from: Revision, to: Revision): Promise<WikiChange[]> {
  const changes: WikiChange[] = [];
  try {
    for (const [start, end] of await splitAtWebEdits(wiki, from, to)) {
      for (const change of await listFileChanges(wiki, start, end)) {
        const file = wiki.site.classify(change.path);
        if (file?.format === "_comment") changes.push(...(await describeComment(wiki, change, file.name)));
        // A page that is not published, such as an excluded draft, is not reported.
        else if (file?.kind === "page" && (change.kind === "removed" || wiki.site.file(file.name))) {
          changes.push(describePageChange(wiki, change, file.name));
        }
      }
    }
  } catch (error) {
    if (!(error instanceof WikiError && error.kind === "missing")) throw error;
  }
  return changes;
}
