import { EventEmitter } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Queue } from "../base/queue.ts";
import type { Compiler, UpdateOptions, UpdateReport } from "../compiler/index.ts";
import type { OutputPath, Revision } from "../names/index.ts";
import type { Log, Plugin, Settings } from "../plugin/index.ts";
import type { Rcs } from "../rcs/rcs.ts";

/** The settings and plugins that the server runs with. */
export interface ServerSetup {
  readonly settings: Settings;
  /** The enabled plugins, in order. */
  readonly plugins: readonly Plugin[];
  /** Every plugin that could be enabled. */
  readonly available: readonly Plugin[];
}

export interface PublisherOptions {
  readonly setup: ServerSetup;
  readonly compiler: Compiler;
  readonly log: Log;
  /** Closes the compiler that is in use, and returns a compiler for `setup`. */
  replaceCompiler(setup: ServerSetup): Promise<Compiler>;
  /**
   * A plugin's back end, which is asked for new commits before an update. Git is not asked: it has nothing to
   * fetch, and would load a history that an unchanged site does not need.
   */
  readonly pluginRcs: Rcs | undefined;
}

interface Events {
  /** The compiler finished a step, and may have changed any file in the output. */
  wrote: [];
  /** The compiler has written the whole output. */
  compiled: [report: UpdateReport, milliseconds: number];
  failed: [];
  /** A new setup is in use. */
  switched: [];
  /** No work is pending. The report covers every update since this event was last emitted. */
  published: [report: UpdateReport];
}

/** Pending work starts this long after a save, so that the author's next request is answered first. */
const START_DELAY_MS = 50;
/** Work that has been pending this long is finished before the next save, because saves could keep adding to it. */
const MAX_PENDING_MS = 60_000;

/** The updates that were started and are not finished. They are finished together. */
interface PendingWork {
  readonly since: number;
  readonly report: Promise<UpdateReport>;
  resolve(report: UpdateReport): void;
  reject(error: unknown): void;
}

function createPendingWork(since: number): PendingWork {
  let resolve: PendingWork["resolve"] = () => {};
  let reject: PendingWork["reject"] = () => {};
  const report = new Promise<UpdateReport>((...settlers) => ([resolve, reject] = settlers));
  // After a save nobody awaits this promise, so a failure would be an unhandled rejection.
  report.catch(() => {});
  return { since, report, resolve, reject };
}

/** Keeps the published files up to date with the repository and the setup. */
export class Publisher extends EventEmitter<Events> {
  /** Saves, updates, slices of pending work and changes of the setup run in this queue, one at a time. */
  readonly queue = new Queue();
  readonly #replaceCompiler: PublisherOptions["replaceCompiler"];
  readonly #pluginRcs: Rcs | undefined;
  readonly #log: Log;
  #setup: ServerSetup;
  #compiler: Compiler;
  #revision: Revision | undefined;
  #isBehind = true;
  #work: PendingWork | undefined;

  constructor({ setup, compiler, replaceCompiler, pluginRcs, log }: PublisherOptions) {
    super();
    this.#log = log;
    this.#setup = setup;
    this.#compiler = compiler;
    this.#replaceCompiler = replaceCompiler;
    this.#pluginRcs = pluginRcs;
  }

  get setup(): ServerSetup {
    return this.#setup;
  }

  get compiler(): Compiler {
    return this.#compiler;
  }

  /** The revision that readers get. Some of its pages may be pending. */
  get revision(): Revision | undefined {
    return this.#revision;
  }

  /** Whether the last update failed, or no update has run yet. */
  get isBehind(): boolean {
    return this.#isBehind;
  }

  /** Updates the site, and waits until all of it is written. */
  async update(options?: UpdateOptions): Promise<UpdateReport> {
    const work = await this.queue.add(async () => {
      await this.#pluginRcs?.update();
      return this.#start(options);
    });
    return this.#complete(work);
  }

  /** Writes the changed pages. Other affected pages are written later. Call it only from a task in `queue`. */
  async startUpdateInsideQueue(): Promise<void> {
    await this.#start();
  }

