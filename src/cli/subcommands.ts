// What the subcommands of `user` and `token` have in common.
import type { Command } from "commander";
import { type SiteAccounts, withAccounts } from "../site/operations/accounts.ts";
import { findSite } from "../site/paths.ts";
import { addExamples } from "./options.ts";

export function addSubcommand(parent: Command, name: string, description: string, example: string): Command {
  return addExamples(parent.command(name), `hookwiki ${parent.name()} ${name} ${example}`)
    .description(description)
    .argument("<SITE>", "the site's folder")
    .option("--json", "print the result as JSON");
}

/** Gives an action the site's accounts in place of its first argument, SITE. */
export function onSite<Args extends unknown[]>(
  action: (site: SiteAccounts, ...args: Args) => void | Promise<void>,
) {
  return (folder: string, ...args: Args) => withAccounts(findSite(folder), (site) => action(site, ...args));
}
