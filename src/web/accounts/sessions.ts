import type { SessionStore } from "@fastify/session";
import type { Session } from "fastify";
import { isDiskFull } from "../../base/disk-full.ts";
import type { Json } from "../../base/json.ts";
import { hashSecret, newSecret } from "../../base/secrets.ts";
import type { Log } from "../../plugin/index.ts";
import type { Database } from "../../store/index.ts";

declare module "fastify" {
  interface Session {
    /** The CSRF token. */
    sid?: string;
    values?: Record<string, Json | undefined>;
  }
}

const DAY_MS = 24 * 60 * 60 * 1000;
/** How long a session lasts when it is not used. */
const LIFETIME_MS = { visitor: DAY_MS, account: 30 * DAY_MS };

type Done = (error?: unknown) => void;

/**
 * Stores @fastify/session's sessions in SQLite. The account is in its own column, not in the session's data.
 * Otherwise a request that is still running could undo a sign-out when it saves its session.
 */
export class StoredSessions implements SessionStore {
  readonly #database: Database;
  readonly #log: Log;
  #isDiskFull = false;

  constructor(database: Database, log: Log) {
    this.#database = database;
    this.#log = log;
  }

  /** Whether the last attempt to store a session failed because the disk is full. */
  get isDiskFull(): boolean {
    return this.#isDiskFull;
  }

  /** Returns the key that signs cookies. The key is stored, so that a restart signs nobody out. */
  getCookieSecret(): string {
    const stored = this.#database.get<{ value: string }>("SELECT value FROM secrets WHERE name = 'cookie'");
    const secret = stored?.value ?? newSecret();
    if (!stored) this.#database.run("INSERT INTO secrets VALUES ('cookie', ?)", secret);
    return secret;
  }

  get(id: string, done: (error: unknown, session?: Session) => void): void {
    let session: Session | undefined;
    this.#runOrLog(() => {
      const sql = "SELECT data FROM sessions WHERE hash = ? AND expires > ?";
      const row = this.#database.get<{ data: string }>(sql, hashSecret(id), Date.now());
      session = row && JSON.parse(row.data);
    });
    done(null, session);
  }

  set(id: string, { sid, values }: Session, done: Done): void {
    const failure = this.#runOrLog(() => {
      this.#database.run(
        "INSERT INTO sessions (hash, data, expires) VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET data = excluded.data",
        hashSecret(id),
        JSON.stringify({ sid, values }),
        Date.now() + LIFETIME_MS.visitor,
      );
    });
    this.#isDiskFull = isDiskFull(failure);
    done();
  }

  destroy(id: string, done: Done): void {
    let failure: unknown;
    try {
      this.#database.run("DELETE FROM sessions WHERE hash = ?", hashSecret(id));
    } catch (error) {
      failure = error;
    }
    done(failure);
  }

  signIn(id: string, account: string): void {
    const sql = "INSERT OR REPLACE INTO sessions VALUES (?, ?, '{}', ?)";
    this.#database.run(sql, hashSecret(id), account, Date.now() + LIFETIME_MS.account);
  }

  /** Returns the name of the session's account, if any, and extends the session's lifetime. */
  findAccountName(id: string): string | undefined {
    const [hash, now] = [hashSecret(id), Date.now()];
    const sql =
      "SELECT account, expires FROM sessions WHERE hash = ? AND expires > ? AND account IS NOT NULL";
    const row = this.#database.get<{ account: string; expires: number }>(sql, hash, now);
    const expires = now + LIFETIME_MS.account;
    if (row && expires - row.expires > DAY_MS) {
      this.#runOrLog(() =>
        this.#database.run("UPDATE sessions SET expires = ? WHERE hash = ?", expires, hash),
      );
    }
    return row?.account;
  }

  removeExpired(): void {
    this.#runOrLog(() => this.#database.run("DELETE FROM sessions WHERE expires <= ?", Date.now()));
  }

  /**
   * Runs `work`, and logs and returns its error. A thrown error would replace the reply, and on a full disk
   * that reply contains the author's unsaved text.
   */
  #runOrLog(work: () => void): unknown {
    try {
      work();
      return undefined;
    } catch (error) {
      this.#log.error("session.failed", error);
      return error;
    }
  }
}
