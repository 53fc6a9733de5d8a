import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { getErrorCode, WikiError } from "../../base/errors.ts";
import { formatInEnglish } from "../../base/messages.ts";
import type { Revision } from "../../names/index.ts";
import { BaseRcs, type Head } from "../base-rcs.ts";
import type { FileLookup } from "../editing/staging-area.ts";
import { explainWriteFailure, unknownRevisionError } from "../errors.ts";
import { findLfsPointers, IS_LFS_POINTER } from "../files/lfs.ts";
import { isReadableVersion } from "../files/versions.ts";
import { GitHistory } from "../history/git-history.ts";
import type * as rcs from "../rcs.ts";
import type { SquashedPush } from "./access/check-push.ts";
import { MainBranch } from "./branch.ts";
import { SUBDIR_KEY } from "./create.ts";
import { IS_SHALLOW, isShallow, sha256UnsupportedError } from "./formats.ts";
import { isGcRunning, waitForGc } from "./gc.ts";
import { CommitWriter } from "./objects/commit-writer.ts";
import { warmUpWriter } from "./objects/warm-up.ts";
import { queryGit, runGit } from "./process/run.ts";
import { type PurgedObjects, purgeObjects } from "./purge.ts";
import { MAIN, Repository } from "./repository.ts";
import { SnapshotBuilder } from "./snapshots.ts";
import type { MoveMain, UpstreamSync } from "./upstream/sync.ts";

/** A wiki in the branch `main` of a bare repository. */
export class GitRcs extends BaseRcs<GitHistory> {
  readonly #snapshots: SnapshotBuilder;
  readonly #branch: MainBranch;
  #runningGc: Promise<unknown> | undefined;

  constructor(
    readonly repository: Repository,
    stateFolder: string | undefined,
  ) {
    const shallowFile = path.join(repository.gitDir, "shallow");
    super(new GitHistory(repository, { ref: MAIN, stateFolder, shallowFile }));
    this.#snapshots = new SnapshotBuilder(repository, this.history);
    this.#branch = new MainBranch(repository);
  }

  snapshot(): Promise<rcs.Snapshot> {
    return this.#snapshots.take();
  }

  async currentFingerprint(): Promise<string> {
    return this.history.getFingerprint(await this.getCurrentRev());
  }

  override read(file: rcs.FileVersion): Promise<Buffer> {
    return isReadableVersion(file) ? file.read() : this.repository.objects.read(file.id);
  }

  async receive(push: rcs.Push, approve: rcs.Approve): Promise<Revision[]> {
    const { checkPush } = await import("./access/check-push.ts");
    return checkPush(this.repository, push, approve);
  }

  /** Reads a push for review while its objects are in quarantine. */
  async squash(push: rcs.Push, tip: string): Promise<SquashedPush> {
    const { squashPush } = await import("./access/check-push.ts");
    return squashPush(this.repository, push, tip);
  }

