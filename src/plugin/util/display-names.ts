import { foldName } from "../../names/index.ts";
import { defineFact, type Site } from "../index.ts";

/**
 * Returns the display name that an account has chosen, or undefined. It is text that anyone can choose, so show it
 * only beside the account's name.
 */
export function getDisplayName(site: Site, account: string): string | undefined {
  return site.fact("display_names", defineFact<string>(`displaynames.${foldName(account)}`));
}
