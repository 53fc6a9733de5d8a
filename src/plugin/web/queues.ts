/** Something that waits in a `DeliveryQueue`. */
export interface Delivery {
  /** A number for the log. */
  readonly id: number;
  /** It is the same in every attempt, so that a receiver can tell a repeat. */
  readonly uuid: string;
  readonly payload: string;
  readonly account: string | undefined;
  /** When it was added. */
  readonly queued: number;
  /** Counted from 1. */
  readonly attempt: number;
  /** If this is true, the delivery is dropped whatever the result. */
  readonly isLastAttempt: boolean;
}

/** `done` removes the delivery. `retryAfterMs` works like `retry`, and also pauses the whole queue. */
export type DeliveryResult = "done" | "retry" | { readonly retryAfterMs: number };

/** Makes one attempt. `signal` is aborted when the queue is stopped. An error counts as `retry`. */
export type Sender = (delivery: Delivery, signal: AbortSignal) => Promise<DeliveryResult>;

/**
 * Keeps messages in the database until they are sent, one at a time. The wait before a retry doubles from two
 * seconds to an hour, for about three days. Queues do not wait for each other. `hookwiki purge` empties them all.
 */
export interface DeliveryQueue {
  readonly length: number;
  /** Stores a message, even while the queue is stopped. If it has an `account`, it is removed with that account. */
  add(payload: string, account?: string): void;
  /** Starts sending, and retries all that waits at once. Call it in the `start` hook. */
  start(send: Sender): void;
  /** Waits for the attempt that is in progress. Call it in the `stop` hook. */
  stop(): Promise<void>;
  clear(): void;
}
