import { type Actor, definePlugin, defineSetting, type Wiki, WikiError } from "hookwiki";
import { BLOCKED_CONTENT, refuseBlocked } from "./blocklist.ts";
import { addHoneypot, refuseTrapped } from "./honeypot.ts";

const WINDOW_MINUTES = 10;
const DAY_MS = 24 * 60 * 60 * 1000;

function checkCount(count: number): void {
  if (count < 0) throw new WikiError("it must not be negative.");
}

const NEWCOMER_CHANGES = defineSetting("newcomer_changes", {
  type: "integer",
  default: 20,
  description: "How many changes a visitor or a newcomer may make in ten minutes; 0 is no limit.",
  safe: true,
  check: checkCount,
});

const NEWCOMER_DAYS = defineSetting("newcomer_days", {
  type: "integer",
  default: 3,
  description: "For how many days someone who made their own account is a newcomer.",
  safe: true,
  check: checkCount,
});

/** Returns the key of the actor's rate limit, or undefined if the actor has no limit. */
function getRateLimitKey({ accounts, settings }: Wiki, { user, isAdmin, ip }: Actor): string | undefined {
  if (user === undefined) return ip ?? "visitor";
  const account = accounts.get(user);
  if (isAdmin || !account?.isSelfRegistered || account.isInvited) return undefined;
  const isNew = Date.now() - account.created < settings.get(NEWCOMER_DAYS) * DAY_MS;
  return isNew ? `account ${account.name}` : undefined;
}

export const spamcontrol = definePlugin({
  id: "spamcontrol",
  description: "Slows down visitors and newcomers, traps programs that fill in forms, and blocks phrases.",
  enabled: "default",
  settings: [BLOCKED_CONTENT, NEWCOMER_CHANGES, NEWCOMER_DAYS],
  hooks: {
    beforechange({ wiki, actor }) {
      const max = wiki.settings.get(NEWCOMER_CHANGES);
      const counter = getRateLimitKey(wiki, actor);
      if (max > 0 && counter) wiki.throttle({ id: "changes", max, minutes: WINDOW_MINUTES }, counter);
    },
    checkcontent: refuseBlocked,
    formbuilder_setup: { order: "last", run: addHoneypot },
    sessioncgi: ({ request }) => void refuseTrapped(request),
  },
});
