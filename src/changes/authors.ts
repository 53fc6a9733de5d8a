import { message } from "../base/messages.ts";
import { foldName, toPrintable } from "../names/index.ts";
import { type Actor, type Attempt, Refusal, type Wiki } from "../plugin/index.ts";
import type { PendingCommit, Person } from "../rcs/rcs.ts";

/**
 * The author of a visitor's commits. The IP address is not used: it is personal data, and history is
 * permanent.
 */
export const ANONYMOUS = "anonymous";

/** Normalises an account's name for comparison. */
export function foldUser(name: string): string {
  return foldName(name.normalize("NFKC"));
}

/** Returns what PageSpecs such as `user()` and `group()` test. */
export function describeActor({ accounts }: Wiki, { user, isAdmin, ip }: Omit<Actor, "via">): Attempt {
  return { user, isAdmin, ip, groups: user === undefined ? undefined : accounts.get(user)?.groups };
}

export function createWebAuthor(name: string | undefined): Person {
  const shown = name ?? ANONYMOUS;
  return { name: shown, email: `${shown}@web` };
}

/** The address `NAME@web` means that the wiki authenticated NAME, so a pusher may use only their own. */
export function refuseImpersonation(actor: Actor, { author, committer }: PendingCommit): void {
  const own = foldUser(createWebAuthor(actor.user).email);
  for (const { email } of [author, committer]) {
    const claimed = foldUser(email.replace(/[\s\p{Default_Ignorable_Code_Point}]/gu, ""));
    if (!/@web\.?$/.test(claimed) || claimed === own) continue;
    const reason = message("A commit claims to be by {email}, which is not your account.", {
      email: toPrintable(email),
    });
    throw new Refusal(reason, "gate");
  }
}
