import { readdir, realpath, stat } from "node:fs/promises";
import path from "node:path";
import { WikiError } from "../../../base/errors.ts";
import { LIMITS } from "../../../base/limits.ts";
import { type Message, message } from "../../../base/messages.ts";
import { type Revision, revision, toPrintable } from "../../../names/index.ts";
import { CommitRefused, pushTooLargeError } from "../../errors.ts";
import { describeChanges, listEdits } from "../../files/changes.ts";
import { describeBadName, IS_SUBMODULE, IS_SYMLINK, isWikiPath } from "../../files/paths.ts";
import type { Approve, PendingCommit, ProposedCommit, Push } from "../../rcs.ts";
import type { CommitObject } from "../objects/commit-format.ts";
import { MODES } from "../objects/tree-format.ts";
import { type EntryChange, toTransitions } from "../objects/tree-reader.ts";
import { queryGit, runGit } from "../process/run.ts";
import { MAIN, Repository } from "../repository.ts";
import { findMergeChanges, type MergeChanges } from "./merge-changes.ts";

const forbid = ({ text, values }: Message) => new WikiError(text, values, "forbidden");
const overLimit = ({ text, values }: Message) => new WikiError(text, values, "limit");
const isZero = (id: string) => /^0+$/.test(id);
/** The time limit catches crafted trees that are slow to compare but within the other limits. */
const TIME_LIMIT_SECONDS = 60;
/** A merged commit counts as recent if it is among this many latest commits, or within this time of the newest. */
const RECENT = { commits: 50, seconds: 24 * 60 * 60 };

const EMPTY_TREE = "4b825dc642cb6eb9a060e54bf8d69288fbee4904";

function adminOnlyError(path: string, reason: Message): WikiError {
  return forbid(
    message("Only an administrator may push “{path}”: {reason}.", { path: toPrintable(path), reason }),
  );
}

function findEntryError({ path, before, after }: EntryChange, prefix: string): Message | undefined {
  const modes = [before?.mode, after?.mode];
  if (!path.startsWith(prefix)) return message("it is outside the wiki's folder, {prefix}", { prefix });
  if (!isWikiPath(path)) return describeBadName(path);
  if (modes.includes(MODES.symlink)) return IS_SYMLINK;
  if (modes.includes(MODES.submodule)) return IS_SUBMODULE;
  if (!after || after.mode === (before?.mode ?? MODES.file)) return undefined;
  return before ? message("its permissions would change") : message("it is executable");
}

/** Checks the commits of one push against the rules and limits. */
class PushChecker {
  #entries = 0;
  readonly #deadline = Date.now() + 1000 * TIME_LIMIT_SECONDS;

  constructor(
    private readonly repository: Repository,
    private readonly approve: Approve,
  ) {}

  async check(from: Revision, to: Revision): Promise<Revision[]> {
    const { repository } = this;
    if (!(await repository.isAncestor(from, to))) {
      throw forbid(
        message("Only an administrator may rewrite history. Run “git pull --rebase”, then push again."),
      );
    }
    const revisions = await this.#checkEachCommit(from, to);
    // The commits together may break a rule that none of them breaks alone.
    if (revisions.length > 1 || (await repository.readCommit(to)).parents.length > 1) {
      await this.#checkCommit(to, from);
      await this.#refuseBackdatedMerge(from, to);
    }
    return revisions;
  }

  /** Checks each commit that `to` has and `main` lacks, and then their combined change. */
  async checkBranch(to: Revision): Promise<void> {
    const base = await queryGit(["merge-base", MAIN, to], this.repository);
    if (base === undefined) throw forbid(message("These commits share no history with the wiki."));
    if (base === to) throw forbid(message("The wiki already has these commits."));
    await this.#checkEachCommit(revision(base), to);
    await this.#checkCommit(to, revision(base));
  }

