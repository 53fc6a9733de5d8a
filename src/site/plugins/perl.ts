import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";
import { isRecord } from "../../base/json.ts";
import { MISSING_PLUGINS } from "../../setup/ikiwiki-plugins.ts";
import { CORE, type Settings } from "../../setup/index.ts";
import type { PluginLocation } from "./locate.ts";

/** Returns whether a plugin of this name may come from Perl's own path, where ikiwiki installs all of its plugins. */
export function mayBeInstalled(name: string): boolean {
  return (MISSING_PLUGINS.get(name)?.status ?? "installed") === "installed";
}

/** Returns the folders that Perl loads modules from, or none if there is no Perl. */
export function listPerlFolders(settings: Settings): string[] {
  const variables = settings.get(CORE.ENV);
  const env = { ...process.env, ...(isRecord(variables) && (variables as NodeJS.ProcessEnv)) };
  try {
    const output = execFileSync("perl", ["-le", "print for @INC"], { env, encoding: "utf8", stdio: "pipe" });
    return output.split("\n").filter((folder) => path.isAbsolute(folder));
  } catch {
    return [];
  }
}

export function findPerlFile(name: string, folders: readonly string[]): string | undefined {
  return folders.map((folder) => path.join(folder, "IkiWiki", "Plugin", `${name}.pm`)).find(existsSync);
}

export function findPerlPlugin(name: string, folders: readonly string[]): PluginLocation | undefined {
  if (!/^[-\w]+$/.test(name) || MISSING_PLUGINS.get(name)?.status === "needless") return undefined;
  const file = findPerlFile(name, folders);
  return file === undefined ? undefined : { kind: "perl", file, ownFolder: path.resolve(file, "..", "..") };
}
