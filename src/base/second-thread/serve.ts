import { parentPort } from "node:worker_threads";
import { Queue } from "../queue.ts";
import { faultOf, type Reply, type Request, type Task } from "./task.ts";

/** Runs on the second thread: answers each batch of requests, in the order that they came. */
export function serve(tasks: readonly Task[]): void {
  const byName = new Map<string, Task<unknown>>(tasks.map((task) => [task.name, task]));
  const batches = new Queue();

  async function answer([name, input]: Request): Promise<Reply> {
    try {
      const task = byName.get(name);
      if (!task) throw new Error(`the second thread has no task called ${name}`);
      return { output: await task.run(input) };
    } catch (error) {
      return { fault: faultOf(error) };
    }
  }

  parentPort?.on("message", (requests: readonly Request[]) =>
    batches.add(async () => {
      const replies: Reply[] = [];
      for (const request of requests) replies.push(await answer(request));
      parentPort?.postMessage(replies);
    }),
  );
}
