import { setImmediate } from "node:timers/promises";
import { Queue } from "../base/queue.ts";
import type { Publisher } from "../changes/publisher.ts";
import type { UpdateReport } from "../compiler/index.ts";
import type { PageName } from "../names/index.ts";
import { Dispatcher } from "../plugin/dispatch.ts";
import type { Wiki } from "../plugin/index.ts";
import type { CallOf } from "../plugin/plugin.ts";

/**
 * Runs the plugins' `start`, `published` and `stop` hooks in order. An error in one plugin does not stop the
 * others.
 */
export class PluginLifecycle {
  readonly #wiki: Wiki;
  readonly #publisher: Publisher;
  readonly #queue = new Queue();
  #running: readonly Dispatcher[] | undefined;
  /** The updates that were published while the plugins were stopped. They are reported after the next start. */
  #missedReports: UpdateReport[] = [];
  /** The reports that have not been passed to every plugin's `published` hook yet. */
  readonly #unannounced = new Set<UpdateReport>();

  constructor(wiki: Wiki, publisher: Publisher) {
    this.#wiki = wiki;
    this.#publisher = publisher;
    publisher.on("published", (report) => this.#announce(report));
  }

  async start(): Promise<void> {
    const running = this.#publisher.setup.plugins.map((plugin) => new Dispatcher([plugin]));
    this.#running = running;
    const started = this.#queueHook(running, "start", { wiki: this.#wiki });
    for (const report of this.#missedReports.splice(0)) this.#announce(report);
    await started;
  }

  listUnannouncedPages(): PageName[] {
    return [...this.#unannounced].flatMap(({ affected }) => affected);
  }

  #announce(report: UpdateReport): void {
    this.#unannounced.add(report);
    if (!this.#running) {
      this.#missedReports.push(report);
      return;
    }
    const { revision, affected, written, removed } = report;
    const rendered = report.rendered.map(({ name }) => name);
    void this.#queueHook(this.#running, "published", {
      wiki: this.#wiki,
      revision,
      rendered,
      affected,
      written,
      removed,
    }).then(() => this.#unannounced.delete(report));
  }

  async stop(): Promise<void> {
    const running = this.#running ?? [];
    this.#running = undefined;
    await this.#queueHook(running, "stop", { wiki: this.#wiki });
  }

  /** Waits for the hooks that have been called so far. */
  drain(): Promise<void> {
    return this.#queue.drain();
  }

  #queueHook<Name extends "start" | "published" | "stop">(
    plugins: readonly Dispatcher[],
    hook: Name,
    call: CallOf<Name>,
  ): Promise<void> {
    return this.#queue.add(async () => {
      // Waiting here lets the reply to a save be sent first.
      await setImmediate();
      for (const plugin of plugins) {
        await plugin.all(hook, call).catch((error) => this.#wiki.log.error("plugin.failed", error));
      }
    });
  }
}
