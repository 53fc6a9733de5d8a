import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { WikiError } from "../../../base/errors.ts";
import { type Revision, revision, toPrintable } from "../../../names/index.ts";
import type { Remote, SyncResult } from "../../rcs.ts";
import { GitError, queryGit, runGit } from "../process/run.ts";
import { MAIN, type Repository, UPSTREAM } from "../repository.ts";
import { chooseBranch, parseBranches, type RemoteBranches } from "./remote-branch.ts";
import { RewriteGuard } from "./rewrite-guard.ts";

/** Moves `main` if it is still at `from`. */
export type MoveMain = (from: Revision | undefined, to: Revision) => Promise<boolean>;

/** A retry is needed only when one side moves during an attempt. */
const MAX_ATTEMPTS = 10;
const TIME_LIMIT_MS = 10 * 60_000;
const USAGE_ERROR = 129;
/** The key in the repository's configuration for the branch of the last sync. */
const BRANCH_KEY = "hookwiki.upstreamBranch";

const MERGE_IDENTITY = {
  GIT_AUTHOR_NAME: "hookwiki",
  GIT_AUTHOR_EMAIL: "hookwiki@localhost",
  GIT_COMMITTER_NAME: "hookwiki",
  GIT_COMMITTER_EMAIL: "hookwiki@localhost",
};

/** One sync of `main` with a remote's branch. */
export class UpstreamSync {
  constructor(
    private readonly repository: Repository,
    private readonly remote: Remote,
    private readonly move: MoveMain,
  ) {}