  async sync(remote: rcs.Remote): Promise<rcs.SyncResult> {
    return (await this.#createSync(remote)).run();
  }

  /** Throws if history was rewritten in only one of the wiki and the remote. It changes neither. */
  async checkUpstream(remote: rcs.Remote): Promise<void> {
    await (await this.#createSync(remote)).inspect();
  }

  /** Removes every object that no branch or tag reaches. Saves wait meanwhile. The caller must block pushes and syncs. */
  purge(): Promise<PurgedObjects> {
    return this.writes.add(async () => {
      const { gitDir, objects } = this.repository;
      await Promise.allSettled([this.#runningGc, waitForGc(gitDir)]);
      return purgeObjects(gitDir).finally(() => objects.close());
    });
  }

  /** Returns the commits that a move of `main` added, or none if `to` is no longer in its history. */
  async listCommitsBetween(from: Revision | undefined, to: Revision): Promise<rcs.Commit[]> {
    return (await this.history.loadCommitIndex()).listBetween(from, to);
  }

  /** Packs the loose objects once there are many. */
  async collectGarbage(signal: AbortSignal): Promise<void> {
    const { gitDir } = this.repository;
    if (isGcRunning(gitDir)) return;
    const options = { gitDir, signal, config: { "gc.autoDetach": "false" } };
    this.#runningGc = runGit(["gc", "--auto", "--quiet", "--prune=2.weeks.ago"], options);
    await this.#runningGc.finally(() => {
      this.#runningGc = undefined;
    });
  }

  /** Returns warnings about content that the repository lacks: older history, and files kept in Git LFS. */
  async findMissingContent(): Promise<{ file: string; message: string }[]> {
    const pointers = await findLfsPointers((await this.snapshot()).files.values(), this);
    return [
      ...(isShallow(this.repository.gitDir)
        ? [{ file: "repo.git", message: formatInEnglish(IS_SHALLOW) }]
        : []),
      ...pointers.map(({ path }) => ({ file: path, message: formatInEnglish(IS_LFS_POINTER) })),
    ];
  }

  /** Loads what writing needs, so that a server's first save is as quick as the rest. */
  async warmUp(): Promise<void> {
    // A failure here happens again at the first save, which reports it.
    await Promise.allSettled([
      warmUpWriter(this.repository.gitDir),
      this.writes.add(() => this.#branch.prepare()),
    ]);
  }

  override async close(): Promise<void> {
    await super.close();
    await this.#branch.close();
  }

  protected async getHead(): Promise<Head> {
    const revision = await this.getCurrentRev();
    return { revision, lookup: (path) => this.repository.fileAt(revision, path) };
  }

  /** A base that a force-push removed from the branch can still be used until it is pruned. */
  protected async getFilesAt(base: Revision): Promise<FileLookup> {
    const isOnBranch = (await this.history.loadCommitIndex()).find(base) !== undefined;
    const id = isOnBranch ? base : await this.repository.findStoredCommit(base);
    if (id === undefined) throw unknownRevisionError(base);
    return (path) => this.repository.fileAt(id, path);
  }

  protected open(file: rcs.FileVersion): Promise<rcs.ReadableVersion> {
    return this.repository.open(file);
  }

  protected async store(pending: rcs.PendingCommit): Promise<{ revision: Revision } | undefined> {
    const { gitDir } = this.repository;
    // Someone else's `git gc --prune=now` could remove the new objects before a ref reaches them. Our own gc does not.
    const mayBePruning = () => !this.#runningGc && isGcRunning(gitDir);
    if (mayBePruning()) await waitForGc(gitDir);
    try {
      const writer = new CommitWriter(this.repository);
      const revision = await writer.write(pending);
      if (mayBePruning() || !writer.isIntact()) return undefined;
      return (await this.#branch.move(pending.parent, revision)) ? { revision } : undefined;
    } catch (error) {
      // `git gc` also removes empty folders and unfinished files, so the commit is retried.
      if (getErrorCode(error) === "ENOENT" && existsSync(path.join(gitDir, "objects"))) return undefined;
      throw explainWriteFailure(error);
    }
  }

  async #createSync(remote: rcs.Remote): Promise<UpstreamSync> {
    const { UpstreamSync } = await import("./upstream/sync.ts");
    const move: MoveMain = (from, to) => this.writes.add(() => this.#branch.move(from, to));
    return new UpstreamSync(this.repository, remote, move);
  }
}

/** With no state folder, nothing is cached. */
export async function openRepository(
  gitDir: string,
  options: { readonly stateFolder?: string | undefined } = {},
): Promise<GitRcs> {
  if (!["objects", "config"].every((name) => existsSync(path.join(gitDir, name)))) {
    throw new WikiError("{folder} is not a git repository.", { folder: gitDir }, "missing");
  }
  const config = readFileSync(path.join(gitDir, "config"), "utf8");
  if (/^\s*objectformat\s*=\s*sha256/im.test(config)) throw sha256UnsupportedError(gitDir);
  // Git is started only if the file mentions the key, which is rare.
  const subdir = /subdir/i.test(config)
    ? await queryGit(["config", "--local", "--get", SUBDIR_KEY], { gitDir })
    : undefined;
  return new GitRcs(new Repository(path.resolve(gitDir), subdir ?? ""), options.stateFolder);
}
