import type { Command } from "commander";
import { formatCount } from "../../base/count.ts";
import { toPrintable } from "../../names/index.ts";
import { CORE } from "../../setup/index.ts";
import { loadFolderSetup } from "../../site/detect.ts";
import { type Difference, findDifferences } from "../../site/differences/index.ts";
import { reviewFeeds } from "../../site/operations/aggregate.ts";
import { addSetupWarnings, openSourceFolder, requireFolders } from "../../site/source-folder.ts";
import { reviewScripts } from "../../web/policy/trusted-scripts.ts";
import { addExamples, collectAssignment, NO_DETECT_HELP } from "../options.ts";
import { describeAddedPlugins, type OutputFlags, printProblems, report } from "../output.ts";
import { update } from "../update.ts";
import { failOnProblems } from "./build.ts";

interface CheckOptions extends OutputFlags {
  readonly setup?: string;
  readonly detect?: boolean;
  readonly set?: Record<string, string>;
}

export function define(command: Command): void {
  addExamples(command, "hookwiki check doc --setup wiki.setup")
    .description("Report broken links, faulty or unknown directives and unsupported settings. Write nothing.")
    .argument("[SRC]", "the folder of pages (default: the setup's srcdir)")
    .option("--setup <FILE>", "read the settings from FILE")
    .option("--set <KEY=VALUE>", "override a setting; may be repeated", collectAssignment)
    .option("--no-detect", NO_DETECT_HELP)
    .option("--json", "print the report as JSON")
    .action((srcdir, options) => check(command, srcdir, options));
}

function describeDifferences(differences: readonly Difference[]): string[] {
  const lines = differences.flatMap(({ message, places }) => [
    `- ${message}`,
    ...places.map((place) => `    ${toPrintable(place)}`),
  ]);
  return lines.length > 0 ? ["What will differ from ikiwiki:", ...lines] : [];
}

async function check(command: Command, srcdir: string | undefined, options: CheckOptions): Promise<void> {
  const overrides = { ...options.set, ...(srcdir && { srcdir }) };
  const setup = await loadFolderSetup({ file: options.setup, overrides }, options);
  const source = setup.settings.get(CORE.srcdir);
  if (source === "") command.error("error: name the folder SRC, or a setup file that has srcdir");
  requireFolders(source);

  const { compiler, close } = await openSourceFolder(source, setup);
  try {
    const { rendered } = await update(compiler, {});
    const diagnostics = addSetupWarnings(setup, options.setup, [
      ...compiler.getDiagnostics(),
      ...(await reviewScripts(compiler.site)),
      ...(await reviewFeeds(compiler.site, setup, options.setup)),
    ]);
    if (!options.json) printProblems(diagnostics);
    const differences = await findDifferences(compiler.site, setup);
    report(
      { pages: rendered.length, added: setup.added, diagnostics, differences },
      options,
      ({ pages, added }) => [
        ...describeAddedPlugins(added),
        ...describeDifferences(differences),
        `Checked ${formatCount(pages, "page")}.`,
      ],
    );
    failOnProblems(diagnostics);
  } finally {
    await close();
  }
}
