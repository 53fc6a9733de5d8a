import { EMAIL_ISSUER, emailIdentity, requireEmailAddress } from "../../base/email.ts";
import { WikiError } from "../../base/errors.ts";
import { foldUser } from "../../changes/authors.ts";
import { toPrintable } from "../../names/index.ts";
import {
  type Account,
  type Accounts,
  CORE,
  type Identity,
  type NewAccount,
  type Settings,
} from "../../plugin/index.ts";
import { findGroups } from "../../plugin/web/groups.ts";
import { SERVER } from "../../plugin/web/settings.ts";
import type { Database } from "../../store/index.ts";
import { mentionsName, requireValidName, suggestName } from "./names.ts";
import {
  DEFAULT_COST,
  hashPassword,
  isCurrentHash,
  matchesHash,
  type PasswordCost,
  requireValidPassword,
} from "./passwords.ts";

interface Row {
  readonly name: string;
  readonly email: string | null;
  readonly pending_email: string | null;
  readonly password: string | null;
  readonly banned: number;
  readonly self_registered: number;
  readonly invited: number;
  readonly created: number;
}

/** A new account, with the extra data that an import from another wiki can provide. */
export interface ImportedAccount extends NewAccount {
  readonly passwordHash?: string | undefined;
  readonly created?: number | undefined;
}

export class StoredAccounts implements Accounts {
  readonly #database: Database;
  readonly #getSettings: () => Settings;
  readonly #cost: PasswordCost;

  constructor(database: Database, getSettings: () => Settings, cost = DEFAULT_COST) {
    this.#database = database;
    this.#getSettings = getSettings;
    this.#cost = cost;
  }

  get(name: string): Account | undefined {
    const row = this.#findRow(name);
    return row && this.#toAccount(row);
  }

  /** Returns the account, and throws if there is none. */
  getOrThrow(name: string): Account {
    const account = this.get(name);
    if (account) return account;
    throw new WikiError("There is no account “{name}”.", { name: toPrintable(name) }, "missing");
  }

