import { WikiError } from "../../base/errors.ts";
import type { Json } from "../../base/json.ts";
import type { Message } from "../../base/messages.ts";
import type { Account } from "./accounts.ts";

/** A JSON Schema, in the subset that OpenAPI 3.0 shares with draft 7. */
export type JsonSchema = { readonly [keyword: string]: Json };

/** What a token may do. With `propose`, every change becomes a proposal. */
export type TokenScope = "read" | "propose" | "write";

/** What an API token stands for. */
export interface Bearer {
  readonly account: Account;
  readonly scope: TokenScope;
  /** The token's name, which the history shows. */
  readonly label: string;
}

/** JSON in which a property may be undefined, and is then left out. */
export type ApiValue = Json | readonly ApiValue[] | { readonly [key: string]: ApiValue | undefined };

/** What an API route returns. Set `json`, or `body` and a `content-type` header, or neither. */
export interface ApiReply {
  /** The default is 200. */
  readonly status?: number;
  readonly json?: ApiValue;
  readonly body?: Buffer | string;
  readonly headers?: Readonly<Record<string, string>>;
}

/** An error of an API route with a status of its own choice. `members` are added to the RFC 9457 problem. */
export class ApiError extends WikiError {
  constructor(
    readonly status: number,
    reason: Message,
    readonly members: Readonly<Record<string, ApiValue | undefined>> = {},
  ) {
    super(reason.text, reason.values);
    this.cause = reason;
  }
}
