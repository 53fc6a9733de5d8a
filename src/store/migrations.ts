import type { Schema } from "./types.ts";

/** The server's own tables. Times are milliseconds since 1970. Sessions and tickets are stored as hashes. */
export const SERVER_TABLES: Schema = {
  id: "hookwiki",
  kind: "durable",
  migrations: [
    `CREATE TABLE accounts (
      name TEXT PRIMARY KEY,
      folded TEXT NOT NULL UNIQUE,
      email TEXT,
      password TEXT,
      password_changed INTEGER,
      banned INTEGER NOT NULL DEFAULT 0,
      self_registered INTEGER NOT NULL,
      created INTEGER NOT NULL
    );
    CREATE TABLE identities (
      issuer TEXT NOT NULL,
      subject TEXT NOT NULL,
      account TEXT NOT NULL REFERENCES accounts ON DELETE CASCADE,
      PRIMARY KEY (issuer, subject)
    );
    CREATE INDEX identities_by_account ON identities (account);
    CREATE TABLE sessions (
      hash TEXT PRIMARY KEY,
      account TEXT REFERENCES accounts ON DELETE CASCADE,
      data TEXT NOT NULL,
      expires INTEGER NOT NULL
    );
    CREATE INDEX sessions_by_account ON sessions (account);
    CREATE TABLE tickets (
      hash TEXT PRIMARY KEY,
      purpose TEXT NOT NULL,
      subject TEXT NOT NULL,
      expires INTEGER NOT NULL
    );
    CREATE TABLE commits (revision TEXT PRIMARY KEY, user TEXT, via TEXT NOT NULL, time INTEGER NOT NULL);
    CREATE INDEX commits_by_user ON commits (user);
    CREATE TABLE outbox (
      id INTEGER PRIMARY KEY,
      letter TEXT NOT NULL,
      attempts INTEGER NOT NULL DEFAULT 0,
      due INTEGER NOT NULL
    );
    CREATE TABLE secrets (name TEXT PRIMARY KEY, value TEXT NOT NULL);`,
    // Version 1 did not record who gave an address, so all its addresses count as confirmed and keep their mail.
    // An address that was replaced stops signing in, unless the account has no other way to sign in.
    // The new one signs in once it is confirmed.
    `ALTER TABLE accounts ADD COLUMN pending_email TEXT;
    CREATE TEMP TABLE replaced AS
      SELECT subject, account FROM identities JOIN accounts ON name = account
      WHERE issuer = 'emailauth' AND subject IS NOT lower(email);
    UPDATE accounts SET pending_email = email WHERE name IN (SELECT account FROM replaced);
    DELETE FROM replaced WHERE account NOT IN (
      SELECT name FROM accounts WHERE password IS NOT NULL
      UNION SELECT account FROM identities WHERE issuer != 'emailauth'
    );
    DELETE FROM identities WHERE issuer = 'emailauth' AND subject IN (SELECT subject FROM replaced);
    DELETE FROM tickets WHERE purpose = 'emailauth' AND subject IN (SELECT subject FROM replaced);
    DROP TABLE replaced;

    ALTER TABLE outbox RENAME TO old_outbox;
    CREATE TABLE outbox (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      email TEXT NOT NULL,
      account TEXT REFERENCES accounts ON DELETE CASCADE,
      uuid TEXT NOT NULL,
      queued INTEGER NOT NULL,
      attempts INTEGER NOT NULL DEFAULT 0,
      due INTEGER NOT NULL
    );
    INSERT INTO outbox
      SELECT id, letter, (SELECT name FROM accounts WHERE email = letter ->> 'to' ORDER BY banned),
        lower(hex(randomblob(16))), unixepoch() * 1000, attempts, due
      FROM old_outbox;
    DROP TABLE old_outbox;`,
    `ALTER TABLE accounts ADD COLUMN invited INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE identities ADD COLUMN external_groups TEXT NOT NULL DEFAULT '[]';
    CREATE TABLE removed_accounts (folded TEXT PRIMARY KEY);`,
    "ALTER TABLE commits ADD COLUMN token TEXT",
    `ALTER TABLE outbox RENAME COLUMN email TO payload;
    ALTER TABLE outbox ADD COLUMN queue TEXT NOT NULL DEFAULT 'mail';
    CREATE INDEX outbox_by_queue ON outbox (queue, due);`,
  ],
};
