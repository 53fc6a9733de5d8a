import type { Settings } from "../../setup/index.ts";
import type { Store } from "../../store/index.ts";
import { StoredAccounts } from "../../web/accounts/accounts.ts";
import { openDatabase } from "../database.ts";
import { loadSiteSetup } from "../open-site.ts";
import type { SitePaths } from "../paths.ts";

export interface SiteAccounts {
  readonly paths: SitePaths;
  readonly settings: Settings;
  readonly store: Store;
  readonly accounts: StoredAccounts;
  isEnabled(plugin: string): boolean;
}

/** Opens a site's accounts for `work`. The server may be running. */
export async function withAccounts<Result>(
  paths: SitePaths,
  work: (site: SiteAccounts) => Result | Promise<Result>,
): Promise<Result> {
  const { settings, plugins } = await loadSiteSetup(paths);
  const store = await openDatabase(paths);
  try {
    const accounts = new StoredAccounts(store.main, () => settings);
    const isEnabled = (plugin: string): boolean => plugins.some(({ id }) => id === plugin);
    return await work({ paths, settings, store, accounts, isEnabled });
  } finally {
    store.close();
  }
}
