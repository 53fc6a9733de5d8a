import { getErrorMessage } from "../../base/errors.ts";
import { getOrCreate } from "../../base/maps.ts";
import { Queue } from "../../base/queue.ts";
import { foldUser } from "../../changes/authors.ts";
import type { Account, Accounts, Log } from "../../plugin/index.ts";
import type { Metrics } from "../metrics.ts";
import { type RateLimiter, toRateLimitKey } from "./rate-limits.ts";

/**
 * The lowest limit is per name and IP address together, so that an attacker cannot easily lock out an
 * account's owner.
 */
const FAILED_SIGN_INS = {
  pair: { id: "signin.pair", max: 10, minutes: 15 },
  address: { id: "signin.address", max: 50, minutes: 15 },
  name: { id: "signin.name", max: 100, minutes: 15 },
};

/** Verifies a password or token. Returns undefined if it is wrong. */
type CredentialCheck = () => Promise<Account | undefined>;

/** Applies the rate limits on failed sign-ins, and logs each failure. */
export class SignInAttempts {
  readonly #queues = new Map<string, Queue>();

  constructor(
    private readonly accounts: Accounts,
    private readonly rateLimiter: RateLimiter,
    private readonly metrics: Metrics,
    private readonly log: Log,
  ) {}

  async attempt(
    { name, ip }: { readonly name: string; readonly ip: string },
    check: CredentialCheck,
    method: "password" | "git",
  ): Promise<Account | undefined> {
    const { accounts, metrics, log } = this;
    // An unknown name is not logged, because it may be a password that was typed in the wrong field.
    const user = accounts.get(name)?.name;
    const logFailure = (reason: string): void => log.warn("signin.failed", { method, ip, user, reason });
    const account = await this.#checkWithinLimits(name, ip, check).catch((error) => {
      logFailure(getErrorMessage(error));
      throw error;
    });
    if (!account) {
      logFailure(user === undefined ? "there is no such account" : "the password or token is wrong");
      metrics.add("hookwiki_failed_signins_total");
    }
    return account;
  }

  /** Attempts from one address run one at a time. Otherwise many guesses could start before any was counted. */
  async #checkWithinLimits(name: string, ip: string, check: CredentialCheck): Promise<Account | undefined> {
    const network = toRateLimitKey(ip);
    const counted = [
      [FAILED_SIGN_INS.pair, `${network} ${foldUser(name)}`],
      [FAILED_SIGN_INS.address, network],
      [FAILED_SIGN_INS.name, foldUser(name)],
    ] as const;
    const queue = getOrCreate(this.#queues, network, () => new Queue());
    try {
      return await queue.add(async () => {
        for (const [limit, key] of counted) this.rateLimiter.require(limit, key);
        const account = await check();
        if (!account) for (const [limit, key] of counted) this.rateLimiter.count(limit, key);
        return account;
      });
    } finally {
      if (queue.length === 0) this.#queues.delete(network);
    }
  }
}
