import { pause, untilBlocked } from "../base/pacing.ts";

/** This many tasks keep git and the worker thread busy while the main thread works. */
const TASKS_AT_ONCE = 64;

/** Runs `step` on each item in order, and pauses regularly so that the server can answer requests. */
export async function stepThrough<Item>(items: Iterable<Item>, step: (item: Item) => void): Promise<void> {
  for (const item of items) {
    step(item);
    const paused = pause();
    if (paused) await paused;
  }
}

/** Runs `task` on each item, several at a time, and pauses regularly so that the server can answer requests. */
export async function forEachPaced<Item>(
  items: Iterable<Item>,
  task: (item: Item) => Promise<void>,
): Promise<void> {
  const failures: unknown[] = [];
  let running = 0;
  let onFinished = (): void => {};
  const oneFinished = (): Promise<void> => new Promise((resolve) => (onFinished = resolve));
  const finish = (): void => {
    running -= 1;
    onFinished();
  };
  const fail = (error: unknown): void => {
    failures.push(error);
    finish();
  };

  for (const item of items) {
    if (failures.length > 0) break;
    running += 1;
    task(item).then(finish, fail);
    // The next task starts only when this one waits. Otherwise each would render shared parts, such as a sidebar.
    await untilBlocked();
    while (running >= TASKS_AT_ONCE) await oneFinished();
    await pause();
  }
  while (running > 0) await oneFinished();
  if (failures.length > 0) throw failures[0];
}
