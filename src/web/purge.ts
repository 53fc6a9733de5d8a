import { readdir, rm } from "node:fs/promises";
import path from "node:path";
import type { UpdateOptions } from "../compiler/index.ts";
import { type GitRcs, type PurgedObjects, setPushRefusal } from "../rcs/index.ts";
import type { Store } from "../store/index.ts";

export interface PurgeReport extends PurgedObjects {
  readonly droppedEmails: number;
}

export interface PurgeParts {
  readonly git: GitRcs;
  readonly store: Store;
  update(options: UpdateOptions): Promise<unknown>;
  /** Runs `work` while plugins and mail are stopped. */
  whilePaused(work: () => Promise<PurgeReport>): Promise<PurgeReport>;
}

/** The caches of the compiler and the history, and temporary files that a crash left behind. */
const CACHE_FILES = /^(compiler-cache|stamp\.json|history\.json)$|\.new$/;

async function removeCacheFiles(stateFolder: string): Promise<void> {
  const names = (await readdir(stateFolder)).filter((name) => CACHE_FILES.test(name));
  for (const name of names) await rm(path.join(stateFolder, name), { force: true });
}

async function purgeRepository(git: GitRcs): Promise<PurgedObjects> {
  const { gitDir } = git.repository;
  // Pruning could remove the objects of a push before its branch moves.
  await setPushRefusal(gitDir, "The wiki is being purged. Push again in a moment.");
  return git.purge().finally(() => setPushRefusal(gitDir, undefined));
}

/** Erases all data that no branch or tag reaches any more. The caller must have the site's lock. */
export async function purgeSite({ git, store, update, whilePaused }: PurgeParts): Promise<PurgeReport> {
  // The update removes old pages, but their names stay in the manifest's journal. The rebuild starts a new manifest.
  await update({});
  await update({ rebuild: true });
  return whilePaused(async () => {
    // Anything that is queued may quote a removed page.
    const droppedEmails = store.main.run("DELETE FROM outbox WHERE queue = 'mail'");
    store.main.run("DELETE FROM outbox");
    store.purge();
    await removeCacheFiles(store.folder);
    return { ...(await purgeRepository(git)), droppedEmails };
  });
}
