import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { WikiError } from "../../base/errors.ts";
import type { Revision } from "../../names/index.ts";
import { BaseRcs, type Head } from "../base-rcs.ts";
import type { Lookup } from "../editing/draft.ts";
import { GitHistory, unknownRevision } from "../history/git-history.ts";
import type {
  Approve,
  Commit,
  FileVersion,
  Proposal,
  ProposedVersion,
  Push,
  Remote,
  Snapshot,
  SyncResult,
} from "../rcs.ts";
import { isProposed } from "../versions.ts";
import { explainWriteFailure } from "../write-failure.ts";
import { Branch } from "./branch.ts";
import { SUBDIR_KEY } from "./create.ts";
import { askGit, runGit } from "./program.ts";
import { MAIN, Repository } from "./repository.ts";
import { Snapshots } from "./snapshots.ts";
import type { Move } from "./sync.ts";
import { CommitWriter, warmUpWriter } from "./writer.ts";

/** A wiki in the branch `main` of a bare repository. */
export class GitRcs extends BaseRcs {
  readonly #history: GitHistory;
  readonly #snapshots: Snapshots;
  readonly #writerCache = {};
  readonly #branch: Branch;

  constructor(
    readonly repository: Repository,
    stateFolder: string | undefined,
  ) {
    const history = new GitHistory(repository, {
      ref: MAIN,
      stateFolder,
      shallowFile: path.join(repository.gitDir, "shallow"),
    });
    super(history);
    this.#history = history;
    this.#snapshots = new Snapshots(repository, history);
    this.#branch = new Branch(repository);
  }

  snapshot(): Promise<Snapshot> {
    return this.#snapshots.take();
  }

  async currentMark(): Promise<string> {
    return this.#history.markOf(await this.getCurrentRev());
  }

  override read(file: FileVersion): Promise<Buffer> {
    return isProposed(file) ? file.read() : this.repository.objects.read(file.id);
  }

  async receive(push: Push, approve: Approve): Promise<Revision[]> {
    const { checkPush } = await import("./receive.ts");
    return checkPush(this.repository, push, approve);
  }

  async sync(remote: Remote): Promise<SyncResult> {
    const { Exchange } = await import("./sync.ts");
    const move: Move = (from, to) => this.writes.add(() => this.#branch.move(from, to));
    return new Exchange(this.repository, remote, move).run();
  }

  /** The commits that moving `main` from one revision to another brought, if it is still there or beyond. */
  async commitsBetween(from: Revision | undefined, to: Revision): Promise<Commit[]> {
    return (await this.#history.timeline()).between(from, to);
  }

  /** Packs the loose objects once there are many. */
  async tidy(signal: AbortSignal): Promise<void> {
    await runGit(["-c", "gc.autoDetach=false", "gc", "--auto", "--quiet"], {
      gitDir: this.repository.gitDir,
      signal,
    });
  }

  /** Loads what writing needs, so that a server's first save is as quick as the rest. */
  async warmUp(): Promise<void> {
    // Whatever fails here fails again at the first save, where it is reported.
    await Promise.allSettled([warmUpWriter(this.repository), this.writes.add(() => this.#branch.prepare())]);
  }

  override async close(): Promise<void> {
    await super.close();
    await this.#branch.close();
  }

  protected async head(): Promise<Head> {
    const revision = await this.getCurrentRev();
    return { revision, lookup: (path) => this.repository.fileAt(revision, path) };
  }

  /** A base that a force-push has taken off the branch still serves. */
  protected async filesAt(base: Revision): Promise<Lookup> {
    const revision = await this.repository.resolve(base);
    if (!revision) throw unknownRevision(base);
    return (path) => this.repository.fileAt(revision, path);
  }

  protected open(file: FileVersion): Promise<ProposedVersion> {
    return this.repository.open(file);
  }

  protected async store(proposal: Proposal): Promise<{ revision: Revision } | undefined> {
    try {
      const revision = await new CommitWriter(this.repository, this.#writerCache).write(proposal);
      return (await this.#branch.move(proposal.parent, revision)) ? { revision } : undefined;
    } catch (error) {
      throw explainWriteFailure(error);
    }
  }
}

/** Few repositories have one, and those are spared the start of git. */
async function subdirOf(gitDir: string): Promise<string | undefined> {
  const mayHaveOne = /subdir/i.test(readFileSync(path.join(gitDir, "config"), "utf8"));
  return mayHaveOne ? askGit(["config", "--local", "--get", SUBDIR_KEY], { gitDir }) : undefined;
}

/** With no state folder, nothing is cached. */
export async function openRepository(
  gitDir: string,
  options: { readonly stateFolder?: string | undefined } = {},
): Promise<GitRcs> {
  if (!["objects", "config"].every((name) => existsSync(path.join(gitDir, name)))) {
    throw new WikiError("{folder} is not a git repository.", { folder: gitDir }, "missing");
  }
  const subdir = await subdirOf(gitDir);
  return new GitRcs(new Repository(path.resolve(gitDir), subdir ?? ""), options.stateFolder);
}
