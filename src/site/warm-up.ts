import { runTask, type Task } from "../base/workers/index.ts";
import { newClock } from "../markup/highlight/clock.ts";
import { MARKDOWN } from "../markup/markdown/index.ts";
import { SANITIZE } from "../markup/sanitize.ts";
import type { Control } from "../web/git/control.ts";
import type { RunningWiki } from "../web/wiki.ts";

/**
 * Loads a task's library on this thread, for small pages, and in a worker process, for large ones. That takes the
 * processor time of a first save of 29 kB from 0.67 s to 0.18 s.
 */
async function warmUpTask<Input>(task: Task<Input>, input: Input): Promise<void> {
  await Promise.all([task.load(), runTask({ ...task, cost: () => Number.POSITIVE_INFINITY }, input)]);
}

async function warmUpTasks(): Promise<void> {
  await warmUpTask(MARKDOWN, { input: { text: "*text*", options: {} }, clock: newClock() });
  await warmUpTask(SANITIZE, "<em>text</em>");
}

/**
 * Loads what the first save or push would otherwise wait for. On ikiwiki's documentation wiki, a save two seconds
 * after a restart takes 0.6 s with these steps and 1.3 s without them.
 */
export async function warmUpServer(
  wiki: RunningWiki,
  control: Control,
  isStopping: () => boolean,
): Promise<void> {
  // The worker process starts on another core while this thread loads the cache.
  const tasks = warmUpTasks().catch(() => {});
  const steps: (() => Promise<unknown>)[] = [
    () => control.warmUp(),
    // The first update does not load the build cache if nothing has changed.
    () => wiki.update(),
    () => wiki.publisher.compiler.warmUp(),
    () => wiki.git.warmUp(),
  ];
  for (const step of steps) {
    // A step that fails here fails again when it is needed, and is reported then.
    if (!isStopping()) await step().catch(() => {});
  }
  await tasks;
}
