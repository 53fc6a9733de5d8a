import { formatInEnglish, type Message, type MessageValues } from "./messages.ts";

/** What kind of thing went wrong. The web and the command line each turn it into a status. */
export type ErrorKind = "invalid" | "forbidden" | "missing" | "conflict" | "limit" | "unavailable";

/** A failure whose cause a person can act on. It is shown as one sentence, with no stack trace. */
export class WikiError extends Error implements Message {
  constructor(
    readonly text: string,
    readonly values: MessageValues = {},
    readonly kind: ErrorKind = "invalid",
  ) {
    super(formatInEnglish({ text, values }));
  }
}

/** Returns the message of anything that was thrown. */
export function getErrorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Returns an error for use as a value in another message. A `WikiError` stays translatable. */
export function getErrorReason(error: unknown): Message | string {
  return error instanceof WikiError ? error : getErrorMessage(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function getErrorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}
