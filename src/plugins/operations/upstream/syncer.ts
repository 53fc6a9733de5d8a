import { type Message, message, type Remote, type SyncResult, type Wiki, WikiError } from "hookwiki";
import { formatInEnglish, getErrorMessage } from "hookwiki/util";

export interface SyncStatus {
  /** When the last sync without conflicts ended. */
  readonly succeeded: number | undefined;
  /** Why the last attempt failed. */
  readonly failure: WikiError | string | undefined;
  /** The files that could not be merged. */
  readonly conflicts: readonly string[];
  /** The upstream's branch in the last sync. */
  readonly branch?: string | undefined;
  /** Set if `branch` is not the upstream's default branch and no setting chose it. */
  readonly branchWarning?: Message | undefined;
}

/** A failed sync is retried even if `upstream_interval` is 0. Otherwise a change might never be sent. */
const RETRY_MS = 60_000;

function checkBranch(remote: Remote, { branch, defaultBranch }: SyncResult): Message | undefined {
  if (remote.branch !== "" || !branch || !defaultBranch || branch === defaultBranch) return undefined;
  return message(
    "The wiki syncs with the upstream's branch “{branch}”, but its default branch is “{defaultBranch}”. Set upstream_branch to the one that you want.",
    { branch, defaultBranch },
  );
}

/** Syncs with the upstream in the background, one sync at a time. */
export class Syncer {
  status: SyncStatus = { succeeded: undefined, failure: undefined, conflicts: [] };
  readonly #stopping = new AbortController();
  #running: Promise<void> = Promise.resolve();
  /** The sync that starts when the running one ends. Everyone who calls `sync` before it starts shares it. */
  #next: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly wiki: Wiki,
    readonly remote: Remote,
    private readonly intervalMs: number,
  ) {}

  /** Resolves after a sync that began after the call. It never throws: failures are in `status`. */
  sync(): Promise<void> {
    this.#next ??= this.#running.then(() => {
      this.#next = undefined;
      this.#running = this.#exchange();
      return this.#running;
    });
    return this.#next;
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await (this.#next ?? this.#running);
    clearTimeout(this.#timer);
  }

  async #exchange(): Promise<void> {
    const { signal } = this.#stopping;
    const { log } = this.wiki;
    const old = this.status;
    if (signal.aborted) return;
    clearTimeout(this.#timer);
    try {
      const result = await this.wiki.sync({ ...this.remote, signal });
      const { conflicts, branch } = result;
      const branchWarning = checkBranch(this.remote, result);
      this.status = {
        succeeded: conflicts.length > 0 ? old.succeeded : Date.now(),
        failure: undefined,
        conflicts,
        branch,
        branchWarning,
      };
      if (branch !== old.branch) log.info("upstream.branch", { branch });
      if (branchWarning && !old.branchWarning)
        log.warn("upstream.notdefault", { reason: formatInEnglish(branchWarning) });
      if (conflicts.length > 0 && old.conflicts.length === 0)
        log.warn("upstream.conflict", { files: conflicts });
    } catch (error) {
      if (signal.aborted) return;
      this.status = { ...old, failure: error instanceof WikiError ? error : getErrorMessage(error) };
      if (getErrorMessage(error) !== getErrorMessage(old.failure))
        log.warn("upstream.failed", { reason: getErrorMessage(error) });
    }
    const delay = this.intervalMs || (this.status.failure === undefined ? undefined : RETRY_MS);
    if (delay) this.#timer = setTimeout(() => this.sync(), delay).unref();
  }
}
