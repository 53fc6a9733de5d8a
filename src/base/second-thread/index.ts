// A large update does its self-contained work, such as Markdown and creating files, on another core.
import { availableParallelism } from "node:os";
import type { Task } from "./task.ts";
import { Thread } from "./thread.ts";

export type { Task };

/** With fewer pages than this, starting the thread costs more than it saves. */
const PAGES_WORTH_A_THREAD = 200;

let thread: Thread | undefined;
let users = 0;

/** Runs `work`, with the second thread at hand if there are enough pages. */
export async function withSecondThread<Result>(pages: number, work: () => Promise<Result>): Promise<Result> {
  if (pages < PAGES_WORTH_A_THREAD || availableParallelism() < 2) return work();
  thread ??= new Thread();
  users += 1;
  try {
    return await work();
  } finally {
    users -= 1;
    if (users === 0) {
      thread?.close();
      thread = undefined;
    }
  }
}

/** Runs a task on the second thread if it is at hand, or else on this one. */
export async function perform<Input, Output>(task: Task<Input, Output>, input: Input): Promise<Output> {
  if (!thread || thread.hasFailed) return task.run(input);
  // The thread runs the task of the same name, which is this one.
  return (await thread.ask([task.name, input])) as Output;
}
