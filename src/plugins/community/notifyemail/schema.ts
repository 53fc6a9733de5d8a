import { defineSchema } from "hookwiki";

export const SCHEMA = defineSchema({
  id: "notifyemail",
  kind: "durable",
  migrations: [
    `CREATE TABLE notifyemail_subscriptions (
      account TEXT PRIMARY KEY REFERENCES accounts ON DELETE CASCADE,
      pagespec TEXT NOT NULL,
      token TEXT NOT NULL UNIQUE
    );
    CREATE TABLE notifyemail_progress (id INTEGER PRIMARY KEY CHECK (id = 1), revision TEXT NOT NULL);`,
    // AUTOINCREMENT never reuses an id, so an outdated form cannot mark a newer notification as read.
    `ALTER TABLE notifyemail_subscriptions ADD COLUMN delivery TEXT NOT NULL DEFAULT 'immediate';
    CREATE TABLE notifyemail_notifications (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      account TEXT NOT NULL REFERENCES accounts ON DELETE CASCADE,
      page TEXT NOT NULL,
      time INTEGER NOT NULL,
      details TEXT NOT NULL,
      is_read INTEGER NOT NULL DEFAULT 0,
      awaits_email INTEGER NOT NULL
    );
    CREATE INDEX notifyemail_by_account ON notifyemail_notifications (account, is_read);
    CREATE INDEX notifyemail_by_page ON notifyemail_notifications (page);
    CREATE INDEX notifyemail_unsent ON notifyemail_notifications (account, time) WHERE awaits_email;`,
  ],
});
