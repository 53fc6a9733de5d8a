import { existsSync } from "node:fs";
import { getErrorMessage, WikiError } from "../../base/errors.ts";
import { isExecutable } from "../../base/files.ts";
import type { Folders } from "../../external/context.ts";
import { listInstalledPaths } from "../../external/installed.ts";
import type { PerlHost } from "../../external/perl/index.ts";
import type { Plugin } from "../../plugin/index.ts";
import { BUILT_IN_PLUGINS } from "../../plugins/index.ts";
import { MISSING_PLUGINS } from "../../setup/ikiwiki-plugins.ts";
import { CORE, SettingError, type Settings } from "../../setup/index.ts";
import { sitePaths } from "../paths.ts";
import { addDefaultCgiurl } from "../served-settings.ts";
import { isWikiFile, refuseWikiCode } from "./guard.ts";
import { computeVersion, findInLibdirs, findPackage, listLibdirs, type PluginLocation } from "./locate.ts";
import { findPerlPlugin, listPerlFolders, mayBeInstalled } from "./perl.ts";

export interface PluginFailure {
  readonly file: string;
  readonly reason: string;
}

export interface PluginSearchContext {
  readonly file: string | undefined;
  /** The setup file's folder, if there is a setup file. */
  readonly folder: string | undefined;
  /** The arguments that hookwiki did not recognise. Any of them may be the source folder. */
  readonly args: readonly string[];
  /** True in `init`, which loads the plugins of the old wiki where they are, and then copies them. */
  readonly isImport: boolean;
  /** Receives each plugin for ikiwiki that was found but is off, by its name. */
  readonly failures: Map<string, PluginFailure>;
}

const BUILT_IN_IDS = new Set(BUILT_IN_PLUGINS.map(({ id }) => id));

const perlHosts = new WeakMap<PluginSearchContext, PerlHost>();

function findSiteFolders({ folder }: PluginSearchContext): Folders | undefined {
  const site = folder === undefined ? undefined : sitePaths(folder);
  return site && existsSync(site.repo) ? { srcdir: site.repo, destdir: site.public } : undefined;
}

/** Where the wiki is kept and published, by the settings or else by a site's layout. */
function resolveFolders(settings: Settings, context: PluginSearchContext): Folders {
  const named = { srcdir: settings.get(CORE.srcdir), destdir: settings.get(CORE.destdir) };
  return named.srcdir === "" ? (findSiteFolders(context) ?? named) : named;
}

/** Lists the folders from which, and from whose repositories, no code may be run. */
async function listForbiddenFolders(settings: Settings, context: PluginSearchContext): Promise<string[]> {
  const { srcdir, destdir } = resolveFolders(settings, context);
  const served = Object.values(findSiteFolders(context) ?? {});
  const { file, args, isImport } = context;
  if (isImport) return [];
  // Whoever can commit the setup file of a static site can run any command through it already.
  const hasOwnSetup =
    served.length === 0 && file !== undefined && existsSync(file) && (await isWikiFile(file, [srcdir]));
  return hasOwnSetup ? [] : [srcdir, destdir, ...served, ...args];
}

async function openPerl(settings: Settings, context: PluginSearchContext): Promise<PerlHost> {
  const { PerlHost } = await import("../../external/perl/index.ts");
  const forbidden = await listForbiddenFolders(settings, context);
  const libdirs: string[] = [];
  // A plugin can load any module from a libdir, so one inside the wiki is left out.
  for (const libdir of listLibdirs(settings).filter(existsSync)) {
    if (!(await isWikiFile(libdir, forbidden))) libdirs.push(libdir);
  }
  const excluded = [...MISSING_PLUGINS.keys()].filter(
    (name) => !mayBeInstalled(name) && !findPerlPlugin(name, libdirs),
  );
  const folders = resolveFolders(settings, context);
  return new PerlHost({
    settings: findSiteFolders(context) ? addDefaultCgiurl(settings) : settings,
    folders,
    libdirs,
    builtIn: BUILT_IN_PLUGINS,
    excluded,
  });
}

