import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { installedPath } from "../../base/installation.ts";
import { signalGroup } from "../../base/processes.ts";
import type { RpcMessage } from "./values.ts";
import { writeMessage } from "./write.ts";

export interface PluginCommand {
  readonly file: string;
  readonly args: readonly string[];
  /** Environment variables to add to those of this process. */
  readonly variables: Readonly<Record<string, string>>;
}

export interface RelayData extends PluginCommand {
  /** Sends the relay thread text for the program, or null to kill the program. Receives each `RelayEvent`. */
  readonly port: MessagePort;
  readonly shared: Int32Array;
}

/** Indexes into `shared`. */
export const EVENT_COUNT = 0;
export const PROCESS_ID = 1;

export type RelayEvent = RpcMessage | { readonly kind: "end"; readonly reason: string };

/** Kills the program and every process that it started. */
export function killGroup(shared: Int32Array): void {
  signalGroup(Atomics.exchange(shared, PROCESS_ID, 0), "SIGKILL");
}

const running = new Set<PluginProcess>();
process.on("exit", () => {
  for (const child of running) child.stop();
});

/**
 * A plugin's child process. A relay thread reads and writes its pipes, so that the main thread can block on an
 * answer, as a replacement for a synchronous function must. The process does not keep hookwiki from exiting.
 */
export class PluginProcess {
  readonly #port: MessagePort;
  readonly #shared = new Int32Array(new SharedArrayBuffer(8));

  constructor(
    command: PluginCommand,
    private readonly onEvent: (event: RelayEvent) => void,
  ) {
    const { port1, port2 } = new MessageChannel();
    const workerData: RelayData = { ...command, port: port2, shared: this.#shared };
    new Worker(installedPath("dist", "plugin-relay.js"), { workerData, transferList: [port2], execArgv: [] })
      .on("error", (error) => this.#deliver({ kind: "end", reason: `could not be run: ${error.message}` }))
      .unref();
    this.#port = port1.on("message", (event) => this.#deliver(event));
    this.#port.unref();
    running.add(this);
  }

  send(message: RpcMessage): void {
    this.#port.postMessage(writeMessage(message));
  }

  /** Blocks until the next event and delivers it. Returns false if no event arrived in time. */
  poll(milliseconds: number): boolean {
    const deadline = performance.now() + milliseconds;
    for (;;) {
      const seen = Atomics.load(this.#shared, EVENT_COUNT);
      const received = receiveMessageOnPort(this.#port);
      if (received) this.#deliver(received.message);
      if (received || performance.now() >= deadline) return received !== undefined;
      Atomics.wait(this.#shared, EVENT_COUNT, seen, deadline - performance.now());
    }
  }

  stop(): void {
    running.delete(this);
    killGroup(this.#shared);
    this.#port.postMessage(null);
  }

  #deliver(event: RelayEvent): void {
    if (running.has(this)) this.onEvent(event);
  }
}
