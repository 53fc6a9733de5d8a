import { randomUUID } from "node:crypto";
import type { DeliveryQueue, DeliveryResult, Log, Sender } from "../plugin/index.ts";
import type { Database } from "../store/index.ts";

/** The wait doubles with each attempt, up to `longestMs`. A delivery is dropped after about three days. */
const RETRY = { firstMs: 2000, longestMs: 60 * 60 * 1000, attempts: 80 };

interface Row {
  readonly id: number;
  readonly payload: string;
  readonly account: string | null;
  readonly uuid: string;
  readonly queued: number;
  readonly attempts: number;
  readonly due: number;
}

interface Run {
  readonly send: Sender;
  readonly stopper: AbortController;
  pausedUntil: number;
}

/** One named queue in the table `outbox`. */
export class StoredDeliveryQueue implements DeliveryQueue {
  readonly #database: Database;
  readonly #log: Log;
  readonly #name: string;
  #run: Run | undefined;
  #timer: NodeJS.Timeout | undefined;
  #sending: Promise<void> | undefined;

  constructor(database: Database, log: Log, name: string) {
    this.#database = database;
    this.#log = log;
    this.#name = name;
  }

  get length(): number {
    const sql = "SELECT count(*) AS count FROM outbox WHERE queue = ?";
    return this.#database.get<{ count: number }>(sql, this.#name)?.count ?? 0;
  }

  add(payload: string, account?: string): void {
    const now = Date.now();
    const sql = "INSERT INTO outbox (queue, payload, account, uuid, queued, due) VALUES (?, ?, ?, ?, ?, ?)";
    this.#database.run(sql, this.#name, payload, account ?? null, randomUUID(), now, now);
    this.#scheduleSending(0);
  }

  start(send: Sender): void {
    this.#run = { send, stopper: new AbortController(), pausedUntil: 0 };
    // Every queued delivery is retried at once, because the settings may have been corrected.
    this.#database.run("UPDATE outbox SET due = 0 WHERE queue = ?", this.#name);
    this.#scheduleSending(0);
  }

  async stop(): Promise<void> {
    this.#run?.stopper.abort();
    this.#run = undefined;
    clearTimeout(this.#timer);
    await this.#sending;
  }

  clear(): void {
    this.#database.run("DELETE FROM outbox WHERE queue = ?", this.#name);
  }

  #scheduleSending(milliseconds: number): void {
    if (!this.#run) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#sending ??= this.#sendDue()
        .catch((error) => {
          this.#log.error(`${this.#name}.failed`, error);
          this.#scheduleSending(RETRY.longestMs);
        })
        .finally(() => {
          this.#sending = undefined;
        });
    }, milliseconds).unref();
  }

  async #sendDue(): Promise<void> {
    while (this.#run) {
      const sql = "SELECT * FROM outbox WHERE queue = ? ORDER BY due, id LIMIT 1";
      const next = this.#database.get<Row>(sql, this.#name);
      if (!next) return;
      const wait = Math.max(next.due, this.#run.pausedUntil) - Date.now();
      if (wait > 0) return this.#scheduleSending(wait);
      await this.#attempt(this.#run, next);
    }
  }

  async #attempt(run: Run, { id, payload, account, uuid, queued, attempts }: Row): Promise<void> {
    const attempt = attempts + 1;
    const isLastAttempt = attempt >= RETRY.attempts;
    const delivery = { id, uuid, payload, account: account ?? undefined, queued, attempt, isLastAttempt };
    let result: DeliveryResult = "retry";
    try {
      result = await run.send(delivery, run.stopper.signal);
    } catch (error) {
      this.#log.error(`${this.#name}.failed`, error);
    }
    const now = Date.now();
    if (typeof result === "object") run.pausedUntil = now + Math.min(result.retryAfterMs, RETRY.longestMs);
    if (result === "done" || isLastAttempt) {
      this.#database.run("DELETE FROM outbox WHERE id = ?", id);
      return;
    }
    const due = now + Math.min(RETRY.firstMs * 2 ** attempts, RETRY.longestMs);
    this.#database.run("UPDATE outbox SET attempts = ?, due = ? WHERE id = ?", attempt, due, id);
  }
}
