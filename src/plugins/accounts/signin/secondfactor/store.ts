import { randomInt } from "node:crypto";
import { type Database, defineSchema, type Wiki } from "hookwiki";
import { hashSecret } from "hookwiki/util";

export const FACTOR_TABLES = defineSchema({
  id: "secondfactor",
  kind: "durable",
  migrations: [
    `CREATE TABLE secondfactor_apps (
      account TEXT PRIMARY KEY REFERENCES accounts ON DELETE CASCADE,
      secret TEXT NOT NULL,
      last_step INTEGER NOT NULL
    );
    CREATE TABLE secondfactor_passkeys (
      id TEXT PRIMARY KEY,
      account TEXT NOT NULL REFERENCES accounts ON DELETE CASCADE,
      label TEXT NOT NULL,
      public_key TEXT NOT NULL,
      counter INTEGER NOT NULL,
      created INTEGER NOT NULL
    );
    CREATE INDEX secondfactor_passkeys_by_account ON secondfactor_passkeys (account);
    CREATE TABLE secondfactor_recovery_codes (
      account TEXT NOT NULL REFERENCES accounts ON DELETE CASCADE,
      hash TEXT NOT NULL,
      PRIMARY KEY (account, hash)
    )`,
  ],
});

export interface Passkey {
  /** The credential's id, in base64url. */
  readonly id: string;
  readonly label: string;
  /** In base64url. */
  readonly publicKey: string;
  readonly counter: number;
  readonly created: number;
}

const RECOVERY_CODE_COUNT = 10;
/** 32 characters, without those that look like 0 or 1. */
const ALPHABET = "abcdefghijkmnpqrstuvwxyz23456789";

/** Returns four groups of four characters. That is 80 bits, so a fast hash is enough to store it. */
function createRecoveryCode(): string {
  const createGroup = () => Array.from({ length: 4 }, () => ALPHABET[randomInt(ALPHABET.length)]).join("");
  return Array.from({ length: 4 }, createGroup).join("-");
}

const hashRecoveryCode = (code: string): string => hashSecret(code.toLowerCase().replace(/[\s-]/g, ""));

/** One account's authenticator app, passkeys and recovery codes. */
export class Factors {
  constructor(
    private readonly database: Database,
    readonly account: string,
  ) {}

  /** Whether the account has an app or a passkey. Recovery codes alone do not count. */
  get isSet(): boolean {
    return this.getAppSecret() !== undefined || this.listPasskeys().length > 0;
  }

  getAppSecret(): string | undefined {
    const sql = "SELECT secret FROM secondfactor_apps WHERE account = ?";
    return this.database.get<{ secret: string }>(sql, this.account)?.secret;
  }

  /** `step` is the time step of the code that confirmed the app. That code cannot then sign in. */
  setApp(secret: string, step: number): void {
    this.database.run("REPLACE INTO secondfactor_apps VALUES (?, ?, ?)", this.account, secret, step);
  }

  /** Records that the code of this time step was used. Returns false if it, or a later one, already was. */
  useAppStep(step: number): boolean {
    const sql = "UPDATE secondfactor_apps SET last_step = ? WHERE account = ? AND last_step < ?";
    return this.database.run(sql, step, this.account, step) > 0;
  }

  removeApp(): void {
    this.#removeAll("apps");
    if (!this.isSet) this.clear();
  }

  listPasskeys(): Passkey[] {
    const sql = `SELECT id, label, public_key AS publicKey, counter, created FROM secondfactor_passkeys
      WHERE account = ? ORDER BY created`;
    return this.database.all(sql, this.account);
  }

  /** Returns false if an account already has this passkey. */
  addPasskey({ id, label, publicKey, counter }: Omit<Passkey, "created">): boolean {
    const sql = "INSERT OR IGNORE INTO secondfactor_passkeys VALUES (?, ?, ?, ?, ?, ?)";
    return this.database.run(sql, id, this.account, label, publicKey, counter, Date.now()) > 0;
  }

  /** Returns false if the passkey has been removed. */
  setPasskeyCounter(id: string, counter: number): boolean {
    const sql = "UPDATE secondfactor_passkeys SET counter = ? WHERE account = ? AND id = ?";
    return this.database.run(sql, counter, this.account, id) > 0;
  }

  removePasskey(id: string): void {
    this.database.run("DELETE FROM secondfactor_passkeys WHERE account = ? AND id = ?", this.account, id);
    if (!this.isSet) this.clear();
  }

  countRecoveryCodes(): number {
    return this.database.all("SELECT 1 FROM secondfactor_recovery_codes WHERE account = ?", this.account)
      .length;
  }

  /** Replaces the recovery codes, and returns the new ones. Only their hashes are stored. */
  replaceRecoveryCodes(): string[] {
    const codes = Array.from({ length: RECOVERY_CODE_COUNT }, createRecoveryCode);
    const sql = "INSERT INTO secondfactor_recovery_codes VALUES (?, ?)";
    this.database.transaction(() => {
      this.#removeAll("recovery_codes");
      for (const code of codes) this.database.run(sql, this.account, hashRecoveryCode(code));
    });
    return codes;
  }

  /** Returns whether the code is an unused one, and uses it up. */
  useRecoveryCode(code: string): boolean {
    const sql = "DELETE FROM secondfactor_recovery_codes WHERE account = ? AND hash = ?";
    return this.database.run(sql, this.account, hashRecoveryCode(code)) > 0;
  }

  clear(): void {
    this.database.transaction(() => {
      for (const table of ["apps", "passkeys", "recovery_codes"] as const) this.#removeAll(table);
    });
  }

  #removeAll(table: "apps" | "passkeys" | "recovery_codes"): void {
    this.database.run(`DELETE FROM secondfactor_${table} WHERE account = ?`, this.account);
  }
}

/** `name` must be the account's exact name, with the same case. */
export function openFactors(wiki: Wiki, name: string): Factors {
  return new Factors(wiki.database(FACTOR_TABLES), name);
}

/** Returns whether signing in to the account takes a second factor. */
export function hasSecondFactor(wiki: Wiki, name: string): boolean {
  return wiki.site.isEnabled("secondfactor") && openFactors(wiki, name).isSet;
}
