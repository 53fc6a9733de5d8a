import { type Account, defineSetting, type Reply, type RequestCall, type Wiki, WikiError } from "hookwiki";
import { isNamedByProxy } from "../administrators.ts";
import { hasSecondFactor } from "./store.ts";

export const REQUIRED_OF_ADMINS = defineSetting("secondfactor_for_admins", {
  type: "boolean",
  default: false,
  description: "Administrators must add a second factor before they do anything else.",
  safe: true,
});

export function lacksRequiredFactor(wiki: Wiki, { name, isAdmin }: Account): boolean {
  const isRequired = isAdmin && wiki.site.isEnabled("secondfactor") && wiki.settings.get(REQUIRED_OF_ADMINS);
  return isRequired && !hasSecondFactor(wiki, name);
}

/** Returns whether the account has a second factor or must add one. Git then refuses the account's password. */
export function needsMoreThanPassword(wiki: Wiki, account: Account): boolean {
  return hasSecondFactor(wiki, account.name) || lacksRequiredFactor(wiki, account);
}

/** Allows the page that adds a factor, and the actions that are open to anyone, such as signing in and out. */
function isAllowedWithoutFactor({ setup }: Wiki, name: string): boolean {
  return (
    name === "secondfactors" || setup.plugins.some(({ actions }) => actions?.[name]?.access === "anyone")
  );
}

/** A `sessioncgi` hook that leads an administrator who must have a second factor to the page that adds one. */
export async function requireFactorOfAdmin({ request }: RequestCall): Promise<Reply | undefined> {
  const { wiki, account, fields } = request;
  if (!account || !lacksRequiredFactor(wiki, account)) return undefined;
  if (isAllowedWithoutFactor(wiki, fields.get("do") ?? "") || (await isNamedByProxy(request)))
    return undefined;
  // Redirect only a GET, which has no `sid`. A POST gets an error page, because that page keeps the typed text.
  if (!fields.has("sid")) return { redirect: wiki.actionUrl({ do: "secondfactors" }) };
  throw new WikiError(
    "This wiki requires a second factor of administrators. Add one to go on.",
    {},
    "forbidden",
  );
}
