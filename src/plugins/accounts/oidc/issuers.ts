/** The placeholder for the tenant's id in the issuer of Entra ID's `common` and `organizations` endpoints. */
export const ANY_TENANT = "{tenantid}";

const WELL_KNOWN = "/.well-known/";
/** Entra ID accepts a domain or a word in place of a tenant's id, but its tokens always have the id. */
const TENANT_ALIAS = /^\/(common|organizations|consumers|[^/]+\.[^/]+)\/v2\.0$/;
const TENANT = /^\/[^/]+\/v2\.0$/;
/** These providers' older endpoints state issuers that cannot be derived from the address. */
const MICROSOFT_HOSTS = /^login\.microsoftonline\.com$|\.b2clogin\.com$/;

const trimSlash = (text: string): string => text.replace(/\/$/, "");

/** `configured` is the `issuer` setting, which may be the address of the metadata itself. */
export function metadataUrl(configured: string): URL {
  const url = new URL(configured);
  if (!url.pathname.includes(WELL_KNOWN)) {
    url.pathname = `${trimSlash(url.pathname)}${WELL_KNOWN}openid-configuration`;
  }
  return url;
}

/** Returns whether `stated`, the issuer in the metadata or in a token, means the configured issuer. */
export function isSameIssuer(configured: string, stated: string): boolean {
  if (!URL.canParse(stated)) return false;
  const [ours, theirs] = [new URL(configured), new URL(stated)];
  if (ours.origin !== theirs.origin) return false;
  const ourPath = trimSlash(ours.pathname.split(WELL_KNOWN)[0] ?? "");
  const theirPath = trimSlash(theirs.pathname);
  return ourPath === theirPath || (TENANT_ALIAS.test(ourPath) && TENANT.test(theirPath));
}

/** Checks the issuer in a provider's metadata. Without this, a provider could sign in as another provider's users. */
export function mayStateIssuer(configured: string, stated: string): boolean {
  const { hostname, pathname } = new URL(configured);
  return pathname.includes(WELL_KNOWN) || MICROSOFT_HOSTS.test(hostname) || isSameIssuer(configured, stated);
}