  /** Waits until the work that is pending now is finished. Throws if it fails. */
  async waitUntilFinished(): Promise<void> {
    if (this.#work) await this.#complete(this.#work);
  }

  /** Waits for the tasks in the queue, and for the work that they leave. */
  async drain(): Promise<void> {
    await this.queue.drain();
    await this.waitUntilFinished().catch((error: unknown) => this.#log.error("update.failed", error));
  }

  /** Brings one output up to date, ahead of saves and other pending work. After a failure the old file stays. */
  async refreshOutput(path: OutputPath): Promise<void> {
    while (this.#compiler.isPending(path)) {
      // The error is ignored here, because the background work will get the same error and report it.
      await this.#compiler.renderPending(path).catch(() => {});
      this.emit("wrote");
    }
  }

  /** Publishes the site with another setup, and then calls `save`. If either fails, the old setup is restored. */
  switchSetup(setup: ServerSetup, save: () => Promise<void>): Promise<void> {
    return this.queue.add(async () => {
      if (this.#work) await this.#finish(this.#work).catch(() => {});
      try {
        const compiler = await this.#replaceCompiler(setup);
        const report = await this.#compile(compiler);
        await save();
        this.#setup = setup;
        this.#compiler = compiler;
        this.emit("switched");
        this.emit("published", report);
      } catch (error) {
        const restored = await this.#replaceCompiler(this.#setup);
        await this.#compile(restored).finally(() => {
          this.#compiler = restored;
        });
        throw error;
      }
    });
  }

  async #start(options?: UpdateOptions): Promise<PendingWork> {
    const started = performance.now();
    this.#revision = await this.#runStep(() => this.#compiler.startUpdate(options));
    this.#isBehind = false;
    if (!this.#work) {
      this.#work = createPendingWork(started);
      void this.#workInBackground(this.#work);
    }
    return this.#work;
  }

  async #workInBackground(work: PendingWork): Promise<void> {
    await sleep(START_DELAY_MS);
    if (this.#work !== work) return;
    await this.#complete(work).catch((error: unknown) => this.#log.error("update.failed", error));
  }

  /** Finishes the work. Each slice (a few pages) is a separate task in the queue, so that saves can run between. */
  async #complete(work: PendingWork): Promise<UpdateReport> {
    while (this.#work === work) await this.queue.add(() => this.#continue(work));
    return work.report;
  }

  /** Renders one slice. Finishes the work if no page is left, or if it has been pending too long. */
  async #continue(work: PendingWork): Promise<void> {
    if (this.#work !== work) return;
    await this.#renderSlice();
    const isOverdue = performance.now() - work.since > MAX_PENDING_MS;
    if (this.#compiler.pendingCount === 0 || isOverdue) await this.#finish(work);
  }

  #renderSlice(): Promise<void> {
    return this.#runStep(() => this.#compiler.renderPending());
  }

  /** Renders all pending pages and finishes the update. Saves wait meanwhile, but readers do not. */
  async #finish(work: PendingWork): Promise<void> {
    while (this.#compiler.pendingCount > 0) await this.#renderSlice();
    const report = await this.#runStep(() => this.#compiler.finishUpdate());
    this.#work = undefined;
    work.resolve(report);
    this.emit("compiled", report, performance.now() - work.since);
    this.emit("published", report);
  }

  /** Publishes the whole site in one step, with a compiler that readers do not use yet. */
  async #compile(compiler: Compiler): Promise<UpdateReport> {
    const started = performance.now();
    const report = await this.#runStep(() => compiler.update());
    this.#revision = report.revision;
    this.#isBehind = false;
    this.emit("compiled", report, performance.now() - started);
    return report;
  }

  /** Runs one step of the compiler. A failure rejects the pending work, and the next update does the rest of it. */
  async #runStep<Result>(step: () => Promise<Result>): Promise<Result> {
    try {
      return await step();
    } catch (error) {
      this.#isBehind = true;
      this.#work?.reject(error);
      this.#work = undefined;
      this.emit("failed");
      throw error;
    } finally {
      this.emit("wrote");
    }
  }
}
