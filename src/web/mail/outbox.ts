import { randomUUID } from "node:crypto";
import { isSameAddress, requireEmailAddress } from "../../base/email.ts";
import { getErrorMessage } from "../../base/errors.ts";
import { isAccountBanned } from "../../changes/bans.ts";
import type {
  Account,
  Delivery,
  DeliveryQueue,
  DeliveryResult,
  Email,
  Letter,
  Mail,
  Settings,
  Wiki,
} from "../../plugin/index.ts";
import { SERVER } from "../../plugin/web/settings.ts";
import { deliver, isPermanentFailure } from "./smtp.ts";

export function isMailSetUp(settings: Settings): boolean {
  return settings.get(SERVER.smtp_url) !== "" && settings.get(SERVER.adminemail) !== "";
}

/** Stores each email until the mail server has accepted it. `StoredDeliveryQueue` decides when to retry. */
export class Outbox implements Mail {
  readonly #queue: DeliveryQueue;
  readonly #wiki: Wiki;

  constructor(wiki: Wiki) {
    this.#queue = wiki.deliveryQueue("mail");
    this.#wiki = wiki;
  }

  get length(): number {
    return this.#queue.length;
  }

  send({ account: name, ...email }: Email): void {
    requireEmailAddress(email.to);
    const account = name === undefined ? this.#findAccountByEmail(email.to) : this.#wiki.accounts.get(name);
    // The account was removed while its email was being written.
    if (name !== undefined && !account) return;
    this.#queue.add(JSON.stringify(email), account?.name);
  }

  async sendNow(letter: Letter): Promise<void> {
    requireEmailAddress(letter.to);
    await deliver({ ...letter, uuid: randomUUID(), date: new Date() }, this.#wiki.settings);
  }

  start(): void {
    if (isMailSetUp(this.#wiki.settings)) this.#queue.start((delivery) => this.#trySending(delivery));
  }

  /** Waits for the email that is being sent, so that it is not sent twice. */
  stop(): Promise<void> {
    return this.#queue.stop();
  }

  /** Accounts can share an address, and a ban on one must not stop the others' mail. */
  #findAccountByEmail(address: string): Account | undefined {
    const accounts = this.#wiki.accounts.list().filter(({ email }) => isSameAddress(email, address));
    return accounts.find((account) => !isAccountBanned(this.#wiki, account)) ?? accounts[0];
  }

  async #trySending(delivery: Delivery): Promise<DeliveryResult> {
    const { log, settings } = this.#wiki;
    // `uuid` and `queued` keep the Message-ID and Date headers the same in every attempt.
    const { id, account, uuid, queued } = delivery;
    const email: Email = JSON.parse(delivery.payload);
    const refusal = account === undefined ? undefined : this.#findRefusal(account, email);
    if (refusal) {
      log.warn("mail.dropped", { id, error: refusal });
      return "done";
    }
    try {
      await deliver({ ...email, uuid, date: new Date(queued) }, settings);
      log.info("mail.sent", { id });
      return "done";
    } catch (error) {
      const isRetried = !isPermanentFailure(error) && !delivery.isLastAttempt;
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
}
