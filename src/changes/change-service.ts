import { getErrorReason, WikiError } from "../base/errors.ts";
import type { Revision, SourcePath } from "../names/index.ts";
import { type Actor, type Change, ChangeProposed, CORE, type Wiki } from "../plugin/index.ts";
import { listEdits } from "../rcs/files/changes.ts";
import type { Approve, PendingCommit, Push, Rcs } from "../rcs/rcs.ts";
import { refuseBanned } from "./bans.ts";
import { commitChange, dryRunChange } from "./commit.ts";
import type { StoredCommitRecords } from "./commit-records.ts";
import { Gate } from "./gate.ts";
import type { Publisher } from "./publisher.ts";
import { approvePush } from "./push.ts";

export interface ChangeServiceOptions {
  /** The wiki that is passed to plugins' hooks. */
  readonly wiki: Wiki;
  readonly rcs: Rcs;
  readonly publisher: Publisher;
  readonly records: StoredCommitRecords;
}

/** Turns a change into a commit and publishes it. Web edits and untrusted pushes pass the same gate here. */
export class ChangeService {
  readonly #wiki: Wiki;
  readonly #rcs: Rcs;
  readonly #publisher: Publisher;
  readonly #records: StoredCommitRecords;

  constructor({ wiki, rcs, publisher, records }: ChangeServiceOptions) {
    this.#wiki = wiki;
    this.#rcs = rcs;
    this.#publisher = publisher;
    this.#records = records;
  }

  /** Works like `save`, and then waits until every affected page is written. */
  async submit(change: Change): Promise<Revision | undefined> {
    const revision = await this.save(change);
    await this.#publisher.waitUntilFinished().catch((error: unknown) => {
      throw this.#reportFailedUpdate(error);
    });
    return revision;
  }

  /** Commits the change and writes only the pages that it edits. Returns undefined if nothing changed. */
  async save(change: Change): Promise<Revision | undefined> {
    await this.#callBeforeChange(change.reviewer ?? change.actor);
    return this.#publisher.queue.add(async () => {
      await this.#publishNewCommits();
      const revision = await this.#commit(change);
      await this.#publishSavedChange();
      return revision;
    });
  }

  /** Throws the errors that `submit` would throw, but commits nothing. */
  check(change: Change): Promise<void> {
    return dryRunChange(this.#rcs, change, this.#createGate(change.actor, change.intent));
  }

  /** Throws if the actor may not write the file, whatever its content. */
  checkEdit(actor: Actor, path: SourcePath, intent?: string): Promise<void> {
    return this.#createGate(actor, intent).checkEdit(path);
  }

  /** Throws if the gate refuses any commit of an untrusted push. Git moves the branch only after this returns. */
  async checkPush(push: Push, actor: Actor): Promise<void> {
    // The gate reads the published site, which must not be older than the repository.
    await this.#publisher.update();
    const revisions = await this.#rcs.receive(push, this.createPushCheck(actor));
    // The commits are recorded before the branch moves, so that a crash cannot leave them with no known pusher.
    this.recordCommits(revisions, actor);
  }

  /** Returns a function that checks each commit of one untrusted push, oldest first. */
  createPushCheck(actor: Actor): Approve {
    const approve = approvePush(this.#createGate(actor), actor);
    let beforeChange: Promise<unknown> | undefined;
    return async (commit) => {
      beforeChange ??= this.#callBeforeChange(actor);
      await beforeChange;
      await approve(commit);
    };
  }

  /** Records who made the commits. They are already accepted, so a failure here is only logged. */
  recordCommits(revisions: readonly Revision[], actor: Actor): void {
    const { log } = this.#wiki;
    log.info("committed", { revisions, user: actor.user, via: actor.via, ip: actor.ip });
    try {
      this.#records.add(revisions, actor);
    } catch (error) {
      log.error("record.failed", error);
    }
  }

  #callBeforeChange(actor: Actor): Promise<unknown> {
    return this.#wiki.hooks.all("beforechange", { wiki: this.#wiki, actor });
  }

  /** The gate reads the published site, which must not be older than the repository. */
  async #publishNewCommits(): Promise<void> {
    await this.#rcs.update();
    if ((await this.#rcs.getCurrentRev()) !== this.#publisher.revision)
      await this.#publisher.startUpdateInsideQueue();
  }

  /** Merges the change, asks the gate, commits, and records the actor. The change is durable once this returns. */
  async #commit(change: Change): Promise<Revision | undefined> {
    const gate = this.#createGate(change.actor, change.intent);
    const result = await commitChange(this.#rcs, change, async (commit) => {
      const { needsReview } = await gate.checkCommit(commit);
      if (needsReview && !change.reviewer) await this.#propose(change, commit);
    });
    const revision = result.outcome === "committed" ? result.revision : undefined;
    if (revision) this.recordCommits([revision], change.actor);
    return revision;
  }

  /** Asks a plugin to store the commit as a proposal. Always throws, so that the commit is not made. */
  async #propose(
    { actor, intent }: Change,
    { parent, changes, author, message }: PendingCommit,
  ): Promise<never> {
    const wiki = this.#wiki;
    const commit = { base: parent, edits: await listEdits(changes), author, message };
    const receipt = await wiki.hooks.first("propose", { wiki, actor, intent, commit });
    if (receipt) throw new ChangeProposed(receipt);
    throw new WikiError(
      "This wiki takes no proposals, because the plugin “proposals” is off.",
      {},
      "forbidden",
    );
  }

  /** Writes the pages that the commit changed. The reply to a save waits for this. */
  async #publishSavedChange(): Promise<void> {
    try {
      await this.#publisher.startUpdateInsideQueue();
    } catch (error) {
      throw this.#reportFailedUpdate(error);
    }
  }

  /** Logs the failure, and returns the error for the author. */
  #reportFailedUpdate(error: unknown): WikiError {
    this.#wiki.log.error("update.failed", error);
    return new WikiError(
      "The change was saved, but the site could not be updated: {reason}",
      { reason: getErrorReason(error) },
      "unavailable",
    );
  }

  /** Throws if the actor may change nothing at all. */
  #createGate(actor: Actor, intent?: string): Gate {
    const wiki = this.#wiki;
    refuseBanned(wiki, actor);
    if (wiki.settings.get(CORE.primary) !== "") {
      throw new WikiError("This wiki is a read-only mirror.", {}, "forbidden");
    }
    return new Gate({
      wiki,
      actor,
      intent,
      findClash: (added, removed) => this.#publisher.compiler.findClash(added, removed),
    });
  }
}
