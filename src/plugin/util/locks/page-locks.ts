import { WikiError } from "../../../base/errors.ts";
import { isRecord, type Json } from "../../../base/json.ts";
import { FRONT_PAGE, foldName, listParentFolders, tryPageName } from "../../../names/index.ts";
import { type Attempt, defineSetting, type PageName, type Site } from "../../index.ts";
import { readNames, requireGroupName } from "../../web/groups.ts";

/** An entry of the `page_locks` setting. */
export type PageLock = {
  readonly page: string;
  /** Whether the lock also covers everything below the page. For the front page, that is the whole wiki. */
  readonly subpages: boolean;
  /** Who may edit, besides administrators. */
  readonly users: readonly string[];
  readonly groups: readonly string[];
  /** True if the entry exempts the page from the lock of a page above it. */
  readonly unlocked: boolean;
};

const KEYS = ["page", "subpages", "users", "groups", "unlocked"];

const isOn = (value: unknown): boolean => /^(1|true|yes|on)$/i.test(String(value));

function readLock(entry: unknown): PageLock {
  const isValid = isRecord(entry) && Object.keys(entry).every((key) => KEYS.includes(key));
  const page = isValid && tryPageName(String(entry.page ?? ""));
  if (!isValid || !page) {
    throw new WikiError("each lock needs a page's name, and can have only {keys}", { keys: KEYS.join(", ") });
  }
  const groups = readNames(entry.groups);
  groups.forEach(requireGroupName);
  return {
    page,
    subpages: isOn(entry.subpages),
    users: readNames(entry.users),
    groups,
    unlocked: isOn(entry.unlocked),
  };
}

/** Returns the locks in a value of the `page_locks` setting. Throws if the value is invalid. */
export function readPageLocks(value: Json): PageLock[] {
  return (Array.isArray(value) ? value : [value]).map(readLock);
}

/** The setting that has the locks which administrators set in the browser. */
export const PAGE_LOCKS = defineSetting("page_locks", {
  type: "data",
  default: [],
  description:
    "Pages and sections that only administrators and chosen people may change. A page's “Who may edit” sets it.",
  example: "[{page: policy, subpages: true, users: [alice], groups: [editors]}]",
  check: readPageLocks,
});

/** Returns the entry of `locks` that applies to a name: the name's own entry, or else the nearest one above it. */
export function findPageLock(locks: readonly PageLock[], name: string): PageLock | undefined {
  const find = (page: string, subpages: boolean) =>
    locks.find((lock) => lock.subpages === subpages && foldName(lock.page) === foldName(page));
  const sections = [name, ...listParentFolders(name).sort((a, b) => b.length - a.length), FRONT_PAGE];
  return find(name, false) ?? sections.map((page) => find(page, true)).find(Boolean);
}

/** Returns whether `page_locks` refuses the attempt. Comments have settings of their own, and are never refused. */
export function isPageLocked(site: Site, name: PageName, attempt: Attempt = {}): boolean {
  const lock = findPageLock(readPageLocks(site.setting(PAGE_LOCKS)), name);
  if (!lock || lock.unlocked || attempt.isComment) return false;
  const { user } = attempt;
  const isListed = user !== undefined && lock.users.map(foldName).includes(foldName(user));
  return !isListed && !lock.groups.some((group) => site.matches(`group(${group})`, name, { attempt }));
}
