import { AsyncLocalStorage } from "node:async_hooks";
import { getErrorMessage } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { CircuitBreaker } from "./circuit-breaker.ts";
import { type PluginCommand, PluginProcess, type RelayEvent } from "./process.ts";
import type { RpcMessage, RpcValue } from "./values.ts";

export interface RpcRequest {
  readonly method: string;
  readonly params: readonly RpcValue[];
  readonly timeoutSeconds: number;
  /** Whether the plugin may catch an error from `serve` and go on. Otherwise the request fails with that error. */
  readonly canCatch: boolean;
  /** Answers the calls that the plugin makes during this request. */
  serve(method: string, params: readonly RpcValue[]): RpcValue | Promise<RpcValue>;
}

type Outcome = { readonly value: RpcValue } | { readonly error: unknown };

interface Exchange {
  readonly request: RpcRequest;
  readonly kind: "startup" | "blocking" | "ordinary";
  /** The exchange whose `serve` made this request. */
  readonly parent?: Exchange | undefined;
  finish(outcome: Outcome): void;
  /** The time that the plugin has left. Time spent answering the plugin's calls does not count. */
  remainingMilliseconds: number;
  /** True while the plugin waits for `answer`. */
  isServing?: boolean;
  answer?: RpcMessage | undefined;
  failure?: { readonly error: unknown };
}

const toCallKey = ({ method, params }: RpcRequest): unknown => [method, params];

/**
 * Sends requests to one program, one at a time. A request that is made while answering a call from the program
 * is nested in the current request. A program that fails is killed, and the next request restarts it.
 */
export class RpcConnection {
  /** The requests that are sent first after each restart. */
  startupRequests: readonly RpcRequest[] = [];
  #process: PluginProcess | undefined;
  #pendingStartup: Exchange[] = [];
  readonly #waiting: Exchange[] = [];
  /** The exchanges in progress, innermost last. */
  readonly #open: Exchange[] = [];
  readonly #serving = new AsyncLocalStorage<Exchange>();
  readonly #breaker = new CircuitBreaker();
  #timer: NodeJS.Timeout | undefined;
  #deadline = 0;

  constructor(
    private readonly command: PluginCommand,
    /** Called when the program fails while no request is in progress. */
    private readonly onIdleFailure: (error: Error) => void,
  ) {}

