import { type Database, type Revision, type Wiki, WikiError } from "hookwiki";
import { FRONT_PAGE, newSecret } from "hookwiki/util";
import { SCHEMA } from "./schema.ts";
import { matchesWatches } from "./watches.ts";

/** The length is limited because every change is matched against every subscription. */
const MAX_PAGESPEC_LENGTH = 16_000;

export const DELIVERIES = ["immediate", "daily", "never"] as const;

/** When an account gets its notifications by email. */
export type Delivery = (typeof DELIVERIES)[number];

export interface Subscription {
  readonly account: string;
  /** What the account watches. It may be empty. */
  readonly pagespec: string;
  readonly delivery: Delivery;
  /** The secret in the unsubscribe link. It allows nothing else. */
  readonly token: string;
}

export class Subscriptions {
  readonly #database: Database;

  constructor(private readonly wiki: Wiki) {
    this.#database = wiki.database(SCHEMA);
  }

  /** Returns the subscriptions that watch something. */
  listWatching(): Subscription[] {
    return this.#database.all("SELECT * FROM notifyemail_subscriptions WHERE pagespec != ''");
  }

  /** Returns the account's subscription. An account that has none gets a new one, which is not stored yet. */
  get(account: string): Subscription {
    const sql = "SELECT * FROM notifyemail_subscriptions WHERE account = ?";
    const stored = this.#database.get<Subscription>(sql, account);
    return stored ?? { account, pagespec: "", delivery: "immediate", token: newSecret() };
  }

  findByToken(token: string): Subscription | undefined {
    return this.#database.get("SELECT * FROM notifyemail_subscriptions WHERE token = ?", token);
  }

  save({ account, pagespec, delivery, token }: Subscription): void {
    const sql =
      "REPLACE INTO notifyemail_subscriptions (account, pagespec, delivery, token) VALUES (?, ?, ?, ?)";
    this.#database.run(sql, account, pagespec, delivery, token);
  }

  /** Stores what a user asked for. Throws if the PageSpec is invalid or too long. */
  set(account: string, pagespec: string, delivery?: Delivery): void {
    if (pagespec.length > MAX_PAGESPEC_LENGTH) {
      const values = { limit: MAX_PAGESPEC_LENGTH };
      throw new WikiError(
        "The list of pages that you watch is over the limit of {limit} characters.",
        values,
        "limit",
      );
    }
    // The result is unused. The call throws if the PageSpec is invalid.
    matchesWatches(this.wiki.site, pagespec, FRONT_PAGE);
    const old = this.get(account);
    this.save({ ...old, pagespec, delivery: delivery ?? old.delivery });
  }

  /** The last revision that subscribers were told about. It is stored so that pushes during downtime are reported. */
  get announced(): Revision | undefined {
    return this.#database.get<{ revision: Revision }>("SELECT revision FROM notifyemail_progress")?.revision;
  }

  /** Runs `store` and records the revision in one transaction, so that no change is lost or reported twice. */
  announce(revision: Revision, store: () => void): void {
    this.#database.transaction(() => {
      store();
      this.#database.run("INSERT OR REPLACE INTO notifyemail_progress VALUES (1, ?)", revision);
    });
  }
}