async function loadPerlPlugin(
  id: string,
  location: PluginLocation,
  settings: Settings,
  context: PluginSearchContext,
): Promise<Plugin> {
  const { file } = location;
  await refuseWikiCode(file, await listForbiddenFolders(settings, context));
  const host = perlHosts.get(context) ?? (await openPerl(settings, context));
  perlHosts.set(context, host);
  const onRefusal = (reason: string): void =>
    void context.failures.set(id, { file, reason: `it refuses the setup: ${reason}` });
  return host.load({ id, file, version: computeVersion(location) }, onRefusal).catch((error: unknown) => {
    throw listPerlFolders(settings).length > 0 ? error : new Error("it is in Perl, and “perl” cannot be run");
  });
}

async function load(
  id: string,
  location: PluginLocation,
  settings: Settings,
  context: PluginSearchContext,
): Promise<Plugin> {
  if (location.kind === "perl") return loadPerlPlugin(id, location, settings, context);
  const { file } = location;
  const folders = resolveFolders(settings, context);
  await refuseWikiCode(file, await listForbiddenFolders(settings, context));
  try {
    const version = computeVersion(location);
    if (location.kind !== "executable") {
      return await (await import("./modules.ts")).loadModulePlugin(location, version);
    }
    if (!isExecutable(file)) throw new Error("it is not executable; run “chmod +x” on it");
    return await (await import("../../external/index.ts")).loadExternalPlugin(
      { id, file, version },
      settings,
      folders,
    );
  } catch (error) {
    throw new WikiError("Cannot load the plugin {id} from {file}: {reason}", {
      id,
      file,
      reason: getErrorMessage(error),
    });
  }
}

function findInstalledPlugin(name: string, settings: Settings): PluginLocation | undefined {
  if (!mayBeInstalled(name)) return undefined;
  return findInLibdirs(name, listInstalledPaths("lib")) ?? findPerlPlugin(name, listPerlFolders(settings));
}

/** A plugin that is not built in, or that takes the place of one that is, as a libdir's does in ikiwiki. */
export async function findPlugin(
  name: string,
  settings: Settings,
  context: PluginSearchContext,
): Promise<Plugin | undefined> {
  const libdirs = listLibdirs(settings);
  const homes = [...libdirs, ...(context.folder === undefined ? [] : [context.folder])];
  const isBuiltIn = BUILT_IN_IDS.has(name);
  const location = findInLibdirs(name, libdirs) ?? (isBuiltIn ? undefined : findPackage(name, homes));
  if (location) return load(name, location, settings, context);
  const forIkiwiki = isBuiltIn
    ? undefined
    : (findPerlPlugin(name, libdirs) ?? findInstalledPlugin(name, settings));
  // Earlier releases started without such a plugin, so its failure stops a site only in `requireAccessPlugins`.
  return (
    forIkiwiki &&
    load(name, forIkiwiki, settings, context).catch((error: unknown) => {
      if (error instanceof SettingError) throw error;
      context.failures.set(name, { file: forIkiwiki.file, reason: getErrorMessage(error) });
      return undefined;
    })
  );
}

/** Every plugin that the settings could turn on. Only the core settings are resolved at this point. */
export async function findPlugins(
  settings: Settings,
  context: PluginSearchContext,
): Promise<readonly Plugin[]> {
  const found = new Map(BUILT_IN_PLUGINS.map((plugin) => [plugin.id, plugin]));
  const disabled = settings.get(CORE.disable_plugins);
  const wanted = new Set(settings.get(CORE.add_plugins));
  const needs = new Map<string, string>();
  for (const name of wanted) {
    if (disabled.includes(name)) {
      if (!found.has(name)) found.set(name, { id: name });
      continue;
    }
    const plugin = await findPlugin(name, settings, context);
    if (!plugin) continue;
    found.set(plugin.id, plugin);
    // A package's name need not be its plugin's id, and then stands for it as a bundle does.
    if (plugin.id !== name) found.set(name, { id: name, requires: [plugin.id] });
    for (const required of plugin.requires ?? []) {
      wanted.add(required);
      needs.set(required, plugin.id);
    }
  }
  for (const [required, id] of needs) {
    if (!found.has(required)) {
      throw new WikiError("The plugin {id} requires {required}, which is not installed.", { id, required });
    }
  }
  return [...found.values()];
}