  async run(): Promise<SyncResult> {
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const { branch, defaultBranch, theirs, guard } = await this.inspect();
      const conflicts = theirs ? await this.#integrate(theirs) : [];
      if (theirs && conflicts.length === 0) guard.recordShared(theirs);
      const ours = await this.repository.resolve(MAIN);
      const result = { conflicts, branch, defaultBranch };
      if (conflicts.length > 0 || this.remote.isFollowed || !ours || ours === theirs) return result;
      if (await this.#push(ours, branch)) {
        guard.recordShared(ours);
        return result;
      }
    }
    throw new WikiError("The upstream is changing too fast to push to.", {}, "unavailable");
  }

  /** Fetches the remote's branch, and moves neither side. Throws if syncing would undo a force-push. */
  async inspect() {
    const { repository, remote } = this;
    const refs = ["HEAD", "refs/heads/*"];
    const branches = parseBranches(
      await this.#runRemoteCommand(["ls-remote", "--symref", "upstream", ...refs]),
    );
    const branch = await this.#selectBranch(branches);
    const theirs = await this.#fetch(branch, branches.tips.get(branch));
    const guard = new RewriteGuard(repository, remote.url, branch);
    if (theirs && !remote.isFollowed) await guard.check(await repository.resolve(MAIN), theirs);
    return { branch, defaultBranch: branches.defaultBranch, theirs, guard };
  }

  /** Stores the chosen branch for the next sync. */
  async #selectBranch(branches: RemoteBranches): Promise<string> {
    const { repository, remote } = this;
    const stored = await queryGit(["config", "--local", "--get", BRANCH_KEY], repository);
    // Release 1.0.0 did not store the branch's name, and used `main` by default.
    const previous = stored ?? ((await repository.resolve(UPSTREAM)) && "main");
    const branch =
      remote.branch ||
      (branches.tips.size > 0 ? chooseBranch(branches, previous) : await this.#findUnbornBranch());
    if (branch !== stored) await runGit(["config", "--local", "--", BRANCH_KEY, branch], repository);
    return branch;
  }

  /** Returns the branch that an empty remote's HEAD names. Only `git clone` can find that out. */
  async #findUnbornBranch(): Promise<string> {
    const gitDir = await mkdtemp(path.join(tmpdir(), "hookwiki-"));
    try {
      const clone = ["-c", "init.defaultBranch=main", "clone", "--quiet", "--bare", "--template="];
      const alias = { key: `url.${this.remote.url}.insteadOf`, value: "upstream:" };
      await this.#runRemoteCommand([...clone, alias.value, gitDir], alias);
      return (await runGit(["symbolic-ref", "--short", "HEAD"], { gitDir })).trim();
    } catch {
      // If the remote cannot be reached, the push will say why.
      return "main";
    } finally {
      await rm(gitDir, { recursive: true, force: true });
    }
  }

  /** `tip` is the commit that the remote listed for the branch. Returns undefined if the branch does not exist yet. */
  async #fetch(branch: string, tip: string | undefined): Promise<Revision | undefined> {
    if (tip === undefined) {
      if (!this.remote.isFollowed) return undefined;
      throw new WikiError(
        "The upstream has no branch “{branch}”.",
        { branch: toPrintable(branch) },
        "missing",
      );
    }
    if (tip !== (await this.repository.resolve(UPSTREAM))) {
      const options = [
        "--quiet",
        "--no-tags",
        "--no-auto-gc",
        "--no-write-fetch-head",
        "--no-recurse-submodules",
      ];
      await this.#runRemoteCommand(["fetch", ...options, "upstream", `+refs/heads/${branch}:${UPSTREAM}`]);
    }
    return this.repository.resolve(UPSTREAM);
  }

  /** Fast-forwards or merges `main` to include the commit. Returns the files that conflict. */
  async #integrate(theirs: Revision): Promise<string[]> {
    const { repository, remote } = this;
    for (;;) {
      remote.signal?.throwIfAborted();
      const ours = await repository.resolve(MAIN);
      if (ours === theirs) return [];
      let next = theirs;
      if (ours && !remote.isFollowed && !(await repository.isAncestor(ours, theirs))) {
        if (await repository.isAncestor(theirs, ours)) return [];
        const { tree, conflicts } = await this.#mergeTrees(ours, theirs);
        if (conflicts.length > 0) return conflicts;
        next = await this.#commitMerge(tree, ours, theirs);
      }
      if (await this.move(ours, next)) return [];
    }
  }

  async #commitMerge(tree: string, ours: Revision, theirs: Revision): Promise<Revision> {
    const options = ["--no-gpg-sign", "-p", ours, "-p", theirs, "-m", "Merge the upstream's changes"];
    const { gitDir } = this.repository;
    return revision(
      (await runGit(["commit-tree", ...options, tree], { gitDir, env: MERGE_IDENTITY })).trim(),
    );
  }

  /** Git does this merge, since it may involve anything in the repository, and not only the wiki's files. */
  async #mergeTrees(ours: Revision, theirs: Revision): Promise<{ tree: string; conflicts: string[] }> {
    const options = ["--write-tree", "--allow-unrelated-histories", "--name-only", "--no-messages", "-z"];
    // With directory renames on, a page added to a folder that the other side renamed would be a conflict.
    const merge = ["-c", "merge.directoryRenames=false", "merge-tree", ...options, ours, theirs];
    try {
      return { tree: (await runGit(merge, this.repository)).replace("\0", ""), conflicts: [] };
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      if (error.status === USAGE_ERROR) {
        throw new WikiError(
          "Both sides have new commits, and merging them takes git 2.38 or later.",
          {},
          "unavailable",
        );
      }
      const [tree = "", ...paths] = error.stdout.split("\0").filter((token) => token !== "");
      if (error.status !== 1 || paths.length === 0) throw error;
      return { tree, conflicts: paths.map(toPrintable) };
    }
  }

  /** Returns false if the remote has moved since it was fetched. */
  async #push(ours: Revision, branch: string): Promise<boolean> {
    const options = ["--quiet", "--no-verify", "--no-follow-tags", "--no-signed"];
    try {
      await this.#runRemoteCommand(["push", ...options, "upstream", `${ours}:refs/heads/${branch}`]);
      return true;
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      if (/\((fetch first|non-fast-forward)\)|but expected/.test(error.stderr)) return false;
      const [, reason] = /\[remote rejected\].*\((.+)\)/.exec(error.stderr) ?? [];
      if (reason === undefined) throw error;
      throw new WikiError(
        "The upstream refused the push: {reason}",
        { reason: toPrintable(reason) },
        "forbidden",
      );
    }
  }

  /** Runs a git command that contacts the remote. `urlSetting` defines the name by which `args` refer to the remote. */
  async #runRemoteCommand(
    args: readonly string[],
    urlSetting = { key: "remote.upstream.url", value: this.remote.url },
  ): Promise<string> {
    const [{ gitDir }, { signal }] = [this.repository, this.remote];
    // The URL goes through the environment. On a command line, every local user could read a password in it.
    const config = { [urlSetting.key]: urlSetting.value };
    const env = { GIT_HTTP_LOW_SPEED_LIMIT: "1", GIT_HTTP_LOW_SPEED_TIME: "60" };
    try {
      return await runGit(args, { gitDir, env, config, signal, timeLimitMs: TIME_LIMIT_MS });
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      throw new GitError(error.stderr.replace(/\/\/[^/\s]*@/g, "//"), error.status);
    }
  }
}
