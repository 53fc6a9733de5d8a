import type { Command } from "commander";
import { relayMcp } from "../../site/operations/mcp-relay.ts";
import { findSite } from "../../site/paths.ts";
import { addExamples } from "../options.ts";
import { createScopeOption } from "./token.ts";

export function define(command: Command): void {
  addExamples(command, "hookwiki mcp site --user alice --scope propose")
    .description("Let an assistant use a site, over the Model Context Protocol on standard input and output.")
    .argument("<SITE>", "the site's folder")
    .requiredOption("--user <NAME>", "the account that the assistant acts as")
    .addOption(createScopeOption())
    .action((folder, options) => relayMcp(findSite(folder), options));
}
