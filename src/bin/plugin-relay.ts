// The thread that runs one external plugin, and passes messages to and from it.
import { spawn } from "node:child_process";
import { workerData } from "node:worker_threads";
import { getErrorMessage } from "../base/errors.ts";
import {
  EVENT_COUNT,
  killGroup,
  PROCESS_ID,
  type RelayData,
  type RelayEvent,
} from "../external/rpc/process.ts";
import { MessageReader } from "../external/rpc/read.ts";

const { file, args, variables, port, shared }: RelayData = workerData;

function report(event: RelayEvent): void {
  port.postMessage(event);
  Atomics.add(shared, EVENT_COUNT, 1);
  Atomics.notify(shared, EVENT_COUNT);
}

function end(reason: string): void {
  report({ kind: "end", reason });
  killGroup(shared);
  child.stdout.destroy();
  port.close();
}

const env = { ...process.env, ...variables };
const child = spawn(file, args, { env, stdio: ["pipe", "pipe", "inherit"], detached: true });
Atomics.store(shared, PROCESS_ID, child.pid ?? 0);

const reader = new MessageReader(report);
child.stdout.setEncoding("utf8").on("data", (piece: string) => {
  try {
    reader.read(piece);
  } catch (error) {
    end(`wrote something that is not XML-RPC: ${getErrorMessage(error)}`);
  }
});
// A write to a program that has ended fails, and "close" tells why.
child.stdin.on("error", () => {});
child.on("error", (error) => end(`could not be run; check its first line (${error.message})`));
// The plugin's child processes would keep the pipe open.
child.on("exit", () => killGroup(shared));
child.on("close", (status, signal) => end(signal ? `was ended by ${signal}` : `ended with status ${status}`));
port.on("message", (text: string | null) => (text === null ? end("was stopped") : child.stdin.write(text)));
