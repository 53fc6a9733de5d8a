import type { Schema } from "./schema.ts";

/** The server's own tables. Times are in milliseconds since 1970; sessions and tickets are kept by hash. */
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
  ],
};
