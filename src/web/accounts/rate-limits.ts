import { isIPv6 } from "node:net";
import { WikiError } from "../../base/errors.ts";
import { hashSecret } from "../../base/secrets.ts";
import type { RateLimit } from "../../plugin/index.ts";

const MINUTE_MS = 60_000;
const MAX_COUNTERS = 100_000;

export class RateLimitError extends WikiError {
  constructor(readonly seconds: number) {
    super(
      "There have been too many attempts. Try again in {minutes} min.",
      { minutes: Math.ceil(seconds / 60) },
      "limit",
    );
  }
}

/** Reduces an IPv6 address to its /64 network, because one household owns a whole /64. Other keys are unchanged. */
export function toRateLimitKey(key: string): string {
  if (!isIPv6(key)) return key;
  const [head = [], tail = []] = key.split("::").map((part) => part.split(":").filter(Boolean));
  const zeros = Array.from({ length: 8 - head.length - tail.length }, () => "0");
  return [...head, ...zeros, ...tail]
    .slice(0, 4)
    .map((group) => Number.parseInt(group, 16))
    .join(":");
}

/** Counts uses in fixed windows, in memory. */
export class RateLimiter {
  readonly #counters = new Map<string, { count: number; readonly ends: number }>();

  require(limit: RateLimit, key: string): void {
    const counter = this.#counters.get(this.#buildCounterId(limit, key));
    const left = (counter?.ends ?? 0) - Date.now();
    if (counter && left > 0 && counter.count >= limit.max) throw new RateLimitError(Math.ceil(left / 1000));
  }

  count(limit: RateLimit, key: string): void {
    const [id, now] = [this.#buildCounterId(limit, key), Date.now()];
    const counter = this.#counters.get(id);
    if (counter && counter.ends > now) {
      counter.count++;
      return;
    }
    this.#counters.delete(id);
    this.#counters.set(id, { count: 1, ends: now + limit.minutes * MINUTE_MS });
    for (const [oldest, { ends }] of this.#counters) {
      if (ends > now && this.#counters.size <= MAX_COUNTERS) break;
      this.#counters.delete(oldest);
    }
  }

  #buildCounterId(limit: RateLimit, key: string): string {
    return hashSecret(`${limit.id} ${toRateLimitKey(key)}`);
  }
}
