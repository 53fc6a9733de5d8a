import { type Account, CORE, type FormSection, html, type WebRequest, type Wiki, WikiError } from "hookwiki";
import { createWikiQueue, foldName, SERVER } from "hookwiki/util";
import { buildPasswordField, checkPassword } from "./forms.ts";

/** The server stores the time of signing in under this key of the session. */
const SIGN_IN_TIME = "hookwiki.signedin";
const RECENT_MS = 10 * 60 * 1000;

/** Changes run one at a time, so that two administrators cannot remove each other's rights at the same moment. */
const enqueue = createWikiQueue();

function canAdminister(wiki: Wiki, { name, isAdmin, isBanned }: Account): boolean {
  return (
    isAdmin && !isBanned && !wiki.settings.get(SERVER.banned_users).map(foldName).includes(foldName(name))
  );
}

/** Adds the account to `adminuser`, or takes it out. Throws if that would leave no administrator. */
export function setAdministrator(wiki: Wiki, name: string, isAdmin: boolean): Promise<void> {
  return enqueue(wiki, async () => {
    if (wiki.accounts.get(name)?.isAdmin === isAdmin) return;
    if (
      !isAdmin &&
      !wiki.accounts.list().some((other) => other.name !== name && canAdminister(wiki, other))
    ) {
      throw new WikiError("{name} is the last administrator. Make another one first.", { name }, "conflict");
    }
    const others = wiki.settings
      .get(CORE.adminuser)
      .filter((listed) => wiki.accounts.get(listed)?.name !== name);
    await wiki.setup.change({ adminuser: isAdmin ? [...others, name] : others });
  });
}

/** Returns whether a trusted proxy's header in this request names the signed-in account. */
export async function isNamedByProxy(request: WebRequest): Promise<boolean> {
  const { wiki, account } = request;
  return account !== undefined && (await wiki.hooks.first("auth", request))?.name === account.name;
}

export async function isRecentlySignedIn(request: WebRequest): Promise<boolean> {
  return Date.now() - Number(request.session.get(SIGN_IN_TIME) ?? 0) < RECENT_MS || isNamedByProxy(request);
}

/** Gives the signed-in account a new session. The old sign-in time is kept, because no second factor was checked. */
export async function renewSession(request: WebRequest, account: Account): Promise<void> {
  const time = request.session.get(SIGN_IN_TIME);
  await request.signIn(account, { isVerified: true });
  request.session.set(SIGN_IN_TIME, time);
}

const usesPassword = ({ account, site }: WebRequest): boolean =>
  account?.hasPassword === true && site.isEnabled("passwordauth");

/** Returns the parts of a section with which an administrator confirms who they are. */
export function buildConfirmation(request: WebRequest): Pick<FormSection, "fields" | "footer"> {
  const { wiki, site, fields } = request;
  if (usesPassword(request)) {
    const field = buildPasswordField("current_password", site.t("Your own password"));
    return { fields: [{ ...field, required: false }] };
  }
  const url = wiki.actionUrl({
    do: "signin",
    "then.do": fields.get("do") ?? "",
    "then.user": fields.get("user") ?? "",
  });
  const text = site.t("Giving access needs a sign-in within the last ten minutes.");
  return { fields: [], footer: html`${text} <a href="${url}">${site.t("Sign in again")}</a>` };
}

/**
 * Throws unless the administrator gave their password. An administrator who has no password must have signed in
 * recently, or be named by a proxy's header in this request.
 */
export async function requireConfirmation(request: WebRequest): Promise<void> {
  const name = request.account?.name ?? "";
  if (usesPassword(request)) {
    if (request.fields.get("current_password") && (await checkPassword(request, name, "current_password")))
      return;
    throw new WikiError("To confirm this, give your own password. It was missing or wrong.", {}, "forbidden");
  }
  if (await isRecentlySignedIn(request)) return;
  throw new WikiError("To confirm this, sign in again first.", {}, "forbidden");
}
