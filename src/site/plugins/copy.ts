import { existsSync } from "node:fs";
import { copyFile, mkdir } from "node:fs/promises";
import path from "node:path";
import { isWithin } from "../../base/files.ts";
import { CORE, type Settings } from "../../setup/index.ts";
import type { SetupValues } from "../../setup/parse.ts";
import { isWikiFile } from "./guard.ts";
import { findInLibdirs, listCodeFiles, listLibdirs, listPluginFiles } from "./locate.ts";

/** A libdir may be the top of the wiki, so only plugins' files are taken from it. */
function listFilesToCopy(libdir: string, names: readonly string[]): string[] {
  const modules = listCodeFiles(libdir, true).filter((file) => file.endsWith(".pm"));
  const others = names.flatMap((name) => findInLibdirs(name, [libdir]) ?? []).flatMap(listPluginFiles);
  return [...new Set([...modules, ...others])].filter((file) => isWithin(file, libdir));
}

/**
 * Copies the plugins that are kept in a wiki's repository to `destination`, where a push cannot change them.
 * Returns the copied files, and the settings that point to the copies.
 */
export async function copyPluginsOut(
  settings: Settings,
  wikiFolders: readonly string[],
  destination: string,
): Promise<{ copied: string[]; changes: SetupValues }> {
  const copied = new Set<string>();
  const libdirs = new Set<string>();
  for (const libdir of listLibdirs(settings)) {
    const isInWiki = existsSync(libdir) && (await isWikiFile(libdir, wikiFolders));
    libdirs.add(isInWiki ? path.basename(destination) : libdir);
    for (const file of isInWiki ? listFilesToCopy(libdir, settings.get(CORE.add_plugins)) : []) {
      const name = path.relative(libdir, file);
      if (copied.has(name)) continue;
      await mkdir(path.dirname(path.join(destination, name)), { recursive: true });
      await copyFile(file, path.join(destination, name));
      copied.add(name);
    }
  }
  const changes = { [CORE.libdirs.key]: [...libdirs], [CORE.libdir.key]: "" };
  return { copied: [...copied].sort(), changes: copied.size > 0 ? changes : {} };
}
