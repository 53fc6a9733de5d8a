import type { Command } from "commander";
import { formatCount } from "../../base/count.ts";
import { WikiError } from "../../base/errors.ts";
import type { Problem } from "../../base/problem.ts";
import { CORE } from "../../setup/index.ts";
import { loadFolderSetup } from "../../site/detect.ts";
import type { LoadedSetup, SetupSource } from "../../site/load-setup.ts";
import type { OutputFolders } from "../../site/open-compiler.ts";
import { fetchFolderFeeds } from "../../site/operations/aggregate.ts";
import { runRsyncIfEnabled } from "../../site/operations/update.ts";
import {
  addSetupWarnings,
  foldHarmlessWarnings,
  openSourceFolder,
  requireFolders,
  resolveOutputFolders,
} from "../../site/source-folder.ts";
import { AGGREGATE_HELP, addExamples, collectAssignment, NO_DETECT_HELP } from "../options.ts";
import { describeAddedPlugins, printFailure } from "../output.ts";
import { printUpdate, type UpdateFlags, update } from "../update.ts";

export interface BuildFlags extends UpdateFlags {
  readonly aggregate?: boolean;
  readonly detect?: boolean;
  readonly foldWarnings?: boolean;
  readonly state?: string;
  readonly strict?: boolean;
  readonly watch?: boolean;
}

interface Folders {
  readonly source: string;
  readonly output: OutputFolders;
}

export function define(command: Command): void {
  addExamples(command, "hookwiki build doc public --set url=https://example.org --strict")
    .description("Compile a folder into static files. Only what has changed since the last build is redone.")
    .argument("[SRC]", "the folder of pages (default: the setup's srcdir)")
    .argument("[DEST]", "the folder to write to (default: the setup's destdir)")
    .option("--setup <FILE>", "read the settings from FILE")
    .option("--set <KEY=VALUE>", "override a setting; may be repeated", collectAssignment)
    .option("--no-detect", NO_DETECT_HELP)
    .option("--state <DIR>", "keep the cache in DIR (default: DEST/.hookwiki)")
    .option("--rebuild", "render every page again")
    .option("--aggregate", AGGREGATE_HELP)
    .option("--strict", "fail on broken links and on faulty or unknown directives")
    .option("--watch", "keep building as the folder is edited")
    .option("-v, --verbose", "say why each page was rendered")
    .option("-q, --quiet", "print only warnings and errors")
    .option("--json", "print the report as JSON")
    .action((srcdir, destdir, options) => {
      const overrides = { ...options.set, ...(srcdir && { srcdir }), ...(destdir && { destdir }) };
      return build(command, { file: options.setup, overrides }, options);
    });
}

function resolveFolders(command: Command, { settings }: LoadedSetup, options: BuildFlags): Folders {
  const [source, destination] = [settings.get(CORE.srcdir), settings.get(CORE.destdir)];
  if (source === "" || destination === "") {
    command.error("error: name the folders SRC and DEST, or a setup file that has srcdir and destdir");
  }
  const output = resolveOutputFolders(destination, options.state);
  requireFolders(source, output);
  return { source, output };
}

export function failOnProblems(problems: readonly Problem[]): void {
  const errors = problems.filter(({ kind }) => kind !== "warning").length;
  if (errors > 0) throw new WikiError("Found {problems}.", { problems: formatCount(errors, "problem") });
}

async function buildOnce(folders: Folders, setup: LoadedSetup, options: BuildFlags): Promise<void> {
  const feedWarnings = options.aggregate
    ? await fetchFolderFeeds(setup, folders.output, options.rebuild)
    : [];
  const { compiler, close } = await openSourceFolder(folders.source, setup, folders.output);
  try {
    const result = await update(compiler, options);
    const found = options.strict
      ? compiler.getDiagnostics()
      : result.diagnostics.filter(({ kind }) => kind !== "strict");
    const all = addSetupWarnings(setup, [...feedWarnings, ...found]);
    const diagnostics = options.foldWarnings ? foldHarmlessWarnings(setup, all) : all;
    printUpdate({ ...result, diagnostics }, options);
    if (options.strict) failOnProblems(diagnostics);
    await runRsyncIfEnabled(setup, folders.output.destination);
  } finally {
    await close();
  }
}

export async function build(command: Command, source: SetupSource, options: BuildFlags): Promise<void> {
  const setup = await loadFolderSetup(source, options);
  const folders = resolveFolders(command, setup, options);
  if (!options.quiet && !options.json)
    for (const line of describeAddedPlugins(setup.added)) console.log(line);
  if (!options.watch) return buildOnce(folders, setup, options);

  // Each build starts from scratch, so that it sees a changed setup and no lock is held between builds.
  const { watchFolders } = await import("../../site/watch.ts");
  const { settings } = setup;
  const watched = {
    folders: [folders.source, settings.get(CORE.templatedir), settings.get(CORE.underlaydir)].filter(Boolean),
    files: source.file === undefined ? [] : [source.file],
    ignore: Object.values(folders.output),
  };
  const buildAgain = async (): Promise<void> =>
    buildOnce(folders, await loadFolderSetup(source, options), {
      ...options,
      rebuild: false,
      aggregate: false,
    });
  await watchFolders(watched, async (isFirst) => {
    await (isFirst ? buildOnce(folders, setup, options) : buildAgain()).catch(printFailure);
    if (isFirst && !options.quiet) console.error(`Watching ${folders.source}; press Ctrl-C to stop.`);
  });
}
