import type { Connection, Listeners } from "./connections.ts";
import { deserializeError, type TaskReply, type TaskRequest } from "./task.ts";

/** A message costs about as much as a small task, so tasks are sent in batches. */
const BATCH_SIZE = 16;
const STOP_WHEN_IDLE_MS = 60_000;

export interface PoolOptions {
  start(listeners: Listeners): Connection;
  readonly maxWorkers: number;
  /** How many unanswered tasks a worker may have. If the worker dies, all of them fail. */
  readonly tasksPerWorker: number;
}

interface Job {
  readonly request: TaskRequest;
  resolve(output: unknown): void;
  reject(error: Error): void;
}

interface Worker {
  readonly connection: Connection;
  /** The unanswered jobs, oldest first. The worker replies in this order. */
  readonly jobs: Job[];
  idleTimer?: NodeJS.Timeout;
}

/** Starts workers when there is work for them, replaces those that die, and stops those that are idle. */
export class WorkerPool {
  readonly #workers = new Set<Worker>();
  readonly #waiting: Job[] = [];

  constructor(private readonly options: PoolOptions) {}

  run(request: TaskRequest): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const count = this.#waiting.push({ request, resolve, reject });
      if (count >= BATCH_SIZE) this.#dispatch();
      else if (count === 1) setImmediate(() => this.#dispatch());
    });
  }

  /** Starts a worker ahead of its first task. */
  prestart(): void {
    if (this.#workers.size === 0) this.#markIdle(this.#start());
  }

  stopIdleWorkers(): void {
    for (const worker of this.#workers) if (worker.jobs.length === 0) this.#stop(worker);
  }

  #dispatch(): void {
    while (this.#waiting.length > 0) {
      const worker = this.#findFreeWorker();
      if (!worker) return;
      const jobs = this.#waiting.splice(0, this.options.tasksPerWorker - worker.jobs.length);
      worker.jobs.push(...jobs);
      clearTimeout(worker.idleTimer);
      worker.connection.setBusy(true);
      worker.connection.send(jobs.map(({ request }) => request));
    }
  }

  #findFreeWorker(): Worker | undefined {
    const { tasksPerWorker, maxWorkers } = this.options;
    for (const worker of this.#workers) if (worker.jobs.length < tasksPerWorker) return worker;
    if (this.#workers.size >= maxWorkers) return undefined;
    try {
      return this.#start();
    } catch (cause) {
      // For example, the system has no memory for another process.
      for (const { reject } of this.#waiting.splice(0))
        reject(new Error("no worker could be started", { cause }));
      return undefined;
    }
  }

  #start(): Worker {
    const connection = this.options.start({
      onReplies: (replies) => this.#receive(worker, replies),
      onFailure: (error) => this.#fail(worker, error),
    });
    const worker: Worker = { connection, jobs: [] };
    this.#workers.add(worker);
    return worker;
  }

  #receive(worker: Worker, replies: readonly TaskReply[]): void {
    for (const reply of replies) {
      const job = worker.jobs.shift();
      if ("error" in reply) job?.reject(deserializeError(reply.error));
      else job?.resolve(reply.output);
    }
    if (replies.some((reply) => "error" in reply && reply.wasInterrupted)) this.#stop(worker);
    else if (worker.jobs.length === 0) this.#markIdle(worker);
    this.#dispatch();
  }

  #fail(worker: Worker, error: Error): void {
    this.#stop(worker);
    for (const { reject } of worker.jobs.splice(0)) reject(error);
    this.#dispatch();
  }

  #markIdle(worker: Worker): void {
    worker.connection.setBusy(false);
    worker.idleTimer = setTimeout(() => this.#stop(worker), STOP_WHEN_IDLE_MS).unref();
  }

  #stop(worker: Worker): void {
    clearTimeout(worker.idleTimer);
    if (this.#workers.delete(worker)) worker.connection.stop();
  }
}
