import { ApiTokens, TOKEN_TABLES } from "../../plugins/operations/api/tokens.ts";
import { StoredAccounts } from "../../web/accounts/accounts.ts";
import { openDatabase } from "../database.ts";
import { loadSiteSetup } from "../open-site.ts";
import type { SitePaths } from "../paths.ts";

export interface SiteTokens {
  readonly tokens: ApiTokens;
  /** Returns the account's name as it is stored. Throws if there is no such account. */
  requireAccount(name: string): string;
  isEnabled(plugin: string): boolean;
}

/** Opens a site's API tokens for `work`. The server may be running. */
export async function withTokens<Result>(
  paths: SitePaths,
  work: (site: SiteTokens) => Result | Promise<Result>,
): Promise<Result> {
  const { settings, plugins } = await loadSiteSetup(paths);
  const store = await openDatabase(paths);
  try {
    const accounts = new StoredAccounts(store.main, () => settings);
    return await work({
      tokens: new ApiTokens(store.open(TOKEN_TABLES)),
      requireAccount: (name) => accounts.getOrThrow(name).name,
      isEnabled: (plugin) => plugins.some(({ id }) => id === plugin),
    });
  } finally {
    store.close();
  }
}
