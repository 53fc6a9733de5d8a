import { type ErrorKind, getErrorMessage, WikiError } from "../errors.ts";
import type { MessageValues } from "../messages.ts";

/** Work that needs nothing but its input, and so can be done by a worker. Input and output must be plain data. */
export interface Task<Input = never, Output = unknown> {
  readonly name: string;
  /** Replaces `LIMITS.workerSeconds`. */
  readonly seconds?: number;
  /** Whether the calls must run one at a time, in the order that they were made. */
  readonly isOrdered?: boolean;
  /** Whether results are never cached. Set it if the input is binary, or is unlikely to come again. */
  readonly skipsCache?: boolean;
  /** The most work that the input can cause, in characters of Markdown. It decides where the task runs. */
  cost(input: Input): number;
  /** Returns the function that does the work. Loading does not count against the time limit. */
  load(): Promise<(input: Input) => Output>;
}

export type TaskRequest = readonly [task: string, input: unknown];

interface SerializedError {
  readonly text: string;
  readonly values: MessageValues;
  /** Only a `WikiError` has a kind. */
  readonly kind?: ErrorKind;
}

export type TaskReply =
  | { readonly output: unknown }
  /** A task that was interrupted may have left a library's state broken, so its worker is replaced. */
  | { readonly error: SerializedError; readonly wasInterrupted: boolean };

/** Converts an error to plain data, because a message from a worker cannot carry the error's class. */
export function serializeError(error: unknown): SerializedError {
  if (!(error instanceof WikiError)) return { text: getErrorMessage(error), values: {} };
  return { text: error.text, values: error.values, kind: error.kind };
}

export function deserializeError({ text, values, kind }: SerializedError): Error {
  return kind ? new WikiError(text, values, kind) : new Error(text);
}