  list(): Account[] {
    return this.#database
      .all<Row>("SELECT * FROM accounts ORDER BY folded")
      .map((row) => this.#toAccount(row));
  }

  async create(account: ImportedAccount): Promise<Account> {
    const { email, password, identity, isSelfRegistered } = account;
    const name = account.name.normalize();
    requireValidName(name);
    if (email) requireEmailAddress(email);
    if (password !== undefined) requireValidPassword(password);
    const hash = password === undefined ? account.passwordHash : await hashPassword(password, this.#cost);
    return this.#database.transaction(() => {
      if (this.#findRow(name) || (isSelfRegistered && this.#isReserved(name))) {
        throw new WikiError("The name “{name}” is taken.", { name }, "conflict");
      }
      this.#database.run(
        "INSERT INTO accounts (name, folded, email, password, self_registered, created) VALUES (?, ?, ?, ?, ?, ?)",
        name,
        foldUser(name),
        email || null,
        hash ?? null,
        Number(isSelfRegistered),
        account.created ?? Date.now(),
      );
      if (identity) this.addIdentity(name, identity);
      return this.getOrThrow(name);
    });
  }

  freeName(preferred: string): string {
    const stem = suggestName(preferred);
    for (let number = 1; ; number++) {
      const name = number === 1 ? stem : `${stem}${number}`;
      if (!this.#findRow(name) && !this.#isReserved(name)) return name;
    }
  }

  remove(name: string): void {
    this.#database.transaction(() => {
      this.#update(name, "DELETE FROM accounts WHERE name = ?");
      this.#database.run("INSERT OR IGNORE INTO removed_accounts VALUES (?)", foldUser(name));
    });
  }

  withIdentity({ issuer, subject }: Identity): Account | undefined {
    const sql =
      "SELECT accounts.* FROM identities JOIN accounts ON name = account WHERE issuer = ? AND subject = ?";
    const row = this.#database.get<Row>(sql, issuer, subject);
    return row && this.#toAccount(row);
  }

  identities(name: string): Identity[] {
    const sql = "SELECT issuer, subject FROM identities JOIN accounts ON name = account WHERE folded = ?";
    return this.#database.all<Identity>(sql, foldUser(name));
  }

  addIdentity(name: string, identity: Identity): void {
    const account = this.getOrThrow(name).name;
    const owner = this.withIdentity(identity)?.name;
    if (owner === account) return;
    if (owner) throw new WikiError("That way to sign in belongs to another account.", {}, "conflict");
    this.#database.run(
      "INSERT INTO identities (issuer, subject, account) VALUES (?, ?, ?)",
      identity.issuer,
      identity.subject,
      account,
    );
  }

  removeIdentity(name: string, { issuer, subject }: Identity): void {
    this.#update(
      name,
      "DELETE FROM identities WHERE (issuer, subject, account) = (?, ?, ?)",
      issuer,
      subject,
    );
  }

  async withPassword(name: string, password: string): Promise<Account | undefined> {
    const stored = this.#findRow(name)?.password ?? "";
    // A hash is also computed if the stored hash is missing or outdated, so that the response time does not
    // reveal that. If the password is right, the new hash replaces the outdated one.
    const [isRight, upgraded] = await Promise.all([
      matchesHash(password, stored),
      isCurrentHash(stored, this.#cost) || password === "" ? stored : hashPassword(password, this.#cost),
    ]);
    // The password may have been changed while it was being checked.
    const row = this.#findRow(name);
    if (!isRight || row?.password !== stored) return undefined;
    if (upgraded !== stored)
      this.#database.run("UPDATE accounts SET password = ? WHERE name = ?", upgraded, row.name);
    return this.#toAccount(row);
  }

  async setPassword(name: string, password: string): Promise<void> {
    requireValidPassword(password);
    const hash = await hashPassword(password, this.#cost);
    this.#database.transaction(() => {
      this.#update(name, "UPDATE accounts SET password = ? WHERE name = ?", hash);
      this.revokeAccess(name);
    });
  }

  endSessions(name: string): void {
    this.#update(name, "DELETE FROM sessions WHERE account = ?");
  }

  revokeAccess(name: string): void {
    this.#database.transaction(() => {
      // Plugins' token tables have SQL triggers that fire when this column changes.
      this.#update(name, "UPDATE accounts SET password_changed = ? WHERE name = ?", Date.now());
      this.endSessions(name);
    });
  }

  setEmail(name: string, email: string | undefined): void {
    if (email) requireEmailAddress(email);
    this.#database.transaction(() => {
      this.#update(name, "UPDATE accounts SET email = ?, pending_email = NULL WHERE name = ?", email || null);
      const sql = "DELETE FROM identities WHERE issuer = ? AND account = ?";
      const signedInByEmail = this.#database.run(sql, EMAIL_ISSUER, this.getOrThrow(name).name) > 0;
      if (signedInByEmail && email && !this.withIdentity(emailIdentity(email))) {
        this.addIdentity(name, emailIdentity(email));
      }
    });
  }

  setPendingEmail(name: string, email: string | undefined): void {
    if (email) requireEmailAddress(email);
    this.#update(name, "UPDATE accounts SET pending_email = ? WHERE name = ?", email || null);
  }

  setBanned(name: string, isBanned: boolean): void {
    this.#update(name, "UPDATE accounts SET banned = ? WHERE name = ?", Number(isBanned));
  }

  markInvited(name: string): void {
    this.#database.run("UPDATE accounts SET invited = 1 WHERE folded = ?", foldUser(name));
  }

  setExternalGroups({ issuer, subject }: Identity, groups: readonly string[]): void {
    // A proxy reports the groups with every request, so nothing is written unless they differ.
    const sql =
      "UPDATE identities SET external_groups = ? WHERE issuer = ? AND subject = ? AND external_groups != ?";
    const json = JSON.stringify(groups);
    this.#database.run(sql, json, issuer, subject, json);
  }

  /**
   * Runs `sql` with the account's name as its last value, and invalidates the links that were emailed to the
   * account.
   */
  #update(name: string, sql: string, ...values: (string | number | null)[]): void {
    this.#database.transaction(() => {
      const account = this.getOrThrow(name).name;
      // The subject of a sign-in link is the address that it was sent to.
      const addresses = this.identities(account).filter(({ issuer }) => issuer === EMAIL_ISSUER);
      for (const subject of [account, ...addresses.map((identity) => identity.subject)]) {
        this.#database.run("DELETE FROM tickets WHERE subject = ?", subject);
      }
      this.#database.run(sql, ...values, account);
    });
  }

  #findRow(name: string): Row | undefined {
    return this.#database.get<Row>("SELECT * FROM accounts WHERE folded = ?", foldUser(name));
  }

  #isAdmin(name: string): boolean {
    return this.#getSettings().get(CORE.adminuser).map(foldUser).includes(foldUser(name));
  }

  /** Whether this unused name has rights, such as an administrator's, that a stranger could get by registering it. */
  #isReserved(name: string): boolean {
    if (this.#isAdmin(name)) return true;
    if (!this.#database.get("SELECT 1 FROM removed_accounts WHERE folded = ?", foldUser(name))) return false;
    const settings = this.#getSettings();
    return settings.keys().some((key) => mentionsName(settings.raw(key), name));
  }

  #listGroups(name: string): string[] {
    const sql = "SELECT value FROM identities, json_each(external_groups) WHERE account = ?";
    const external = this.#database.all<{ value: string }>(sql, name).map(({ value }) => value);
    return findGroups(this.#getSettings().get(SERVER.groups), [name, ...external]);
  }

  #toAccount(row: Row): Account {
    return {
      name: row.name,
      email: row.email ?? undefined,
      pendingEmail: row.pending_email ?? undefined,
      isAdmin: this.#isAdmin(row.name),
      isBanned: row.banned === 1,
      hasPassword: row.password !== null,
      isSelfRegistered: row.self_registered === 1,
      isInvited: row.invited === 1,
      groups: this.#listGroups(row.name),
      created: row.created,
    };
  }
}
