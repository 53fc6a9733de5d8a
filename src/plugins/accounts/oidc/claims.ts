import type { Identity } from "hookwiki";
import { isEmailAddress, isRecord } from "hookwiki/util";
import type { Provider } from "./providers.ts";

export type Claims = Readonly<Record<string, unknown>>;

/** Someone whom a provider has signed in. */
export interface ProviderUser {
  readonly identity: Identity;
  readonly claims: Claims;
  /** True if the provider accepts users of any Entra ID tenant. Anyone can set up a tenant. */
  readonly isFromAnyTenant: boolean;
}

const GOOGLE = "https://accounts.google.com";
const GMAIL_DOMAINS = ["gmail.com", "googlemail.com"];

const isTrue = (claim: unknown): boolean => /^(true|1)$/i.test(String(claim));
const getDomain = (email: string): string => email.slice(email.lastIndexOf("@") + 1).toLowerCase();

/** Userinfo overrides the ID token. If it has another email address, the token's "verified" claims are dropped. */
export function mergeClaims(token: Claims, userInfo: Claims): Claims {
  const given = Object.fromEntries(Object.entries(userInfo).filter(([, value]) => value !== null));
  const isOtherAddress =
    "email" in given && String(given.email).toLowerCase() !== String(token.email).toLowerCase();
  return { ...token, ...(isOtherAddress && { email_verified: undefined, xms_edov: undefined }), ...given };
}

export function suggestName(claims: Claims): string | undefined {
  return [claims.preferred_username, claims.nickname, claims.email, claims.name].find(
    (claim): claim is string => typeof claim === "string" && claim !== "",
  );
}

/** A guest's account belongs to another Entra ID directory, which the claim `idp` names. */
function isGuest({ tid, idp, acct }: Claims): boolean {
  return typeof tid === "string" && (isTrue(acct) || (typeof idp === "string" && !idp.includes(tid)));
}

/** Returns the email address if the provider has verified it, or else the reason why it cannot be used. */
export function checkEmail(
  { trustEmail }: Provider,
  { identity, claims, isFromAnyTenant }: ProviderUser,
): { readonly email: string } | { readonly email?: undefined; readonly problem: string } {
  const { email } = claims;
  if (typeof email !== "string" || !isEmailAddress(email)) {
    return { problem: "the provider sent no email address" };
  }
  // Google verifies a non-Google address only once, so the mailbox may belong to someone else by now.
  if (identity.issuer === GOOGLE && !claims.hd && !GMAIL_DOMAINS.includes(getDomain(email))) {
    return { problem: "the Google account is not in a Workspace (no hd claim)" };
  }
  // Entra ID sends no `email_verified`. Its `xms_edov` means that the domain's owner is verified.
  if (isTrue(claims.email_verified ?? claims.xms_edov)) return { email };
  if (trustEmail && !isFromAnyTenant && !isGuest(claims)) return { email };
  return { problem: "the email address is not verified (neither email_verified nor xms_edov is true)" };
}

function findDomainError(provider: Provider, person: ProviderUser): string | undefined {
  const checked = checkEmail(provider, person);
  if (checked.email === undefined) return checked.problem;
  const { hd } = person.claims;
  const domains = [getDomain(checked.email), ...(typeof hd === "string" && hd ? [hd.toLowerCase()] : [])];
  const unlisted = domains.find((domain) => !provider.domains.includes(domain));
  return unlisted === undefined ? undefined : `${unlisted} is not in domains`;
}

/** A name with dots is a path, as in Keycloak's `realm_access.roles`, unless a claim has exactly that name. */
function readClaim(claims: Claims, name: string): unknown {
  const step = (value: unknown, key: string): unknown => (isRecord(value) ? value[key] : undefined);
  return claims[name] ?? name.split(".").reduce(step, claims);
}

/** Returns the person's groups as the `groups` setting names them: `PROVIDER:GROUP`. */
export function listExternalGroups({ name, groupsClaim }: Provider, { claims }: ProviderUser): string[] {
  const groups = [readClaim(claims, groupsClaim)].flat().filter((group) => typeof group === "string");
  // Keycloak writes a group as a path, and the setting may leave out its leading slash.
  return [...new Set(groups.flatMap((group) => [group, group.replace(/^\//, "")]))].map(
    (group) => `${name}:${group}`,
  );
}

function findGroupError({ groups, groupsClaim }: Provider, { claims }: ProviderUser): string | undefined {
  const claim = readClaim(claims, groupsClaim);
  if (claim === undefined) {
    const isLeftOut = readClaim(claims, `_claim_names.${groupsClaim}`) !== undefined;
    return isLeftOut
      ? "the person has too many groups for the provider to list in a token"
      : `the provider sent no ${groupsClaim} claim`;
  }
  const memberships = [claim].flat();
  // Keycloak writes a group as a path, with a leading slash.
  const isMember = groups.some((group) => memberships.includes(group) || memberships.includes(`/${group}`));
  return isMember ? undefined : `nothing in the ${groupsClaim} claim is in groups`;
}

/** Returns why `domains` and `groups` refuse the person, or undefined. A match with either setting is enough. */
export function findAllowlistError(provider: Provider, person: ProviderUser): string | undefined {
  const problems = [
    ...(provider.domains.length > 0 ? [findDomainError(provider, person)] : []),
    ...(provider.groups.length > 0 ? [findGroupError(provider, person)] : []),
  ];
  return problems.length === 0 || problems.includes(undefined) ? undefined : problems.join("; ");
}
