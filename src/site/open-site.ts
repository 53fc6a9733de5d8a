import { findBackEndPlugin } from "../plugin/back-end.ts";
import type { Plugin } from "../plugin/index.ts";
import { type GitRcs, installHooks, notInGitError, openRepository, setPushRefusal } from "../rcs/index.ts";
import { type LoadedSetup, loadSetup } from "./load-setup.ts";
import { type OpenCompiler, openCompiler } from "./open-compiler.ts";
import type { SitePaths } from "./paths.ts";
import { addDefaultCgiurl } from "./served-settings.ts";

/** `text` replaces the content of `wiki.setup`, to validate a change before it is saved. */
export async function loadSiteSetup(paths: SitePaths, text?: string): Promise<LoadedSetup> {
  const setup = await loadSetup({ file: paths.setup, text });
  return { ...setup, settings: addDefaultCgiurl(setup.settings) };
}

export interface OpenSite extends OpenCompiler<GitRcs> {
  readonly paths: SitePaths;
  /** The setup at the time when the site was opened. */
  readonly setup: LoadedSetup;
}

export interface OpenOptions {
  readonly waitMs?: number;
  /** Turned on after those that the setup chooses. */
  readonly plugins?: readonly Plugin[] | undefined;
}

export function addPlugins(setup: LoadedSetup, plugins: readonly Plugin[] = []): LoadedSetup {
  return { ...setup, plugins: [...setup.plugins, ...plugins] };
}

/** Takes the site's lock, repairs its git hooks and opens its repository and compiler. It publishes nothing yet. */
export async function openSite(
  paths: SitePaths,
  { waitMs = 0, plugins }: OpenOptions = {},
): Promise<OpenSite> {
  const setup = addPlugins(await loadSiteSetup(paths), plugins);
  const session = await openCompiler({
    setup,
    output: { destination: paths.public, stateFolder: paths.state },
    waitMs,
    async openSource() {
      await installHooks(paths.repo, setup.settings);
      await setPushRefusal(paths.repo, findBackEndPlugin(setup.plugins) && notInGitError().message);
      return openRepository(paths.repo, { stateFolder: paths.state });
    },
  });
  return Object.assign(session, { paths, setup });
}
