import { WikiError } from "../base/errors.ts";
import { getOrCreate } from "../base/maps.ts";
import type { Publisher } from "../changes/publisher.ts";
import type { Revision } from "../names/index.ts";
import { ChangeProposed } from "../plugin/index.ts";

type Labels = Readonly<Record<string, string | number>>;

const METRICS = {
  hookwiki_requests_total: ["counter", "Replies by status: files from memory are `static`."],
  hookwiki_changes_total: ["counter", "Changes from the web, by outcome."],
  hookwiki_failed_signins_total: ["counter", "Wrong names, passwords and tokens."],
  hookwiki_failed_updates_total: ["counter", "Updates of the site that failed."],
  hookwiki_rendered_pages_total: ["counter", "Pages rendered by updates."],
  hookwiki_save_seconds: ["histogram", "Time from submitting a change until it is published."],
  hookwiki_update_seconds: ["histogram", "Time that an update of the site takes."],
  hookwiki_queued_writes: ["gauge", "Changes and updates that are under way or waiting."],
  hookwiki_pending_pages: ["gauge", "Pages that a change affects and that are not written yet."],
  hookwiki_queued_letters: ["gauge", "Mail that has not been sent yet."],
  process_resident_memory_bytes: ["gauge", "Resident memory."],
  process_cpu_seconds_total: ["counter", "User and system CPU time."],
  process_start_time_seconds: ["gauge", "When the process started, since 1970."],
} as const;

type Name = keyof typeof METRICS;

const BUCKETS = [0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60, Number.POSITIVE_INFINITY];

/** The server's Prometheus metrics. Label values never come from users, so they are not escaped. */
export class Metrics {
  readonly #series = new Map<Name, Map<string, number>>();

  add(name: Name, labels: Labels = {}, amount = 1, suffix = ""): void {
    const pairs = Object.entries(labels).map(([label, value]) => `${label}="${value}"`);
    const key = pairs.length > 0 ? `${suffix}{${pairs.join(",")}}` : suffix;
    const series = getOrCreate(this.#series, name, () => new Map<string, number>());
    series.set(key, (series.get(key) ?? 0) + amount);
  }

  countRequest(part: "static" | "other", status: number): void {
    this.add("hookwiki_requests_total", { part, status });
  }

  set(name: Name, value: number): void {
    this.#series.set(name, new Map([["", value]]));
  }

  /** Counts and times every update that the publisher runs from now on. */
  measureUpdates(publisher: Publisher): void {
    publisher.on("failed", () => this.add("hookwiki_failed_updates_total"));
    publisher.on("compiled", ({ rendered }, milliseconds) => {
      this.#observeDuration("hookwiki_update_seconds", milliseconds);
      this.add("hookwiki_rendered_pages_total", {}, rendered.length);
    });
  }

  /** Runs `save`, and records its outcome and duration. */
  async measureSave(save: () => Promise<Revision | undefined>): Promise<Revision | undefined> {
    const started = performance.now();
    try {
      const revision = await save();
      this.add("hookwiki_changes_total", { outcome: revision ? "committed" : "unchanged" });
      this.#observeDuration("hookwiki_save_seconds", performance.now() - started);
      return revision;
    } catch (error) {
      const failure = error instanceof WikiError ? error.kind : "failed";
      this.add("hookwiki_changes_total", { outcome: error instanceof ChangeProposed ? "proposed" : failure });
      throw error;
    }
  }

  #observeDuration(name: Name, milliseconds: number): void {
    const seconds = milliseconds / 1000;
    for (const bucket of BUCKETS) {
      this.add(name, { le: Number.isFinite(bucket) ? bucket : "+Inf" }, Number(seconds <= bucket), "_bucket");
    }
    this.add(name, {}, seconds, "_sum");
    this.add(name, {}, 1, "_count");
  }

  /** Returns the metrics in Prometheus's text format. */
  toString(): string {
    const lines = [...this.#series].flatMap(([name, series]) => [
      `# HELP ${name} ${METRICS[name][1]}`,
      `# TYPE ${name} ${METRICS[name][0]}`,
      ...[...series].map(([key, value]) => `${name}${key} ${value}`),
    ]);
    return `${lines.join("\n")}\n`;
  }
}
