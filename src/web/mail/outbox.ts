import { randomUUID } from "node:crypto";
import { isSameAddress, requireEmailAddress } from "../../base/email.ts";
import { getErrorMessage } from "../../base/errors.ts";
import { isAccountBanned } from "../../changes/bans.ts";
import type { Account, Email, Letter, Mail, Settings, Wiki } from "../../plugin/index.ts";
import { SERVER } from "../../plugin/web/settings.ts";
import type { Database } from "../../store/index.ts";
import { deliver, isPermanentFailure } from "./smtp.ts";

/** The wait doubles with each attempt, up to `longestMs`. An email is dropped after about three days. */
const RETRY = { firstMs: 2000, longestMs: 60 * 60 * 1000, attempts: 80 };

interface Row {
  readonly id: number;
  /** An `Email`, as JSON. */
  readonly email: string;
  readonly account: string | null;
  /** `uuid` and `queued` keep the Message-ID and Date headers the same in every attempt. */
  readonly uuid: string;
  readonly queued: number;
  readonly attempts: number;
  readonly due: number;
}

export function isMailSetUp(settings: Settings): boolean {
  return settings.get(SERVER.smtp_url) !== "" && settings.get(SERVER.adminemail) !== "";
}

/** Stores each email in the database until the mail server has accepted it. */
export class Outbox implements Mail {
  readonly #database: Database;
  readonly #wiki: Wiki;
  #isRunning = false;
  #timer: NodeJS.Timeout | undefined;
  #sending: Promise<void> | undefined;

  constructor(database: Database, wiki: Wiki) {
    this.#database = database;
    this.#wiki = wiki;
  }

  get length(): number {
    return this.#database.get<{ count: number }>("SELECT count(*) AS count FROM outbox")?.count ?? 0;
  }

  send({ account: name, ...email }: Email): void {
    requireEmailAddress(email.to);
    const account = name === undefined ? this.#findAccountByEmail(email.to) : this.#wiki.accounts.get(name);
    // The account was removed while its email was being written.
    if (name !== undefined && !account) return;
    const now = Date.now();
    const sql = "INSERT INTO outbox (email, account, uuid, queued, due) VALUES (?, ?, ?, ?, ?)";
    this.#database.run(sql, JSON.stringify(email), account?.name ?? null, randomUUID(), now, now);
    this.#scheduleSending(0);
  }

  async sendNow(letter: Letter): Promise<void> {
    requireEmailAddress(letter.to);
    await deliver({ ...letter, uuid: randomUUID(), date: new Date() }, this.#wiki.settings);
  }

  start(): void {
    if (!isMailSetUp(this.#wiki.settings)) return;
    this.#isRunning = true;
    // All waiting email is retried at once, because the settings may have been corrected.
    this.#database.run("UPDATE outbox SET due = 0");
    this.#scheduleSending(0);
  }

  /** Waits for the email that is being sent, so that it is not sent twice. */
  async stop(): Promise<void> {
    this.#isRunning = false;
    clearTimeout(this.#timer);
    await this.#sending;
  }

  /** Accounts can share an address, and a ban on one must not stop the others' mail. */
  #findAccountByEmail(address: string): Account | undefined {
    const accounts = this.#wiki.accounts.list().filter(({ email }) => isSameAddress(email, address));
    return accounts.find((account) => !isAccountBanned(this.#wiki, account)) ?? accounts[0];
  }

  #scheduleSending(milliseconds: number): void {
    if (!this.#isRunning) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#sending ??= this.#sendDue()
        .catch((error) => {
          this.#wiki.log.error("mail.failed", error);
          this.#scheduleSending(RETRY.longestMs);
        })
        .finally(() => {
          this.#sending = undefined;
        });
    }, milliseconds).unref();
  }

  async #sendDue(): Promise<void> {
    while (this.#isRunning) {
      const next = this.#database.get<Row>("SELECT * FROM outbox ORDER BY due, id LIMIT 1");
      if (!next) return;
      if (next.due > Date.now()) return this.#scheduleSending(next.due - Date.now());
      if ((await this.#trySending(next)) === "retry") this.#postpone(next);
      else this.#database.run("DELETE FROM outbox WHERE id = ?", next.id);
    }
  }

  async #trySending(row: Row): Promise<"done" | "retry"> {
    const { log, settings } = this.#wiki;
    const { id, account, attempts, uuid, queued } = row;
    const email: Email = JSON.parse(row.email);
    const refusal = account === null ? undefined : this.#findRefusal(account, email);
    if (refusal) {
      log.warn("mail.dropped", { id, error: refusal });
      return "done";
    }
    try {
      await deliver({ ...email, uuid, date: new Date(queued) }, settings);
      log.info("mail.sent", { id });
      return "done";
    } catch (error) {
      const isRetried = !isPermanentFailure(error) && attempts + 1 < RETRY.attempts;
      log.warn(isRetried ? "mail.deferred" : "mail.dropped", { id, error: getErrorMessage(error) });
      return isRetried ? "retry" : "done";
    }
  }

  /**
   * Returns the reason if the account may not get this email. It is called before each attempt, because an
   * email can wait for days.
   */
  #findRefusal(name: string, { to, isConfirmation }: Email): string | undefined {
    const account = this.#wiki.accounts.get(name);
    if (!account || isAccountBanned(this.#wiki, account)) return "the account is banned or removed";
    if (!isConfirmation && !isSameAddress(account.email, to)) {
      return "the address is not the account's confirmed address";
    }
    return undefined;
  }

  #postpone({ id, attempts }: Row): void {
    const due = Date.now() + Math.min(RETRY.firstMs * 2 ** attempts, RETRY.longestMs);
    this.#database.run("UPDATE outbox SET attempts = attempts + 1, due = ? WHERE id = ?", due, id);
  }
}