  call(request: RpcRequest): Promise<RpcValue> {
    return new Promise((resolve, reject) => {
      const finish = (outcome: Outcome) =>
        "error" in outcome ? reject(outcome.error) : resolve(outcome.value);
      this.#waiting.push({
        ...createExchange(request, "ordinary", finish),
        parent: this.#serving.getStore(),
      });
      this.#advance();
    });
  }

  /** Blocks the thread until the program has answered. */
  callSync(request: RpcRequest): RpcValue {
    const outcomes: Outcome[] = [];
    this.#waiting.unshift(createExchange(request, "blocking", (outcome) => outcomes.push(outcome)));
    this.#advance();
    while (!outcomes[0]) this.#pollOrTimeOut(this.#deadline - performance.now());
    if ("error" in outcomes[0]) throw outcomes[0].error;
    return outcomes[0].value;
  }

  stop(): void {
    this.#process?.stop();
    this.#process = undefined;
    clearTimeout(this.#timer);
  }

  stopIfIdle(): void {
    if (this.#open.length === 0) this.stop();
  }

  /** Sends the next answer or request, if the program is waiting for one. */
  #advance(): void {
    for (let top = this.#open.at(-1); !top || top.isServing; top = this.#open.at(-1)) {
      if (top?.answer) {
        this.#send(top, top.answer);
        return;
      }
      const next = this.#takeNext(top);
      if (!next) return;
      const refusal = this.#findRefusal(next);
      if (refusal) {
        next.finish({ error: new Error(refusal) });
      } else {
        this.#open.push(next);
        this.#send(next, { kind: "call", method: next.request.method, params: next.request.params });
      }
    }
  }

  #takeNext(top: Exchange | undefined): Exchange | undefined {
    const index = this.#waiting.findIndex(
      ({ kind, parent }) => !top || kind === "blocking" || parent === top,
    );
    if (index < 0) return undefined;
    if (!this.#process) this.#start();
    return (top ? undefined : this.#pendingStartup.shift()) ?? this.#waiting.splice(index, 1)[0];
  }

  #findRefusal({ kind, request }: Exchange): string | undefined {
    if (this.#open.length >= LIMITS.nesting) return "it calls itself without end";
    const isRefused = kind !== "startup" && this.#breaker.shouldRefuse(toCallKey(request));
    return isRefused ? "it has hung repeatedly, and is not asked again for a few minutes" : undefined;
  }

  #start(): void {
    this.#process = new PluginProcess(this.command, (event) => this.#receive(event));
    this.#pendingStartup = this.startupRequests.map((request) =>
      createExchange(request, "startup", (outcome) => {
        if (!("error" in outcome)) return;
        this.stop();
        // Fail the request that caused the restart. Otherwise it would cause another restart.
        this.#waiting.shift()?.finish(outcome);
      }),
    );
  }

  #send(exchange: Exchange, message: RpcMessage): void {
    Object.assign(exchange, { isServing: false, answer: undefined });
    this.#deadline = performance.now() + exchange.remainingMilliseconds;
    // The answer may have arrived while this thread was busy, so poll once before timing out.
    this.#timer = setTimeout(() => this.#pollOrTimeOut(0), exchange.remainingMilliseconds);
    this.#process?.send(message);
  }

  #pollOrTimeOut(milliseconds: number): void {
    if (!this.#process?.poll(milliseconds)) this.#timeOut();
  }

  #timeOut(): void {
    const request = this.#open.at(-1)?.request;
    if (request) this.#breaker.recordTimeout(toCallKey(request));
    this.#fail(`did not answer within ${request?.timeoutSeconds} seconds (see external_timeout)`);
  }

  #receive(event: RelayEvent): void {
    const top = this.#open.at(-1);
    clearTimeout(this.#timer);
    if (event.kind === "end") this.#fail(event.reason);
    else if (!top || top.isServing) this.#fail("wrote when it was not its turn");
    else if (event.kind === "fault") this.#finish(top, { error: new Error(event.reason) });
    else if (event.kind === "response") this.#finish(top, event);
    else if (performance.now() > this.#deadline) this.#timeOut();
    else this.#serve(top, event.method, event.params);
  }

  #finish(exchange: Exchange, outcome: Outcome): void {
    this.#open.pop();
    if (exchange.kind !== "startup") this.#breaker.recordAnswer();
    exchange.finish(findUncaughtFailure(exchange, outcome) ?? outcome);
    this.#advance();
  }

  #serve(exchange: Exchange, method: string, params: readonly RpcValue[]): void {
    exchange.remainingMilliseconds = this.#deadline - performance.now();
    exchange.isServing = true;
    const answer = (message: RpcMessage): void => {
      exchange.answer = message;
      this.#advance();
    };
    const respond = (value: RpcValue): void => answer({ kind: "response", value });
    const refuse = (error: unknown): void => {
      if (!exchange.failure || exchange.request.canCatch) exchange.failure = { error };
      // The plugin's `error` call gets no fault as its answer, because some libraries would then call `error` again.
      if (method === "error") respond(null);
      else answer({ kind: "fault", reason: getErrorMessage(error) });
    };
    try {
      const value = this.#serving.run(exchange, () => exchange.request.serve(method, params));
      if (!(value instanceof Promise)) respond(value);
      else if (exchange.kind === "ordinary") value.then(respond, refuse);
      else {
        value.catch(() => {});
        refuse(new Error(`${method} cannot be called from an injected function`));
      }
    } catch (error) {
      refuse(error);
    }
    // A promise cannot resolve while this thread is blocked, so send any blocking request now.
    this.#advance();
  }

  #fail(reason: string): void {
    const error = new Error(`the program ${reason}`);
    this.stop();
    if (this.#open.length === 0) this.onIdleFailure(error);
    for (const exchange of this.#open.splice(0).reverse()) exchange.finish(exchange.failure ?? { error });
    this.#advance();
  }
}

/** An uncaught error from `serve` comes back from the plugin as text. The original error has more detail. */
function findUncaughtFailure({ request, failure }: Exchange, outcome: Outcome): Outcome | undefined {
  if (!failure || !request.canCatch) return failure;
  const isSame = "error" in outcome && getErrorMessage(outcome.error) === getErrorMessage(failure.error);
  return isSame ? failure : undefined;
}

function createExchange(request: RpcRequest, kind: Exchange["kind"], finish: Exchange["finish"]): Exchange {
  return { request, kind, finish, remainingMilliseconds: request.timeoutSeconds * 1000 };
}
