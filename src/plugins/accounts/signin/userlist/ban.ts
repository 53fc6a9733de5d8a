import {
  type Account,
  type Action,
  type Commit,
  type FileChange,
  outputPath,
  type WebRequest,
  type Wiki,
  WikiError,
} from "hookwiki";
import { buildFileDiffs, digest, getReadableName } from "hookwiki/util";
import { requireAccount } from "./manage.ts";

const LISTED_CONFLICTS = 50;
/** The history plugins supply this stylesheet, if any of them is on. */
const STYLESHEET = outputPath("ikiwiki/review.css");

interface Plan {
  readonly commits: readonly Commit[];
  readonly changes: readonly FileChange[];
  /** Files whose changes stay, because others have since changed the same lines. */
  readonly conflicts: readonly string[];
}

function requireOrdinaryAccount(request: WebRequest): Account {
  const account = requireAccount(request);
  if (account.isAdmin) throw new WikiError("An administrator cannot be banned.", {}, "forbidden");
  return account;
}

/** Lists the commits that the account pushed, with any author, and those that the wiki made in the account's name. */
function listCommitsBy(wiki: Wiki, { name }: Account): Promise<Commit[]> {
  const recorded = new Set(wiki.commits.by(name).map(({ revision }) => revision));
  return wiki.history.recentChanges({
    limit: Number.MAX_SAFE_INTEGER,
    filter: ({ revision, author }) => recorded.has(revision) || author.email === `${name}@web`,
  });
}

/** Plans the revert. Commits that conflict are left out, so that they do not block the others. */
async function planRevert(wiki: Wiki, commits: readonly Commit[], conflicts: string[] = []): Promise<Plan> {
  if (commits.length === 0) return { commits, changes: [], conflicts };
  const preview = await wiki.history.prepRevert(commits.map(({ revision }) => revision));
  if (preview.outcome === "ready") return { commits, changes: preview.changes, conflicts };
  const paths = new Set(preview.conflicts.map(({ path }) => path));
  const hasConflict = ({ path, before }: FileChange): boolean =>
    paths.has(before?.path ?? path) || paths.has(path);
  const rest = commits.filter(({ changes }) => !changes.some(hasConflict));
  const kept = commits.filter((commit) => !rest.includes(commit)).flatMap(({ changes }) => changes);
  const names = [...paths, ...kept.map(({ path }) => path)].map((path) => getReadableName(wiki.site, path));
  return planRevert(wiki, rest.length < commits.length ? rest : [], [...new Set([...conflicts, ...names])]);
}

const hashPlan = ({ commits }: Plan): string => digest(commits.map(({ revision }) => revision).join());

async function revertAll({ wiki, actor, fields }: WebRequest, account: Account): Promise<void> {
  const plan = await planRevert(wiki, await listCommitsBy(wiki, account));
  if (fields.get("plan") !== hashPlan(plan)) {
    throw new WikiError(
      "{name} is banned, but there have been more changes since you looked. Check them, and revert again.",
      { name: account.name },
      "conflict",
    );
  }
  for (const { queuedContent } of wiki.setup.plugins) queuedContent?.discard(wiki, account.name);
  if (plan.changes.length === 0) return;
  const revert = plan.commits.map(({ revision }) => revision);
  await wiki.save({ actor, revert, message: `Revert the changes by ${account.name}` });
}

/** `do=ban&user=`: shows what undoing all of an account's changes would do, and then bans it. */
export const ban: Action = {
  access: "admin",
  async get(request) {
    const { wiki, site, sid } = request;
    const account = requireOrdinaryAccount(request);
    const plan = await planRevert(wiki, await listCommitsBy(wiki, account));
    const files = await buildFileDiffs(request, plan.changes);
    return {
      title: site.t("Ban {name}", { name: account.name }),
      view: "confirm-ban",
      stylesheets: site.file(STYLESHEET) ? [STYLESHEET] : [],
      variables: {
        sid,
        name: account.name,
        is_banned: account.isBanned,
        plan: hashPlan(plan),
        changed: plan.changes.length,
        held: wiki.setup.plugins.reduce(
          (sum, { queuedContent }) => sum + (queuedContent?.count(wiki, account.name) ?? 0),
          0,
        ),
        conflicts: plan.conflicts.slice(0, LISTED_CONFLICTS).map((name) => ({ name })),
        more_conflicts: plan.conflicts.length - LISTED_CONFLICTS,
        files,
        unlisted: plan.changes.length - files.length,
        listurl: wiki.actionUrl({ do: "userlist" }),
      },
    };
  },
  async post(request) {
    const { wiki, actor, fields } = request;
    const account = requireOrdinaryAccount(request);
    const button = fields.get("_submit") ?? "";
    if (!["Ban", "Ban and revert", "Unban"].includes(button))
      throw new WikiError("This form has no such button.");
    // Ban first, so that the account cannot make more changes during the revert.
    wiki.accounts.setBanned(account.name, button !== "Unban");
    wiki.log.info(button === "Unban" ? "account.unbanned" : "account.banned", {
      name: account.name,
      by: actor.user,
    });
    if (button === "Ban and revert") await revertAll(request, account);
    return { redirect: wiki.actionUrl({ do: "userlist", q: account.name }) };
  },
};
