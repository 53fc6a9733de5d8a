import { existsSync } from "node:fs";
import { chmod, cp, mkdir, readdir, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { WikiError } from "../../base/errors.ts";
import { isWithin } from "../../base/files.ts";
import { PLUGIN_STATE_FILE } from "../../compiler/index.ts";
import { STORE_FILE as AGGREGATED_POSTS_FILE } from "../../plugins/lists/aggregate/store.ts";
import { copyRepository, MAIN, runGit } from "../../rcs/index.ts";
import { DATABASE_FILE } from "../../store/index.ts";
import { openDatabase } from "../database.ts";
import { fillNewFolder, LOST_AND_FOUND } from "../new-folder.ts";
import { type SitePaths, sitePaths } from "../paths.ts";

/** A backup is laid out as a site is. This file is written last, and so marks it as complete. */
export const BACKUP_INFO_FILE = "backup.json";
export const BACKUP_VERSION = 1;

const ATTEMPTS = 10;

interface BackupManifest {
  readonly version: number;
  readonly revision: string;
  readonly created: string;
}

/** Copies the database, and returns the revision that goes with the copy. */
async function copyDatabase(site: SitePaths, copy: SitePaths): Promise<string> {
  const head = async () => (await runGit(["rev-parse", "--verify", MAIN], { gitDir: site.repo })).trim();
  const store = await openDatabase(site);
  try {
    // If a commit arrives during every attempt, the later revision is used. A comment approved meanwhile is then
    // duplicated, not lost.
    for (let attempt = 1; ; attempt++) {
      const before = await head();
      await rm(copy.state, { recursive: true, force: true });
      await mkdir(copy.state, { mode: 0o700 });
      store.backUp(path.join(copy.state, DATABASE_FILE));
      for (const name of [PLUGIN_STATE_FILE, AGGREGATED_POSTS_FILE]) {
        const file = path.join(site.state, name);
        if (existsSync(file)) await cp(file, path.join(copy.state, name));
      }
      const after = await head();
      if (after === before || attempt === ATTEMPTS) return after;
    }
  } finally {
    store.close();
  }
}

/** Copies the setup, and whatever the operator keeps beside it, such as views and plugins. */
async function copyOwnFiles(site: SitePaths, copy: SitePaths): Promise<void> {
  for (const name of await readdir(site.root)) {
    const file = path.join(site.root, name);
    if (name === LOST_AND_FOUND || [site.repo, site.state, site.public].includes(file)) continue;
    const links = file === site.setup ? { dereference: true } : { verbatimSymlinks: true };
    await cp(file, path.join(copy.root, name), { recursive: true, ...links });
  }
}

export async function backUpSite(site: SitePaths, target: string): Promise<BackupManifest> {
  const copy = sitePaths(target);
  if (isWithin(target, site.root)) throw new WikiError("A backup must be kept outside the site.");
  return fillNewFolder(target, async () => {
    await chmod(target, 0o700);
    const revision = await copyDatabase(site, copy);
    await copyRepository(site.repo, copy.repo, revision);
    // A restore installs hookwiki's own hooks, so a site that has lost them can still be backed up.
    const hooks = path.join(site.repo, "hooks");
    if (existsSync(hooks)) await cp(hooks, path.join(copy.repo, "hooks"), { recursive: true });
    await copyOwnFiles(site, copy);
    const manifest = { version: BACKUP_VERSION, revision, created: new Date().toISOString() };
    await writeFile(path.join(target, BACKUP_INFO_FILE), `${JSON.stringify(manifest)}\n`);
    return manifest;
  });
}
