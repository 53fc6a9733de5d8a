// The events, as receivers get them. Programs rely on these shapes, so members may only be added.
import {
  defineFact,
  type FileChange,
  type Hooks,
  type PageName,
  type Revision,
  type SourcePath,
  type Wiki,
  WikiError,
} from "hookwiki";
import { findAffectedPage } from "hookwiki/util";

/** `commits` limits the commits of one update that get their own event. `files` limits the files in one event. */
const MAX = { commits: 100, files: 100, comments: 100, messageLength: 1000 };

/** The comments plugin sets this fact. */
const COMMENTER = defineFact<{ commentauthor: string }>("comments.commenter");

interface EventFile {
  readonly path: SourcePath;
  /** The page or attachment. For a comment, the page that it is on. */
  readonly page: PageName;
}

interface ChangedFile extends EventFile {
  readonly change: FileChange["kind"];
  readonly oldPath: SourcePath | null;
  readonly url: string | null;
}

interface EventOf<Type, Data> {
  readonly type: Type;
  readonly timestamp: string;
  readonly data: Data & { readonly url: string };
}

interface FileList<File> {
  readonly files: readonly File[];
  readonly fileCount: number;
}

interface Origin {
  readonly revision: Revision;
  readonly author: string;
  readonly user: string | null;
}

export type ProposalCall = Parameters<Hooks["proposalchanged"]>[0];

export type ProposalEvent = EventOf<
  `proposal.${ProposalCall["kind"]}`,
  FileList<EventFile> & { readonly id: number; readonly user: string | null }
>;

export type WikiEvent =
  | EventOf<
      "change.published",
      Origin & FileList<ChangedFile> & { readonly previous: Revision | null; readonly message: string }
    >
  | EventOf<"change.rewritten", { readonly revision: Revision }>
  | EventOf<"comment.published", Origin & EventFile>
  | ProposalEvent;

export type PageFilter = (page: PageName) => boolean;

type Range = readonly [from: Revision | undefined, to: Revision];

const getTimestamp = (): string => new Date().toISOString();

const getPageUrl = (wiki: Wiki, page?: PageName): string => wiki.absoluteUrl(wiki.pageUrl(page));

function listFiles<File>(files: readonly File[]): FileList<File> {
  return { files: files.slice(0, MAX.files), fileCount: files.length };
}

/** Returns a range for each commit, oldest first. At a merge or at the limit, all remaining commits form one range. */
async function splitIntoCommits({ history }: Wiki, [from, to]: Range): Promise<Range[]> {
  const ranges: Range[] = [];
  for (let end = to; end !== from; ) {
    const [parent, merged] = (await history.getCommit(end)).parents;
    if (!parent || merged || ranges.length === MAX.commits) return [[from, end], ...ranges];
    ranges.unshift([parent, end]);
    end = parent;
  }
  return ranges;
}

/** Leaves out a file that the wiki does not publish. A renamed file may pass the filter by either name. */
function describeFile(wiki: Wiki, { kind, path, before }: FileChange, isWanted: PageFilter): ChangedFile[] {
  const { site } = wiki;
  const oldPath = kind === "renamed" && before ? before.path : null;
  const pages = [path, oldPath].flatMap((each) => (each && findAffectedPage(site, each)) ?? []);
  const [page] = pages;
  if (!page || !pages.some(isWanted)) return [];
  return [{ change: kind, path, oldPath, page, url: site.file(page) ? getPageUrl(wiki, page) : null }];
}

function describeComment(wiki: Wiki, { path, page }: EventFile, origin: Origin): WikiEvent {
  const { site } = wiki;
  const name = site.classify(path)?.name ?? "";
  const anchor = site.field(name, "permalink").at(-1)?.match(/#.*/)?.[0] ?? "";
  const author = site.fact(name, COMMENTER)?.commentauthor.slice(0, MAX.messageLength) ?? origin.author;
  const data = { ...origin, author, path, page, url: getPageUrl(wiki, page) + anchor };
  return { type: "comment.published", timestamp: getTimestamp(), data };
}

async function describeRange(wiki: Wiki, [from, to]: Range, isWanted: PageFilter): Promise<WikiEvent[]> {
  const commit = await wiki.history.getCommit(to);
  const changes = await wiki.history.findChanges(from, to);
  const { site } = wiki;
  const all = changes.flatMap((change) => describeFile(wiki, change, isWanted));
  const comments = all
    .filter(({ change, path }) => change === "added" && site.classify(path)?.format === "_comment")
    .slice(0, MAX.comments);
  const files = all.filter((file) => !comments.includes(file));
  const author = commit.author.name.slice(0, MAX.messageLength);
  const origin = { revision: to, author, user: wiki.commits.get(to)?.user ?? null };
  const events = comments.map((file) => describeComment(wiki, file, origin));
  if (files.length === 0) return events;

  const url = site.isEnabled("diff")
    ? wiki.absoluteUrl(wiki.actionUrl({ do: "diff", rev: to }))
    : (files[0]?.url ?? getPageUrl(wiki));
  const message = commit.message.trim().slice(0, MAX.messageLength);
  const data = { ...origin, previous: from ?? null, message, url, ...listFiles(files) };
  return [{ type: "change.published", timestamp: getTimestamp(), data }, ...events];
}

/** Returns the events for all that was committed in the range, oldest first. */
export async function describeCommits(wiki: Wiki, range: Range, isWanted: PageFilter): Promise<WikiEvent[]> {
  const [from, revision] = range;
  const events: WikiEvent[] = [];
  try {
    if (from) await wiki.history.getCommit(from);
    for (const each of await splitIntoCommits(wiki, range))
      events.push(...(await describeRange(wiki, each, isWanted)));
    return events;
  } catch (error) {
    if (!(error instanceof WikiError && error.kind === "missing")) throw error;
    return [
      { type: "change.rewritten", timestamp: getTimestamp(), data: { revision, url: getPageUrl(wiki) } },
    ];
  }
}

export function describeProposal(call: ProposalCall, isWanted: PageFilter): WikiEvent[] {
  const { wiki, kind, id, url, user = null, paths } = call;
  const files = paths.flatMap((path) => {
    const page = findAffectedPage(wiki.site, path);
    return page && isWanted(page) ? [{ path, page }] : [];
  });
  const data = { id, user, url: wiki.absoluteUrl(url), ...listFiles(files) };
  return files.length > 0 ? [{ type: `proposal.${kind}`, timestamp: getTimestamp(), data }] : [];
}
