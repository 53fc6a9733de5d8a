import { defineSchema, type Revision, type Wiki } from "hookwiki";
import {
  createWikiQueue,
  FRONT_PAGE,
  findRenamedPages,
  foldName,
  PAGE_LOCKS,
  type PageLock,
  type RenamedPage,
  readPageLocks,
} from "hookwiki/util";
import { changeLocks } from "./change.ts";

/** Stores the last revision whose renames were applied to the locks. The table is empty while there are no locks. */
const SCHEMA = defineSchema({
  id: "lockedit",
  kind: "durable",
  migrations: [
    "CREATE TABLE lockedit_progress (id INTEGER PRIMARY KEY CHECK (id = 1), revision TEXT NOT NULL)",
  ],
});

const enqueue = createWikiQueue();

/**
 * Returns the locks after the renames. Whoever renames a page must not gain control of other pages, so a lock never
 * replaces the one at its new name, and never spreads to pages that were already below that name.
 */
function renameLocks(locks: readonly PageLock[], renamed: ReadonlyMap<string, RenamedPage>): PageLock[] {
  const isWholeWiki = ({ page, subpages }: PageLock): boolean => subpages && page === FRONT_PAGE;
  const findTarget = (lock: PageLock) => (isWholeWiki(lock) ? undefined : renamed.get(lock.page));
  const kept = locks.filter((lock) => findTarget(lock)?.leavesPages ?? true);
  const moved = locks.flatMap((lock) => {
    const target = findTarget(lock);
    if (!target || kept.some(({ page }) => foldName(page) === foldName(target.name))) return [];
    return {
      ...lock,
      page: target.name,
      subpages: lock.subpages && !target.joinsPages && target.name !== FRONT_PAGE,
    };
  });
  return [...kept, ...moved];
}

async function moveLocks(wiki: Wiki): Promise<void> {
  const { revision } = wiki;
  const database = wiki.database(SCHEMA);
  const pages = readPageLocks(wiki.settings.get(PAGE_LOCKS)).map(({ page }) => page);
  const last = database.get<{ revision: Revision }>("SELECT revision FROM lockedit_progress")?.revision;
  if (pages.length === 0 || !revision) {
    if (last) database.run("DELETE FROM lockedit_progress");
    return;
  }
  if (last === revision) return;
  const renamed = last && (await findRenamedPages(wiki, last, pages));
  if (renamed && renamed.size > 0) {
    await changeLocks(wiki, (locks) => renameLocks(locks, renamed));
    for (const [from, { name }] of renamed) wiki.log.info("page.lock_moved", { from, to: name });
  }
  database.run("INSERT OR REPLACE INTO lockedit_progress VALUES (1, ?)", revision);
}

/**
 * Applies the renames since the last call to `page_locks`. It must not wait for the result: that would deadlock,
 * because a change of the setup waits for the hook that calls this function.
 */
export function followRenames({ wiki }: { wiki: Wiki }): void {
  enqueue(wiki, () => moveLocks(wiki)).catch((error) => wiki.log.error("lockedit.failed", error));
}
