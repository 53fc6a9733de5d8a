import { CORE, defineSetting, type Json, type Settings, WikiError } from "hookwiki";
import { digest, isRecord, parsePageSpec } from "hookwiki/util";

const KEYS = ["url", "secret", "events", "pages", "format"];
const TOPICS = ["change", "comment", "proposal"];
/** Standard Webhooks sets these bounds. */
const KEY_BYTES = { min: 24, max: 64 };

/** One entry of the `webhooks` setting. */
export interface Webhook {
  /** Identifies the webhook in the database, without revealing its URL. */
  readonly id: string;
  /** The position in the list, from 1. Logs and pages show only this, because any part of the URL may be secret. */
  readonly number: number;
  readonly url: URL;
  readonly key: Buffer | undefined;
  /** The kinds of event that the webhook gets: `change` stands for every type that starts with `change.`. */
  readonly topics: readonly string[];
  readonly pages: string | undefined;
  readonly format: "json" | "slack";
}

// No error quotes a value, since a secret may have been put under the wrong key.

function readUrl(value: unknown): URL {
  if (typeof value === "string" && /^https?:\/\//i.test(value) && URL.canParse(value)) return new URL(value);
  throw new WikiError("its url must be an address that starts with https:// or http://");
}

function readKey(value: unknown): Buffer {
  const [, base64 = ""] = /^whsec_([A-Za-z0-9+/]+={0,2})$/.exec(String(value)) ?? [];
  const key = Buffer.from(base64, "base64");
  if (key.length >= KEY_BYTES.min && key.length <= KEY_BYTES.max) return key;
  throw new WikiError(
    "its secret must be whsec_ and {min} to {max} bytes in base64. To make one: echo whsec_$(openssl rand -base64 32)",
    KEY_BYTES,
  );
}

function readTopics(value: unknown): string[] {
  const topics = [value].flat().map(String);
  if (topics.length > 0 && topics.every((topic) => TOPICS.includes(topic))) return topics;
  throw new WikiError("its events must be one or more of: {names}", { names: TOPICS.join(", ") });
}

function readPages(value: unknown): string | undefined {
  if (value === undefined || value === null) return undefined;
  if (typeof value !== "string" || value.trim() === "") throw new WikiError("its pages must be a PageSpec");
  parsePageSpec(value);
  return value;
}

function readEntry(entry: unknown): Omit<Webhook, "id" | "number"> {
  if (!isRecord(entry) || Object.keys(entry).some((key) => !KEYS.includes(key)))
    throw new WikiError("it must have a url, and no keys but: {names}", { names: KEYS.join(", ") });
  const format = entry.format ?? "json";
  if (format !== "json" && format !== "slack") throw new WikiError("its format must be json or slack");
  return {
    url: readUrl(entry.url),
    // The Slack format needs no secret. A chat service checks no signature, and relies on the URL being secret.
    key: format === "slack" && !entry.secret ? undefined : readKey(entry.secret),
    topics: readTopics(entry.events ?? TOPICS),
    pages: readPages(entry.pages),
    format,
  };
}

function readWebhooks(value: Json): Webhook[] {
  if (!Array.isArray(value)) throw new WikiError("it must be a list, with a url and a secret in each entry");
  const webhooks: Webhook[] = [];
  for (const entry of value) {
    const number = webhooks.length + 1;
    try {
      const webhook = readEntry(entry);
      const { href } = webhook.url;
      const repeats = webhooks.filter(({ url }) => url.href === href).length;
      webhooks.push({ ...webhook, number, id: digest(`${repeats} ${href}`) });
    } catch (reason) {
      if (!(reason instanceof WikiError)) throw reason;
      throw new WikiError("webhook {number}: {reason}", { number, reason });
    }
  }
  return webhooks;
}

export const WEBHOOKS = defineSetting("webhooks", {
  type: "data",
  default: [],
  description: "Addresses to tell of changes, comments and proposals.",
  example: "[{url: 'https://ci.example.org/wiki', secret: whsec_…, events: [change], pages: 'docs/*'}]",
  secret: true,
  check: readWebhooks,
});

/** A mirror has no webhooks, because its primary has already sent each event. */
export function listWebhooks(settings: Settings): Webhook[] {
  return settings.get(CORE.primary) === "" ? readWebhooks(settings.get(WEBHOOKS)) : [];
}
