import { WikiError } from "../base/errors.ts";
import { FRONT_PAGE } from "../names/index.ts";
import type { Account, Actor, Wiki } from "../plugin/index.ts";
import { isPageSpecBan, SERVER } from "../plugin/web/settings.ts";
import { describeActor, foldUser } from "./authors.ts";

function matchesBan(wiki: Wiki, entry: string, actor: Omit<Actor, "via">): boolean {
  if (isPageSpecBan(entry))
    return wiki.site.matches(entry, FRONT_PAGE, { attempt: describeActor(wiki, actor) });
  return actor.user !== undefined && foldUser(entry) === foldUser(actor.user);
}

export function isBanned(wiki: Wiki, actor: Actor): boolean {
  if (actor.user !== undefined && wiki.accounts.get(actor.user)?.isBanned) return true;
  return wiki.settings.get(SERVER.banned_users).some((entry) => matchesBan(wiki, entry, actor));
}

/**
 * Checks an account outside a request. Bans that test `ip()` are skipped, because with no IP address
 * `!ip(10.*)` would ban everyone.
 */
export function isAccountBanned(wiki: Wiki, account: Account): boolean {
  const actor = { user: account.name, isAdmin: account.isAdmin, ip: undefined };
  const bans = wiki.settings.get(SERVER.banned_users).filter((entry) => !/\bip\(/.test(entry));
  return account.isBanned || bans.some((entry) => matchesBan(wiki, entry, actor));
}

export function refuseBanned(wiki: Wiki, actor: Actor): void {
  if (!isBanned(wiki, actor)) return;
  wiki.log.warn("ban.enforced", { user: actor.user, via: actor.via, ip: actor.ip });
  throw new WikiError("You are banned from this wiki.", {}, "forbidden");
}
