import { Queue } from "../base/queue.ts";

interface BackgroundService {
  start(): void | Promise<void>;
  stop(): Promise<void>;
}

/** Starts services in the given order, and stops them in the reverse order. */
export class BackgroundServices {
  readonly #services: readonly BackgroundService[];
  /** Runs pauses and `stop` in turn, so that one pause cannot restart the services during another, or after `stop`. */
  readonly #queue = new Queue();

  constructor(services: readonly BackgroundService[]) {
    this.#services = services;
  }

  async start(): Promise<void> {
    for (const service of this.#services) await service.start();
  }

  stop(): Promise<void> {
    return this.#queue.add(() => this.#stopAll());
  }

  /** Stops the services, runs `work`, and starts them again even if `work` fails. */
  whilePaused<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.#queue.add(async () => {
      await this.#stopAll();
      return work().finally(() => this.start());
    });
  }

  async #stopAll(): Promise<void> {
    for (const service of this.#services.toReversed()) await service.stop();
  }
}
