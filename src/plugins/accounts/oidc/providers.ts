import { defineSetting, type Json, type Settings, WikiError } from "hookwiki";
import { isRecord } from "hookwiki/util";

export interface Provider {
  /** The label of the sign-in button. */
  readonly name: string;
  readonly issuer: string;
  readonly clientId: string;
  /** Empty for a public client. */
  readonly clientSecret: string;
  readonly scope: string;
  readonly domains: readonly string[];
  readonly groups: readonly string[];
  readonly groupsClaim: string;
  /** True if unverified email addresses are accepted, because users cannot choose their address at this provider. */
  readonly trustEmail: boolean;
}

const KEYS = [
  "name",
  "issuer",
  "client_id",
  "client_secret",
  "scope",
  "domains",
  "groups",
  "groups_claim",
  "trust_email",
];
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

function toText(key: string, value: unknown): string {
  if (typeof value === "string" || typeof value === "number") return String(value);
  throw new WikiError("each provider needs text for “{key}”", { key });
}

function toFlag(key: string, value: unknown): boolean {
  if (/^(1|true|yes|on)$/i.test(String(value))) return true;
  if (/^(0|false|no|off|)$/i.test(String(value))) return false;
  throw new WikiError("a provider's “{key}” must be 0 or 1", { key });
}

function readProvider(entry: unknown): Provider {
  if (!isRecord(entry))
    throw new WikiError("it must be a list of providers, each with an issuer and a client_id");
  // Unknown keys are refused, because a misspelt `domains` would let everyone in.
  const key = Object.keys(entry).find((name) => !KEYS.includes(name));
  if (key !== undefined)
    throw new WikiError("a provider has no “{key}”; it has {keys}", { key, keys: KEYS.join(", ") });
  const text = (name: string, fallback?: string) => toText(name, entry[name] ?? fallback);
  const list = (name: string) => [entry[name] ?? []].flat().map((item) => toText(name, item));

  const issuer = text("issuer");
  const url = URL.canParse(issuer) ? new URL(issuer) : undefined;
  if (!url || !(url.protocol === "https:" || (url.protocol === "http:" && LOOPBACK.test(url.hostname)))) {
    throw new WikiError("an issuer must be an address that starts with https://");
  }
  return {
    name: text("name", url.host),
    issuer,
    clientId: text("client_id"),
    clientSecret: text("client_secret", ""),
    scope: text("scope", "openid profile email"),
    domains: list("domains").map((domain) => domain.toLowerCase().replace(/^@/, "")),
    groups: list("groups"),
    groupsClaim: text("groups_claim", "groups"),
    trustEmail: toFlag("trust_email", entry.trust_email ?? false),
  };
}

function readProviders(value: Json): Provider[] {
  const providers = (Array.isArray(value) ? value : [value]).map(readProvider);
  if (new Set(providers.map(({ name }) => name)).size < providers.length) {
    throw new WikiError("each provider needs a name of its own");
  }
  return providers;
}

export const OIDC_PROVIDERS = defineSetting("oidc_providers", {
  type: "data",
  default: [],
  description: "The OpenID Connect providers that people may sign in with.",
  example: "[{name: Example, issuer: 'https://id.example.org', client_id: wiki, client_secret: …}]",
  secret: true,
  check: readProviders,
});

export function listProviders(settings: Settings): Provider[] {
  return readProviders(settings.get(OIDC_PROVIDERS));
}
