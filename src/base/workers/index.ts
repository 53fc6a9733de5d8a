// Decides where a task runs: on the main thread, on a worker thread, or in a process with limits on time and memory.
import { availableParallelism } from "node:os";
import { startProcess, startThread } from "./connections.ts";
import { WorkerPool } from "./pool.ts";
import { ResultCache } from "./results.ts";
import type { Task, TaskRequest } from "./task.ts";

export type { Task };

/** A task up to this `cost` is quick enough to run on the main thread without delaying readers. */
const MAX_COST_ON_MAIN_THREAD = 24 * 1024;
/** A task up to this `cost` cannot fill a worker thread's heap. */
const MAX_COST_ON_THREAD = 256 * 1024;
/** With fewer pages than this, starting the thread costs more than it saves. */
const MIN_PAGES_FOR_THREAD = 200;

/** Another thread starts only when every running thread has this many tasks to do. */
const TASKS_PER_THREAD = 16;

/** Runs the ordered tasks. On two cores it is the only worker thread, and runs all other tasks too. */
const firstThread = new WorkerPool({
  start: startThread,
  maxWorkers: 1,
  tasksPerWorker: Number.POSITIVE_INFINITY,
});

const threads =
  availableParallelism() <= 2
    ? firstThread
    : new WorkerPool({
        start: startThread,
        maxWorkers: availableParallelism() - 2,
        tasksPerWorker: TASKS_PER_THREAD,
      });

/** There are at least two processes, so that a save need not wait for a large preview. */
const processes = new WorkerPool({
  start: startProcess,
  maxWorkers: Math.max(2, availableParallelism() - 1),
  tasksPerWorker: 1,
});

let largeUpdates = 0;

const results = new ResultCache();

/** Runs `work`. If `pages` is large, small tasks run on worker threads meanwhile. */
export async function withWorkerThread<Result>(pages: number, work: () => Promise<Result>): Promise<Result> {
  if (pages < MIN_PAGES_FOR_THREAD || availableParallelism() < 2) return work();
  threads.prestart();
  largeUpdates += 1;
  try {
    return await work();
  } finally {
    largeUpdates -= 1;
    if (largeUpdates === 0) for (const pool of [firstThread, threads]) pool.stopIdleWorkers();
  }
}

/** Runs a task without keeping this thread busy for long. Throws a `WikiError` of kind `limit` if the task exceeds a limit. */
export async function runTask<Input, Output>(task: Task<Input, Output>, input: Input): Promise<Output> {
  const cost = task.cost(input);
  const usesThread = largeUpdates > 0 && cost <= MAX_COST_ON_THREAD;
  if (!usesThread && cost <= MAX_COST_ON_MAIN_THREAD) return (await task.load())(input);
  const request: TaskRequest = [task.name, input];
  const pool = task.isOrdered ? firstThread : threads;
  const run = (): Promise<unknown> => (usesThread ? pool : processes).run(request);
  const output = usesThread || task.skipsCache ? run() : results.get(request, run);
  // The worker finds this task by its name, so the output has its type.
  return (await output) as Output;
}
