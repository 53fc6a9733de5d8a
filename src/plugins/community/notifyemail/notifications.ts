import type { Database, FileChange, FileVersion, PageName, Revision, Wiki } from "hookwiki";
import type { RenamedPage } from "hookwiki/util";
import { SCHEMA } from "./schema.ts";

/** The most notifications that an account keeps. Older ones are deleted. */
const MAX_KEPT = 500;

/** Something that happened to a page, or in its comments. It is stored as JSON. */
export interface PageEvent {
  readonly kind: FileChange["kind"] | "comment" | "reply" | "mention";
  readonly page: PageName;
  /** The last part of a comment's name. */
  readonly comment?: string | undefined;
  /** Empty if the author is not known. */
  readonly author: string;
  /** The first line of the commit message. */
  readonly summary?: string | undefined;
  readonly revision?: Revision | undefined;
  readonly before?: FileVersion | undefined;
  readonly after?: FileVersion | undefined;
}

export interface Notification extends PageEvent {
  readonly id: number;
  readonly time: number;
  readonly isRead: boolean;
}

interface Row {
  readonly id: number;
  readonly page: PageName;
  readonly time: number;
  readonly details: string;
  readonly is_read: number;
}

function parseRow({ id, page, time, details, is_read }: Row): Notification {
  return { ...JSON.parse(details), id, page, time, isRead: is_read === 1 };
}

/** Each account's notifications. Both the list in the wiki and the emails are made from them. */
export class Notifications {
  readonly #database: Database;

  constructor(wiki: Wiki) {
    this.#database = wiki.database(SCHEMA);
  }

  add(account: string, events: readonly PageEvent[], awaitsEmail: boolean): void {
    for (const { page, ...details } of events.slice(-MAX_KEPT)) {
      this.#database.run(
        "INSERT INTO notifyemail_notifications (account, page, time, details, awaits_email) VALUES (?, ?, ?, ?, ?)",
        account,
        page,
        Date.now(),
        JSON.stringify(details),
        Number(awaitsEmail),
      );
    }
    const old =
      "SELECT id FROM notifyemail_notifications WHERE account = ? ORDER BY id DESC LIMIT -1 OFFSET ?";
    this.#database.run(`DELETE FROM notifyemail_notifications WHERE id IN (${old})`, account, MAX_KEPT);
  }

  /** Returns the account's notifications, newest first. */
  list(account: string): Notification[] {
    const sql = "SELECT * FROM notifyemail_notifications WHERE account = ? ORDER BY id DESC";
    return this.#database.all<Row>(sql, account).map(parseRow);
  }

  countUnread(account: string): number {
    const sql = "SELECT count(*) AS count FROM notifyemail_notifications WHERE account = ? AND is_read = 0";
    return this.#database.get<{ count: number }>(sql, account)?.count ?? 0;
  }

  markRead(account: string, lastId: number): void {
    const sql = "UPDATE notifyemail_notifications SET is_read = 1 WHERE account = ? AND id <= ?";
    this.#database.run(sql, account, lastId);
  }

  listPages(): string[] {
    return this.#database
      .all<Row>("SELECT DISTINCT page FROM notifyemail_notifications")
      .map(({ page }) => page);
  }

  renamePages(renamed: ReadonlyMap<string, RenamedPage>): void {
    if (renamed.size === 0) return;
    // One statement, so that a page which takes another's old name is not renamed twice.
    this.#database.run(
      "UPDATE notifyemail_notifications SET page = names.value FROM json_each(?) AS names WHERE page = names.key",
      JSON.stringify(Object.fromEntries([...renamed].map(([old, { name }]) => [old, name]))),
    );
  }

  /** Returns the accounts that have something to be emailed, each with the time of the oldest such notification. */
  listAwaitingEmail(): { account: string; since: number }[] {
    return this.#database.all(
      "SELECT account, min(time) AS since FROM notifyemail_notifications WHERE awaits_email GROUP BY account",
    );
  }

  /** Returns the account's notifications that are still to be emailed, oldest first. */
  listUnsent(account: string): Notification[] {
    const sql = "SELECT * FROM notifyemail_notifications WHERE account = ? AND awaits_email ORDER BY id";
    return this.#database.all<Row>(sql, account).map(parseRow);
  }

  /** Runs `queueEmail` in the same transaction, so that no email is lost or sent twice. */
  markSent(account: string, queueEmail?: () => void): void {
    this.#database.transaction(() => {
      queueEmail?.();
      this.#database.run(
        "UPDATE notifyemail_notifications SET awaits_email = 0 WHERE account = ? AND awaits_email",
        account,
      );
    });
  }
}
