import type { Json } from "../../base/json.ts";
import type { Html } from "../../markup/html.ts";
import type { OutputPath, PageName, Revision, SourcePath } from "../../names/index.ts";
import type { History, Rcs, Remote, SyncResult } from "../../rcs/rcs.ts";
import type { Settings } from "../../setup/setting.ts";
import type { Page } from "../page.ts";
import type { Site } from "../site.ts";
import type { Account, Accounts, Tickets } from "./accounts.ts";
import type { Actor, Change } from "./changes.ts";
import type { DeliveryQueue } from "./queues.ts";
import type { Database, Schema } from "./storage.ts";

/** The server's log, with one line of JSON for each event. Never log a secret. */
export interface Log {
  info(event: string, details?: Readonly<Record<string, Json | undefined>>): void;
  warn(event: string, details?: Readonly<Record<string, Json | undefined>>): void;
  error(event: string, error: unknown): void;
}

/** Allows each key `max` uses in `minutes` minutes. */
export interface RateLimit {
  readonly id: string;
  readonly max: number;
  readonly minutes: number;
}

/** The content and recipient of an `Email`. */
export interface Letter {
  readonly to: string;
  readonly subject: string;
  readonly text: string;
  readonly headers?: Readonly<Record<string, string>>;
}

export interface Email extends Letter {
  /** The name of the recipient's account. The default is an account whose address is `to`, if there is one. */
  readonly account?: string | undefined;
  /**
   * Set to true for an email that confirms `to`, which then need not be confirmed yet. Rate-limit such emails.
   */
  readonly isConfirmation?: boolean;
}

export interface Mail {
  /**
   * Queues the email and returns at once. It is tried again until it is sent, across restarts.
   * An account's email is dropped if by then the account is banned or removed, or `to` is not its confirmed address.
   */
  send(email: Email): void;
  /** Sends the email without the queue, and throws the mail server's reason if it fails. It checks no account. */
  sendNow(letter: Letter): Promise<void>;
}

/** Who made a commit, as the server established it, whatever the author line claims. */
export interface CommitRecord {
  readonly revision: Revision;
  /** The account's name, or undefined for an anonymous visitor. */
  readonly user: string | undefined;
  readonly via: Actor["via"];
  /** The label of the API token that made the commit, if one did. */
  readonly token?: string | undefined;
  readonly time: number;
}

export interface CommitRecords {
  /** Returns undefined for a commit that came by a trusted push. */
  get(revision: Revision): CommitRecord | undefined;
  /** Returns the user's commits, newest first. */
  by(user: string): CommitRecord[];
}

/** An attachment that is not saved yet, for a preview. */
export interface PreviewFile {
  readonly path: SourcePath;
  /** A digest of the content. */
  readonly id: string;
  readonly size: number;
  /** Where the person who sees the preview can fetch the file, as `actionUrl` returns it. */
  readonly url: string;
  read(): Promise<Buffer>;
}

/** The members of `Wiki` that do not refer to plugins. */
export interface WikiServices {
  /** The site as last published. */
  readonly site: Site;
  /** The revision that `site` shows. Use it as the base of a change to text that was read from `site`. */
  readonly revision: Revision | undefined;
  readonly settings: Settings;
  readonly history: History & Pick<Rcs, "prepEdit" | "prepRevert">;
  /** The folder that the site is published to, for reading. Call `refreshOutput` before reading a file. */
  readonly outputFolder: string;
  /** Waits until this file in `outputFolder` is up to date, or is gone. It does not wait for other files. */
  refreshOutput(path: OutputPath): Promise<void>;
  /** Returns the `affected` list that the next `published` hook would get now. Its pages may be pending. */
  listAffectedPages(): PageName[];

  /**
   * Merges the change, checks access, commits and publishes. Returns the new revision, or undefined if nothing
   * changed. Throws a `ConflictError`, a `Refusal` or `SignInNeeded`. If the change must wait for review, it throws
   * `ChangeProposed`, and an action that lets that error pass leads the author to the proposal.
   */
  submit(change: Change): Promise<Revision | undefined>;
  /**
   * Works like `submit`, but returns once the change's own pages are written, and leaves the other affected pages
   * to the background. Use it when someone is waiting. The server never sends a page that is out of date.
   */
  save(change: Change): Promise<Revision | undefined>;
  /** Throws the errors that `submit` would throw, but commits nothing. */
  check(change: Change): Promise<void>;
  /** Throws if the actor may not write this file, whatever its content. Call it before showing a form. */
  checkEdit(actor: Actor, path: SourcePath, intent?: string): Promise<void>;
  /** Brings the site up to date with the repository. */
  publish(): Promise<void>;
  /** Exchanges commits with another repository, and publishes those that were received. */
  sync(remote: Remote): Promise<SyncResult>;
  readonly commits: CommitRecords;

  /** Returns the body that the page would have, with URLs that are correct at the endpoint. */
  preview(draft: {
    readonly path: SourcePath;
    readonly content: string;
    /** Attachments that would be saved with the page. */
    readonly files?: readonly PreviewFile[];
  }): Promise<Html>;
  /** Returns a page's published body, with URLs that are correct at the endpoint. */
  readBody(name: PageName): Promise<Html>;
  /** Returns a `Page` for making links, rendering text and filling views in a reply. */
  dynamicPage(name?: PageName): Page;
  /** Returns the URL of a page or attachment, starting with `/`. The default is the front page. */
  pageUrl(name?: PageName): string;
  /** Returns the endpoint's URL with a query, starting with `/`. */
  actionUrl(query?: Readonly<Record<string, string>>): string;
  /** Turns a result of `pageUrl` or `actionUrl` into a full URL, as an email needs. */
  absoluteUrl(url: string): string;

  readonly accounts: Accounts;
  readonly tickets: Tickets;
  /** Returns whether an administrator or the `banned_users` setting bans the actor. */
  isBanned(actor: Actor): boolean;
  /**
   * Runs `check`, which verifies a password or token. A result of undefined counts towards the rate limits on
   * the name and the IP address.
   */
  attemptSignIn(
    who: { readonly name: string; readonly ip: string },
    check: () => Promise<Account | undefined>,
  ): Promise<Account | undefined>;
  /** Counts one use by `key`, such as an IP address or a name, and throws if the rate limit is exceeded. */
  throttle(limit: RateLimit, key: string): void;

  /** Returns the database for the schema, and creates or migrates its tables on first use. */
  database(schema: Schema): Database;
  /** Returns the durable queue of this name, which should start with the plugin's id. */
  deliveryQueue(name: string): DeliveryQueue;
  /** Sends email. It is undefined if email is not set up. */
  readonly mail: Mail | undefined;
  readonly log: Log;
}
