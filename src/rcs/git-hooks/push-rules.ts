import type { Push } from "../rcs.ts";

/** A copy of the push rules in the repository, for a pusher who may not read `wiki.setup`. */
export const PUSH_RULES_FILE = "hookwiki-policy.json";
export const PUSH_RULES_VERSION = 1;

/** The settings that decide whose pushes through the file system or SSH are accepted unchecked. */
export interface PushRules {
  readonly version: typeof PUSH_RULES_VERSION;
  /** Unix users, by name or number. */
  readonly untrusted: readonly string[];
  /** A mirror takes no pushes. */
  readonly isMirror: boolean;
}

export interface UnixUser {
  readonly name: string;
  readonly uid: number;
}

/** `setting` returns a raw value from the setup file. */
export function readPushRules(setting: (key: string) => unknown): PushRules {
  const untrusted = [setting("untrusted_committers") ?? []].flat().map(String);
  return { version: PUSH_RULES_VERSION, untrusted, isMirror: Boolean(setting("primary")) };
}

export function isTrusted({ untrusted }: PushRules, { name, uid }: UnixUser): boolean {
  return !untrusted.includes(name) && !untrusted.includes(String(uid));
}

const PROPOSAL_REFS = "refs/for";

/** Makes git hand a push for review to the `proc-receive` hook, instead of creating the ref. */
export const PROPOSAL_CONFIG = {
  "receive.procReceiveRefs": PROPOSAL_REFS,
  "receive.advertisePushOptions": "true",
};

export function isProposalPush({ updates }: Push): boolean {
  return updates.some(({ ref }) => `${ref}/`.startsWith(`${PROPOSAL_REFS}/`));
}