  async #checkEachCommit(from: Revision, to: Revision): Promise<Revision[]> {
    const listed = await runGit(["rev-list", "--reverse", "--topo-order", to, `^${from}`], this.repository);
    const revisions = listed.split("\n").slice(0, -1).map(revision);
    if (revisions.length > LIMITS.pushCommits) {
      throw overLimit(
        message("The push is over the limit of {limit} commits.", { limit: LIMITS.pushCommits }),
      );
    }
    for (const id of revisions) await this.#checkCommit(id, undefined);
    return revisions;
  }

  /** History is listed by date, so a merge could hide a backdated commit where reviewers do not look. */
  async #refuseBackdatedMerge(from: Revision, to: Revision): Promise<void> {
    const listDates = async (...args: string[]) => {
      const lines = await runGit(["rev-list", "--timestamp", ...args], this.repository);
      return lines
        .split("\n")
        .slice(0, -1)
        .map((line) => Number.parseInt(line, 10));
    };
    if ((await listDates("--merges", "-1", to, `^${from}`)).length === 0) return;
    const recent = await listDates(`-${RECENT.commits}`, from);
    if (recent.length < RECENT.commits) return;
    const earliest = Math.min(...recent, Math.max(...recent) - RECENT.seconds);
    if ((await listDates(to, `^${from}`)).every((date) => date >= earliest)) return;
    throw forbid(
      message(
        "This merge brings commits too old to show among the recent changes. Run “git rebase origin/main”, then push again.",
      ),
    );
  }

  /** Checks the commit's own changes or, with `since`, all changes after that earlier commit. */
  async #checkCommit(id: Revision, since: Revision | undefined): Promise<void> {
    if ((await this.repository.objects.getInfo(id)).size > LIMITS.pageSize) {
      throw overLimit(
        message("A commit's message is over the limit of {limit} bytes.", { limit: LIMITS.pageSize }),
      );
    }
    const commit = await this.repository.readCommit(id);
    try {
      if (!commit.isPlain) {
        throw forbid(message("A commit must be in UTF-8, with one author and one committer."));
      }
      const { changes, dropped } = since
        ? { changes: await this.#diff(since, id), dropped: [] }
        : await this.#findOwnChanges(id, commit);
      await this.approve({
        parent: since ?? commit.parents[0],
        author: commit.author.person,
        committer: commit.committer.person,
        message: commit.message,
        changes: await this.#toWikiChanges(changes),
      });
      if (dropped[0] !== undefined) {
        throw forbid(
          message(
            "This merge throws away a change to “{path}”. Undo it in a commit of its own, which others can see.",
            { path: toPrintable(dropped[0]) },
          ),
        );
      }
    } catch (error) {
      if (!(error instanceof WikiError)) throw error;
      throw new CommitRefused(id, toPrintable(commit.message.split("\n", 1)[0] ?? ""), error);
    }
  }

  async #findOwnChanges(id: Revision, { parents }: CommitObject): Promise<MergeChanges> {
    const [first, second, third] = parents;
    if (third) throw forbid(message("Only an administrator may push a merge of more than two branches."));
    if (!first || !second) return { changes: await this.#diff(first, id), dropped: [] };
    const ancestor = await queryGit(["merge-base", first, second], this.repository);
    const since = (commit: Revision) =>
      this.#diff(ancestor === undefined ? undefined : revision(ancestor), commit);
    return findMergeChanges({
      first: await since(first),
      second: await since(second),
      result: await since(id),
    });
  }

  async #diff(from: Revision | undefined, to: Revision): Promise<EntryChange[]> {
    const { trees } = this.repository;
    return trees.diff(await trees.findTree(from), await trees.findTree(to), (path, after) => {
      this.#countEntry();
      // An empty folder has no file for the gate to check, but it could block a page of the same name.
      if (after?.id === EMPTY_TREE) throw adminOnlyError(path, message("it is an empty folder"));
    });
  }

  /** A few small trees that refer to each other many times can expand to billions of paths. */
  #countEntry(): void {
    if (++this.#entries > LIMITS.pushChanges) {
      throw overLimit(
        message("The push is over the limit of {limit} changed files.", { limit: LIMITS.pushChanges }),
      );
    }
    if (Date.now() > this.#deadline) {
      throw overLimit(
        message("Checking the push is over the limit of {limit} seconds.", { limit: TIME_LIMIT_SECONDS }),
      );
    }
  }

  async #toWikiChanges(entries: readonly EntryChange[]) {
    const { repository } = this;
    for (const entry of entries) {
      const reason = findEntryError(entry, repository.prefix);
      if (reason) throw adminOnlyError(entry.path, reason);
    }
    const inWiki = entries.map((entry) => ({ ...entry, path: entry.path.slice(repository.prefix.length) }));
    const transitions = toTransitions(inWiki).map(async ({ before, after }) => ({
      before: before && (await repository.open(before)),
      after: after && (await repository.open(after)),
    }));
    return describeChanges(await Promise.all(transitions));
  }
}

