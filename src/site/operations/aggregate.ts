// What the commands do for the `aggregate` plugin. This is the only caller of the code that fetches feeds.
import { mkdir } from "node:fs/promises";
import path from "node:path";
import { WikiError } from "../../base/errors.ts";
import { writeStateFile } from "../../base/files.ts";
import type { Problem } from "../../base/problem.ts";
import { withoutPauses } from "../../compiler/index.ts";
import type { Plugin, Site } from "../../plugin/index.ts";
import {
  ALLOWED_FEEDS,
  type Feed,
  listFeeds,
  requireWebAddress,
} from "../../plugins/lists/aggregate/feeds.ts";
import { aggregate } from "../../plugins/lists/aggregate/index.ts";
import { listShownPosts, loadStore, STORE_FILE, type Store } from "../../plugins/lists/aggregate/store.ts";
import { openFolder, openRepository, type Rcs } from "../../rcs/index.ts";
import { CORE } from "../../setup/index.ts";
import type { SetupValues } from "../../setup/parse.ts";
import { applyToProcess, type LoadedSetup } from "../load-setup.ts";
import { LOCK_TIMEOUT_MS, type OutputFolders, openCompiler } from "../open-compiler.ts";
import { loadSiteSetup } from "../open-site.ts";
import type { SitePaths } from "../paths.ts";
import { isWikiFile } from "../plugins/guard.ts";
import { lockSite } from "../site-lock.ts";

interface Wiki {
  readonly setup: LoadedSetup;
  readonly stateFolder: string;
  /** Whether the operator has trusted the repository, and so every address that its pages name. */
  readonly isTrusted: boolean;
  openSource(): Promise<Rcs>;
}

/** Scans the wiki with the store's posts. It renders nothing and takes no lock, so a server may be running. */
async function withScannedSite<Result>(
  { setup, openSource }: Pick<Wiki, "setup" | "openSource">,
  store: Store,
  use: (site: Site) => Result | Promise<Result>,
): Promise<Result> {
  const scanOnly: Plugin = {
    ...aggregate,
    hooks: {
      refresh: () => listShownPosts(store, setup.settings),
      needsbuild({ files, hold }) {
        for (const { name } of files) hold(name);
        return undefined;
      },
    },
  };
  const plugins = setup.plugins.map((plugin) => (plugin === aggregate ? scanOnly : plugin));
  const { compiler, close } = await openCompiler({
    setup: { ...setup, plugins },
    output: undefined,
    waitMs: 0,
    openSource,
  });
  try {
    await withoutPauses(() => compiler.startUpdate());
    return await use(compiler.site);
  } finally {
    await close();
  }
}

const listAddresses = (site: Site): string[] => [...new Set(listFeeds(site).map(({ address }) => address))];

function listAllowedAddresses(site: Site, isTrusted: boolean): Set<string> {
  return new Set([
    ...site.setting(ALLOWED_FEEDS).map(requireWebAddress),
    ...(isTrusted ? listAddresses(site) : []),
  ]);
}

function describeFeed(site: Site, { page, address }: Feed, text: string): Problem {
  return { file: site.file(page)?.path ?? page, message: `The feed ${address}: ${text}`, kind: "warning" };
}

function findSkippedFeeds(site: Site, allowed: ReadonlySet<string>): Problem[] {
  const skipped = listFeeds(site).filter(({ address }) => !allowed.has(address));
  return skipped.map((feed) =>
    describeFeed(site, feed, `it is not fetched until you add it to ${ALLOWED_FEEDS.key}`),
  );
}

async function saveStore(stateFolder: string, store: Store): Promise<void> {
  const file = path.join(stateFolder, STORE_FILE);
  await mkdir(path.dirname(file), { recursive: true, mode: 0o700 });
  writeStateFile(file, JSON.stringify(store), { flush: true });
}

async function fetchFeeds(wiki: Wiki, force: boolean): Promise<Problem[]> {
  const { setup, stateFolder, isTrusted } = wiki;
  if (!setup.plugins.includes(aggregate)) throw new WikiError("--aggregate needs aggregate in add_plugins.");
  const { updateFeeds } = await import("../../plugins/lists/aggregate/update.ts");
  const lock = await lockSite(path.join(stateFolder, path.dirname(STORE_FILE)), { waitMs: LOCK_TIMEOUT_MS });
  try {
    const store = loadStore(stateFolder, setup.settings);
    return await withScannedSite(wiki, store, async (site) => {
      const allowed = listAllowedAddresses(site, isTrusted);
      const problems = findSkippedFeeds(site, allowed);
      const warn = (feed: Feed, text: string): void => void problems.push(describeFeed(site, feed, text));
      await updateFeeds({ site, store, allowed, force, warn });
      await saveStore(stateFolder, store);
      return problems;
    });
  } finally {
    await lock.release();
  }
}

async function isSetupInWiki({ file, settings }: LoadedSetup): Promise<boolean> {
  return file !== undefined && isWikiFile(file, [settings.get(CORE.srcdir)]);
}

/** Fetches the feeds of a static site, for its next build to publish. Returns warnings. */
export async function fetchFolderFeeds(
  setup: LoadedSetup,
  output: OutputFolders,
  force = false,
): Promise<Problem[]> {
  // The destination is created first. Otherwise it would get the state folder's mode, which admits only the owner.
  applyToProcess(setup.settings);
  await mkdir(output.destination, { recursive: true });
  const openSource = () => openFolder(setup.settings.get(CORE.srcdir), { ignore: Object.values(output) });
  const isTrusted = await isSetupInWiki(setup);
  return fetchFeeds({ setup, stateFolder: output.stateFolder, isTrusted, openSource }, force);
}

/** Fetches the feeds of a site, for its next update to publish. Returns warnings. */
export async function fetchSiteFeeds(paths: SitePaths, force = false): Promise<Problem[]> {
  const setup = await loadSiteSetup(paths);
  const openSource = () => openRepository(paths.repo);
  return fetchFeeds({ setup, stateFolder: paths.state, isTrusted: false, openSource }, force);
}

/** For `check`: warns of each feed that `--aggregate` would skip. */
export async function reviewFeeds(site: Site, setup: LoadedSetup): Promise<Problem[]> {
  if (!setup.plugins.includes(aggregate)) return [];
  return findSkippedFeeds(site, listAllowedAddresses(site, await isSetupInWiki(setup)));
}

/** For `init`: keeps ikiwiki's posts, and allows the addresses that the pages name, unless the setup has a list. */
export async function importFeeds(
  paths: SitePaths,
  setup: LoadedSetup,
): Promise<{ feeds: readonly string[]; changes: SetupValues }> {
  if (!setup.plugins.includes(aggregate)) return { feeds: [], changes: {} };
  const store = loadStore(undefined, setup.settings);
  await saveStore(paths.state, store);
  if (setup.settings.keys().includes(ALLOWED_FEEDS.key)) return { feeds: [], changes: {} };
  const openSource = () => openRepository(paths.repo);
  const feeds = await withScannedSite({ setup, openSource }, store, listAddresses);
  return { feeds, changes: { [ALLOWED_FEEDS.key]: feeds } };
}
