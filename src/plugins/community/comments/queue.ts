import { type Database, defineSchema, pageName, type Wiki, WikiError } from "hookwiki";
import type { CommentInput } from "./input.ts";

const MAX_QUEUED = 5000;

const SCHEMA = defineSchema({
  id: "comments",
  kind: "durable",
  migrations: [
    // AUTOINCREMENT never reuses an id, so a moderator's outdated form cannot refer to a newer comment.
    `CREATE TABLE comments_held (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      page TEXT NOT NULL,
      format TEXT NOT NULL,
      account TEXT REFERENCES accounts ON DELETE CASCADE,
      claimedauthor TEXT,
      url TEXT,
      subject TEXT NOT NULL,
      time INTEGER NOT NULL,
      text TEXT NOT NULL,
      reason TEXT NOT NULL
    )`,
    `ALTER TABLE comments_held ADD COLUMN reply_to TEXT;
    ALTER TABLE comments_held ADD COLUMN replaces TEXT;`,
  ],
});

export interface QueuedComment extends CommentInput {
  readonly id: number;
  readonly reason: string;
}

type Row = Omit<QueuedComment, "username" | "claimedauthor" | "url" | "replyTo" | "replaces"> &
  Readonly<Record<"account" | "claimedauthor" | "url" | "reply_to" | "replaces", string | null>>;

function parseRow({ account, claimedauthor, url, reply_to, replaces, ...row }: Row): QueuedComment {
  return {
    ...row,
    page: pageName(row.page, { dotFiles: true }),
    username: account ?? undefined,
    claimedauthor: claimedauthor ?? undefined,
    url: url ?? undefined,
    replyTo: reply_to ?? undefined,
    replaces: replaces ?? undefined,
  };
}

/** The comments that wait for a moderator. They are never in the repository. */
export class ModerationQueue {
  readonly #database: Database;

  constructor(wiki: Wiki) {
    this.#database = wiki.database(SCHEMA);
  }

  get count(): number {
    return this.#database.get<{ count: number }>("SELECT count(*) AS count FROM comments_held")?.count ?? 0;
  }

  /** A comment that is submitted twice is stored once, and only the latest edit of a comment is kept. */
  add(input: CommentInput, reason: string): void {
    const { page, format, username, claimedauthor, url, subject, time, text, replyTo, replaces } = input;
    const values = [page, format, username, claimedauthor, url, subject, text, replyTo, replaces].map(
      (value) => value ?? null,
    );
    const columns = "page, format, account, claimedauthor, url, subject, text, reply_to, replaces";
    const marks = values.map(() => "?").join(", ");
    const same = `SELECT id FROM comments_held WHERE (${columns}) IS (${marks})`;
    if (this.#database.get(same, ...values)) return;
    if (this.count >= MAX_QUEUED) {
      const most = { limit: MAX_QUEUED };
      throw new WikiError("{limit} comments are waiting for a moderator. Try again later.", most, "limit");
    }
    const insert = `INSERT INTO comments_held (${columns}, time, reason) VALUES (${marks}, ?, ?)`;
    this.removeEditsOf(input);
    this.#database.run(insert, ...values, time, reason);
  }

  listOldest(limit: number, skip: number): QueuedComment[] {
    const sql = "SELECT * FROM comments_held ORDER BY id LIMIT ? OFFSET ?";
    return this.#database.all<Row>(sql, limit, skip).map(parseRow);
  }

  get(id: number): QueuedComment | undefined {
    const row = this.#database.get<Row>("SELECT * FROM comments_held WHERE id = ?", id);
    return row && parseRow(row);
  }

  remove(id: number): void {
    this.#database.run("DELETE FROM comments_held WHERE id = ?", id);
  }

  /** Drops the queued edits of the comment that the input replaces, if it replaces one. */
  removeEditsOf({ page, replaces }: CommentInput): void {
    if (replaces)
      this.#database.run("DELETE FROM comments_held WHERE page = ? AND replaces = ?", page, replaces);
  }

  countBy(account: string): number {
    return this.#database.all("SELECT id FROM comments_held WHERE account = ?", account).length;
  }

  removeBy(account: string): void {
    this.#database.run("DELETE FROM comments_held WHERE account = ?", account);
  }
}
