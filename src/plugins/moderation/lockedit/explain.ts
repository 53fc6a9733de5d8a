import {
  type Actor,
  type PageName,
  Refusal,
  SignInNeeded,
  type Site,
  type SourcePath,
  type Variables,
  type WebRequest,
} from "hookwiki";
import {
  FRONT_PAGE,
  findPageLock,
  getOrCreate,
  PAGE_LOCKS,
  type PageLock,
  pause,
  readPageLocks,
} from "hookwiki/util";
import { isInLockedPages, LOCKED_PAGES } from "./change.ts";

/** Only this many accounts are checked, so that the page stays quick on a wiki that anyone may join. */
const CHECKED_ACCOUNTS = 300;

export const describeSection = (site: Site, page: string): string =>
  page === FRONT_PAGE
    ? site.t("The whole wiki")
    : site.t("{page} and all below it", { page: site.title(page) });

function describeLock({ site }: WebRequest, { page, subpages, users, groups, unlocked }: PageLock): string {
  const scope = subpages ? describeSection(site, page) : site.title(page);
  if (unlocked) return site.t("{scope}: unlocked.", { scope });
  const names = [
    site.t("administrators"),
    ...groups.map((name) => site.t("the group {name}", { name })),
    ...users,
  ];
  return site.t("{scope}: locked, except for {names}.", { scope, names: names.join(", ") });
}

function listRules(request: WebRequest, name: PageName): Variables[] {
  const { wiki, site } = request;
  const lock = findPageLock(readPageLocks(site.setting(PAGE_LOCKS)), name);
  const rules: Variables[] = [];
  if (lock) {
    const url = lock.page === name ? undefined : wiki.actionUrl({ do: "access", page: lock.page });
    rules.push({ text: describeLock(request, lock), url });
  }
  if (isInLockedPages(site, name)) {
    rules.push({
      text: site.t("The setting locked_pages locks this page:"),
      code: site.setting(LOCKED_PAGES),
    });
  }
  return rules;
}

/** Returns why the actor may not edit, or an empty string. It asks the gate, so that every plugin's rules count. */
async function findRefusal({ wiki, site }: WebRequest, actor: Actor, path: SourcePath): Promise<string> {
  if (wiki.isBanned(actor)) return site.t("banned");
  try {
    await wiki.checkEdit(actor, path);
    return "";
  } catch (error) {
    if (!(error instanceof Refusal || error instanceof SignInNeeded)) throw error;
    return site.t("Refused with: “{reason}”", { reason: error });
  }
}

/** Returns the variables that say who may edit a page, and by which rule. */
export async function explainAccess(
  request: WebRequest,
  name: PageName,
  path: SourcePath,
): Promise<Variables> {
  const { wiki, site, ip } = request;
  const accounts = wiki.accounts.list();
  const people = accounts.slice(0, CHECKED_ACCOUNTS).map(({ name: user, isAdmin }) => ({ user, isAdmin }));
  const byRefusal = new Map<string, string[]>([["", []]]);
  for (const person of [...people, { user: undefined, isAdmin: false }]) {
    const refusal = await findRefusal(request, { ...person, ip, via: "web" }, path);
    getOrCreate(byRefusal, refusal, () => []).push(person.user ?? site.t("visitors who are not signed in"));
    await pause();
  }
  return {
    rules: listRules(request, name),
    verdicts: [...byRefusal].map(([refusal, names]) => ({ refusal, names: names.join(", ") })),
    checked: accounts.length > people.length ? people.length : undefined,
  };
}
