import { defineSchema, type Wiki } from "hookwiki";

const KEPT_PER_WEBHOOK = 20;

const SCHEMA = defineSchema({
  id: "webhooks-attempts",
  kind: "cache",
  migrations: [
    `CREATE TABLE webhooks_attempts (
      uuid TEXT PRIMARY KEY,
      webhook TEXT NOT NULL,
      type TEXT NOT NULL,
      time INTEGER NOT NULL,
      attempt INTEGER NOT NULL,
      outcome TEXT NOT NULL,
      answer TEXT NOT NULL
    );`,
  ],
});

/** The latest attempt at one delivery. */
export interface Attempt {
  readonly uuid: string;
  readonly type: string;
  readonly time: number;
  readonly attempt: number;
  readonly outcome: "sent" | "deferred" | "dropped";
  /** An HTTP status or an error's code. */
  readonly answer: string;
}

export function recordAttempt(wiki: Wiki, webhook: string, latest: Attempt): void {
  const { uuid, type, time, attempt, outcome, answer } = latest;
  const database = wiki.database(SCHEMA);
  const sql = "INSERT OR REPLACE INTO webhooks_attempts VALUES (?, ?, ?, ?, ?, ?, ?)";
  database.run(sql, uuid, webhook, type, time, attempt, outcome, answer);
  database.run(
    `DELETE FROM webhooks_attempts WHERE rowid IN (
      SELECT rowid FROM webhooks_attempts WHERE webhook = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?
    )`,
    webhook,
    KEPT_PER_WEBHOOK,
  );
}

/** Lists the latest first. */
export function listAttempts(wiki: Wiki, webhook: string): Attempt[] {
  const sql = "SELECT * FROM webhooks_attempts WHERE webhook = ? ORDER BY rowid DESC";
  return wiki.database(SCHEMA).all<Attempt>(sql, webhook);
}
