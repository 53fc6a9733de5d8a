import { once } from "node:events";
import { Worker } from "node:worker_threads";

const PROGRAM = `
const { parentPort, workerData: url } = require("node:worker_threads");
const { setTimeout: sleep } = require("node:timers/promises");
let isAsked = false;
parentPort.on("message", () => (isAsked = true));
const read = async () => (await fetch(url)).arrayBuffer();
// The first request loads the HTTP client, so it is not timed.
read().then(async () => {
  for (let longest = 0; ; await sleep(20)) {
    const start = performance.now();
    await read();
    longest = Math.max(longest, performance.now() - start);
    if (!isAsked) continue;
    parentPort.postMessage(longest);
    [longest, isAsked] = [0, false];
  }
});`;

/**
 * Reads `url` again and again. It has a thread of its own, because encoding a large form blocks the benchmark's
 * thread, and that is no wait for the server.
 */
export function startReader(url) {
  const thread = new Worker(PROGRAM, { eval: true, workerData: url });
  return {
    /** Returns the longest read since the last call. */
    async takeLongest() {
      thread.postMessage("report");
      return (await once(thread, "message"))[0];
    },
    stop: () => thread.terminate(),
  };
}
