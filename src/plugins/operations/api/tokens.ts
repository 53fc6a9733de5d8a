import { type Database, defineSchema, type TokenScope, WikiError } from "hookwiki";
import { hashSecret, newSecret } from "hookwiki/util";

/** The prefix differs from that of git's tokens, and lets secret scanners recognise it. */
const PREFIX = "hwa_";
const MAX_TOKENS = 50;
const MAX_LABEL_LENGTH = 60;
const DAY = 24 * 60 * 60 * 1000;
/** A token's last use is recorded at most this often, so that reading the wiki does not write to the disk. */
const USE_PRECISION = 60 * 60 * 1000;

export const SCOPES: readonly TokenScope[] = ["read", "propose", "write"];

/** A new password revokes all tokens, because a thief may have made one with the old password. */
export const TOKEN_TABLES = defineSchema({
  id: "api",
  kind: "durable",
  migrations: [
    `CREATE TABLE api_tokens (
      hash TEXT PRIMARY KEY,
      account TEXT NOT NULL REFERENCES accounts ON DELETE CASCADE,
      label TEXT NOT NULL,
      scope TEXT NOT NULL,
      created INTEGER NOT NULL,
      expires INTEGER,
      used INTEGER,
      UNIQUE (account, label)
    );
    CREATE TRIGGER api_revoke_tokens AFTER UPDATE OF password_changed ON accounts BEGIN
      DELETE FROM api_tokens WHERE account = NEW.name;
    END`,
  ],
});

export interface ApiToken {
  readonly account: string;
  readonly label: string;
  readonly scope: TokenScope;
  readonly created: number;
  readonly expires: number | null;
  readonly used: number | null;
}

export interface NewToken {
  readonly account: string;
  readonly scope: string;
  /** The default is the scope and a number. */
  readonly label?: string | undefined;
  /** Without it, the token does not expire. */
  readonly days?: number | undefined;
}

const COLUMNS = "account, label, scope, created, expires, used";

/** The tokens with which programs use the API. Only their hashes are stored. */
export class ApiTokens {
  constructor(private readonly database: Database) {}

  /** Lists the tokens that have not expired: those of one account, or all. */
  list(account?: string): ApiToken[] {
    this.database.run("DELETE FROM api_tokens WHERE expires <= ?", Date.now());
    const sql = `SELECT ${COLUMNS} FROM api_tokens WHERE account = coalesce(?, account) ORDER BY account, created`;
    return this.database.all(sql, account ?? null);
  }

  /** Creates a token and returns its secret. The secret is not stored, so it cannot be shown again. */
  create({ account, scope, label: typed = "", days }: NewToken): { secret: string; label: string } {
    if (!SCOPES.some((known) => known === scope))
      throw new WikiError("The scope must be read, propose or write.");
    if (days !== undefined && !(days > 0 && days <= 36_500))
      throw new WikiError("The number of days must be between 1 and 36500.");
    const taken = new Set(this.list(account).map(({ label }) => label));
    let label = typed.replace(/[\s\p{Cc}]+/gu, " ").trim();
    for (let number = 1; label === ""; number++)
      if (!taken.has(`${scope} ${number}`)) label = `${scope} ${number}`;
    if (label.length > MAX_LABEL_LENGTH)
      throw new WikiError("Give the token a name of at most {limit} characters.", {
        limit: MAX_LABEL_LENGTH,
      });
    if (taken.has(label))
      throw new WikiError("You already have a token named “{label}”.", { label }, "conflict");
    if (taken.size >= MAX_TOKENS)
      throw new WikiError(
        "An account may have {limit} tokens. Revoke one first.",
        { limit: MAX_TOKENS },
        "limit",
      );
    const [secret, now] = [PREFIX + newSecret(), Date.now()];
    const expires = days === undefined ? null : now + Math.round(days * DAY);
    this.database.run(
      "INSERT INTO api_tokens VALUES (?, ?, ?, ?, ?, ?, NULL)",
      hashSecret(secret),
      account,
      label,
      scope,
      now,
      expires,
    );
    return { secret, label };
  }

  revoke(account: string, label: string): void {
    if (this.database.run("DELETE FROM api_tokens WHERE account = ? AND label = ?", account, label) > 0)
      return;
    throw new WikiError("{account} has no API token named “{label}”.", { account, label }, "missing");
  }

  /** Returns the token that has this secret, if it is valid, and records its use. */
  use(secret: string): ApiToken | undefined {
    const [hash, now] = [hashSecret(secret), Date.now()];
    const token = this.database.get<ApiToken>(`SELECT ${COLUMNS} FROM api_tokens WHERE hash = ?`, hash);
    if (!token || (token.expires !== null && token.expires <= now)) return undefined;
    if (now - (token.used ?? 0) > USE_PRECISION)
      this.database.run("UPDATE api_tokens SET used = ? WHERE hash = ?", now, hash);
    return token;
  }
}
