import { Worker } from "node:worker_threads";
import { messageOf, WikiError } from "../errors.ts";
import { installedPath } from "../installation.ts";
import { errorOf, type Reply, type Request } from "./task.ts";

/** A message costs about as much as a small task, so tasks travel together. */
const BATCH_SIZE = 16;

interface Waiter {
  resolve(output: unknown): void;
  reject(error: Error): void;
}

/** A running second thread. */
export class Thread {
  readonly #worker = new Worker(installedPath("dist", "second-thread.js"), { execArgv: [] });
  /** In the order of their requests, which is also that of the replies. */
  readonly #waiters: Waiter[] = [];
  #requests: Request[] = [];
  #isClosing = false;
  hasFailed = false;

  constructor() {
    this.#worker.on("message", (replies: readonly Reply[]) => this.#receive(replies));
    this.#worker.on("error", (error) => this.#fail(error));
  }

  ask(request: Request): Promise<unknown> {
    if (this.#requests.length === 0) setImmediate(() => this.#send());
    this.#requests.push(request);
    if (this.#requests.length >= BATCH_SIZE) this.#send();
    return new Promise((resolve, reject) => this.#waiters.push({ resolve, reject }));
  }

  /** Ends it once all that was asked has been answered. */
  close(): void {
    this.#isClosing = true;
    if (this.#waiters.length === 0) void this.#worker.terminate();
  }

  #send(): void {
    if (this.#requests.length === 0) return;
    this.#worker.postMessage(this.#requests);
    this.#requests = [];
  }

  #receive(replies: readonly Reply[]): void {
    for (const reply of replies) {
      const waiter = this.#waiters.shift();
      if ("fault" in reply) waiter?.reject(errorOf(reply.fault));
      else waiter?.resolve(reply.output);
    }
    if (this.#isClosing) this.close();
  }

  #fail(cause: unknown): void {
    this.hasFailed = true;
    const values = { reason: messageOf(cause) };
    const error = new WikiError("The compiler's second thread failed: {reason}", values, "unavailable");
    for (const { reject } of this.#waiters.splice(0)) reject(error);
  }
}