async function measureFolder(folder: string): Promise<number> {
  const names = await readdir(folder, { recursive: true });
  const files = await Promise.all(names.map((name) => stat(path.join(folder, name))));
  return files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0);
}

/**
 * Returns the environment in which git sees the pushed objects. Any user can run the hook that names the folder,
 * so the folder must be inside `objects`.
 */
async function getQuarantineEnv(gitDir: string, folder: string | undefined): Promise<Record<string, string>> {
  if (folder === undefined) return {};
  const objects = await realpath(path.join(gitDir, "objects"));
  const quarantine = await realpath(path.resolve(gitDir, folder));
  if (path.dirname(quarantine) !== objects) {
    throw forbid(message("The pushed objects are not in the repository."));
  }
  if ((await measureFolder(quarantine)) > LIMITS.pushSize) throw pushTooLargeError();
  // The path is relative, because git would split it at any colon in the site's path.
  return { GIT_ALTERNATE_OBJECT_DIRECTORIES: `objects/${path.basename(quarantine)}` };
}

async function openQuarantine({ gitDir, subdir }: Repository, push: Push): Promise<Repository> {
  return new Repository(gitDir, subdir, await getQuarantineEnv(gitDir, push.quarantine));
}

/** The commits of a push, and one commit that makes all their changes. */
export interface SquashedPush {
  readonly commits: readonly PendingCommit[];
  readonly squashed: ProposedCommit;
}

/** Reads the commits up to `tip` that are pushed for review. They may start from any commit of `main`. */
export async function squashPush(main: Repository, push: Push, tip: string): Promise<SquashedPush> {
  const repository = await openQuarantine(main, push);
  try {
    if (isZero(tip) || tip !== (await repository.resolve(revision(tip))))
      throw forbid(message("Only a commit can be proposed."));
    const commits: PendingCommit[] = [];
    await new PushChecker(repository, async (commit) => void commits.push(commit)).checkBranch(revision(tip));
    const whole = commits.pop();
    if (!whole) throw new Error("the push has no commits");
    const { parent: base, author, changes } = whole;
    if (changes.reduce((sum, { after }) => sum + (after?.size ?? 0), 0) > LIMITS.pushSize)
      throw pushTooLargeError();
    const text = commits.map((commit) => commit.message.trim()).join("\n\n");
    return { commits, squashed: { base, edits: await listEdits(changes), author, message: text } };
  } finally {
    await repository.close();
  }
}

export async function checkPush(main: Repository, push: Push, approve: Approve): Promise<Revision[]> {
  const other = push.updates.find(({ ref }) => ref !== MAIN);
  const [update, ...more] = push.updates;
  if (other || !update || more.length > 0) {
    throw forbid(
      message("Only an administrator may push to {ref}. Push to main: “git push origin HEAD:main”.", {
        ref: toPrintable(other?.ref ?? ""),
      }),
    );
  }
  if (isZero(update.from) || isZero(update.to)) {
    throw forbid(message("Only an administrator may create or delete main."));
  }

  const repository = await openQuarantine(main, push);
  try {
    const [from, to] = [revision(update.from), revision(update.to)];
    if (from !== (await repository.resolve(MAIN))) {
      throw new WikiError(
        "The wiki has just changed. Run “git pull --rebase”, then push again.",
        {},
        "conflict",
      );
    }
    if (to !== (await repository.resolve(to))) throw forbid(message("Only a commit can be pushed to main."));
    return await new PushChecker(repository, approve).check(from, to);
  } finally {
    await repository.close();
  }
}
