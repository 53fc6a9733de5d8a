import { type FaultKind, messageOf, WikiError } from "../errors.ts";
import type { MessageValues } from "../messages.ts";

/** Work that needs nothing but its input, and so can be done on either thread. Both ends must be plain data. */
export interface Task<Input = never, Output = unknown> {
  readonly name: string;
  run(input: Input): Output | Promise<Output>;
}

export type Request = readonly [task: string, input: unknown];

interface Fault {
  readonly text: string;
  readonly values: MessageValues;
  /** Only a `WikiError` has one. */
  readonly kind?: FaultKind;
}

export type Reply = { readonly output: unknown } | { readonly fault: Fault };

/** An error loses its class on the way from one thread to another. */
export function faultOf(error: unknown): Fault {
  if (!(error instanceof WikiError)) return { text: messageOf(error), values: {} };
  return { text: error.text, values: error.values, kind: error.kind };
}

export function errorOf({ text, values, kind }: Fault): Error {
  return kind ? new WikiError(text, values, kind) : new Error(text);
}
