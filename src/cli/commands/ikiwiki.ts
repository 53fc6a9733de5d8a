import type { Command } from "commander";
import { addIkiwikiOptions } from "../ikiwiki-options.ts";
import { AGGREGATE_HELP, collectAssignment } from "../options.ts";
import { build } from "./build.ts";

/** Accepts the calls that ikiwiki's users have in their scripts. */
export function define(program: Command): void {
  program
    .description(
      "Compile a folder, called as ikiwiki is. It takes ikiwiki's usual options, such as --plugin.",
    )
    .argument("[SRC]", "the folder of pages")
    .argument("[DEST]", "the folder to write to")
    .option("-s, --setup <FILE>", "read the settings from FILE, and rebuild unless --refresh is given")
    .option("--refresh", "render only what has changed")
    .option("--rebuild", "render every page again")
    .option("--aggregate", AGGREGATE_HELP)
    .option("-v, --verbose", "say why each page was rendered")
    .option("--no-verbose", "print only warnings and errors")
    .option("--set <KEY=VALUE>", "override a setting", collectAssignment);
  const readSource = addIkiwikiOptions(program);
  program.action(async (_srcdir, _destdir, options) => {
    const { aggregate, verbose } = options;
    const rebuild = options.rebuild ?? (options.setup !== undefined && !options.refresh);
    const flags = { rebuild, aggregate, verbose, quiet: !verbose, foldWarnings: true };
    return build(program, await readSource(options), flags);
  });
}
