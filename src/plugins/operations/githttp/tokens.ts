import { type Database, defineSchema, type Wiki, WikiError } from "hookwiki";
import { hashSecret, newSecret } from "hookwiki/util";

/** The prefix distinguishes a token from a password, and lets secret scanners recognise it. */
const PREFIX = "hwt_";
const MAX_TOKENS = 20;
const MAX_LABEL_LENGTH = 60;

/**
 * A new password revokes all tokens, because a thief may have made one with the old password. This is a
 * trigger so that it also works from the command line, and while this plugin is off.
 */
const SCHEMA = defineSchema({
  id: "githttp",
  kind: "durable",
  migrations: [
    `CREATE TABLE githttp_tokens (
      hash TEXT PRIMARY KEY,
      account TEXT NOT NULL REFERENCES accounts ON DELETE CASCADE,
      label TEXT NOT NULL,
      created INTEGER NOT NULL,
      used INTEGER,
      UNIQUE (account, label)
    );
    CREATE TRIGGER githttp_revoke_tokens AFTER UPDATE OF password_changed ON accounts BEGIN
      DELETE FROM githttp_tokens WHERE account = NEW.name;
    END`,
  ],
});

export interface Token {
  readonly label: string;
  readonly created: number;
  readonly used: number | null;
}

export const looksLikeToken = (password: string): boolean => password.startsWith(PREFIX);

/** One account's tokens, which replace its password for git only. Only their hashes are stored. */
export class Tokens {
  readonly #database: Database;

  constructor(
    wiki: Wiki,
    private readonly account: string,
  ) {
    this.#database = wiki.database(SCHEMA);
  }

  list(): Token[] {
    return this.#database.all(
      "SELECT label, created, used FROM githttp_tokens WHERE account = ? ORDER BY created",
      this.account,
    );
  }

  create(typedLabel: string): string {
    const label = typedLabel.replace(/[\s\p{Cc}]+/gu, " ").trim();
    const tokens = this.list();
    if (label === "" || label.length > MAX_LABEL_LENGTH) {
      throw new WikiError("Give the token a name of at most {limit} characters.", {
        limit: MAX_LABEL_LENGTH,
      });
    }
    if (tokens.some((token) => token.label === label)) {
      throw new WikiError("You already have a token named “{label}”.", { label }, "conflict");
    }
    if (tokens.length >= MAX_TOKENS) {
      throw new WikiError(
        "An account may have {limit} tokens. Revoke one first.",
        { limit: MAX_TOKENS },
        "limit",
      );
    }
    const secret = PREFIX + newSecret();
    this.#database.run(
      "INSERT INTO githttp_tokens VALUES (?, ?, ?, ?, NULL)",
      hashSecret(secret),
      this.account,
      label,
      Date.now(),
    );
    return secret;
  }

  revoke(label: string): void {
    const sql = "DELETE FROM githttp_tokens WHERE account = ? AND label = ?";
    if (this.#database.run(sql, this.account, label) > 0) return;
    throw new WikiError("You have no token named “{label}”.", { label }, "missing");
  }

  /** Returns whether the secret is one of the account's tokens, and records its use if so. */
  use(secret: string): boolean {
    const sql = "UPDATE githttp_tokens SET used = ? WHERE hash = ? AND account = ?";
    return this.#database.run(sql, Date.now(), hashSecret(secret), this.account) > 0;
  }
}
