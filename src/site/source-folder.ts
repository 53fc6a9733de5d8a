import { existsSync } from "node:fs";
import path from "node:path";
import { WikiError } from "../base/errors.ts";
import { isWithin, realPath } from "../base/files.ts";
import { formatInEnglish, message } from "../base/messages.ts";
import type { Problem } from "../base/problem.ts";
import { openFolder } from "../rcs/index.ts";
import { isBlank, isHarmless } from "../setup/ikiwiki-settings.ts";
import { CORE } from "../setup/index.ts";
import { type LoadedSetup, listSettings } from "./load-setup.ts";
import { refuseFile } from "./new-folder.ts";
import { LOCK_TIMEOUT_MS, type OpenCompiler, type OutputFolders, openCompiler } from "./open-compiler.ts";
import { isSite } from "./paths.ts";

/** Without `state`, the build cache is kept in the destination. */
export function resolveOutputFolders(destination: string, state: string | undefined): OutputFolders {
  return { destination, stateFolder: path.resolve(state ?? path.join(destination, ".hookwiki")) };
}

export function requireFolders(source: string, output?: OutputFolders): void {
  if (!existsSync(source)) throw new WikiError("There is no folder {folder}.", { folder: source }, "missing");
  // Compiling a site's folder would publish its setup and its accounts.
  if (isSite(source)) {
    throw new WikiError("{folder} is a site, not a folder of pages; use a clone of its repo.git.", {
      folder: source,
    });
  }
  [source, ...Object.values(output ?? {})].forEach(refuseFile);
  if (output && realPath(output.destination) === realPath(source)) {
    throw new WikiError("The source and the destination must be different folders.");
  }
}

/** Opens a compiler for a plain folder. Without `output`, nothing is written anywhere. */
export function openSourceFolder(
  source: string,
  setup: LoadedSetup,
  output?: OutputFolders,
): Promise<OpenCompiler> {
  const options = { stateFolder: output?.stateFolder, ignore: Object.values(output ?? {}) };
  return openCompiler({
    setup,
    output,
    waitMs: LOCK_TIMEOUT_MS,
    openSource: () => openFolder(source, options),
  });
}

/** Warns if a static build publishes something that the setup means to hide. */
function findExposureWarnings({ file, settings, plugins, warningAt }: LoadedSetup): Problem[] {
  const warnings: Problem[] = [];
  if (settings.get(CORE.private)) {
    const text = message(
      "The setting private holds only in “hookwiki serve”: any other web server will show these files to everyone.",
    );
    warnings.push(warningAt(CORE.private.key, text));
  }
  const secret = listSettings(plugins).find(
    ({ key, secret }) => secret && !isBlank(settings.raw(key) ?? null),
  );
  if (secret && file !== undefined && isWithin(file, settings.get(CORE.srcdir))) {
    const text = message("The setting {key} is secret, but this file is among the sources; move it out.", {
      key: secret.key,
    });
    warnings.push(warningAt(secret.key, text));
  }
  return warnings;
}

/** Puts one warning in the place of those about the setup file's harmless settings, if there are several. */
export function foldHarmlessWarnings(
  { file, settings, reviews }: LoadedSetup,
  problems: Problem[],
): Problem[] {
  const harmless = reviews.settings.flatMap(({ name, warning }) =>
    warning && isHarmless(name, settings.raw(name) ?? null) ? formatInEnglish(warning) : [],
  );
  const kept = problems.filter((problem) => problem.file !== file || !harmless.includes(problem.message));
  const count = problems.length - kept.length;
  if (file === undefined || count < 2) return problems;
  const summary = `${count} settings have no effect, and nothing is lost by that. To list them, run “hookwiki check --setup ${file}”.`;
  return [{ file, message: summary, kind: "warning" }, ...kept];
}

/** Returns the setup's warnings, followed by the compiler's diagnostics. */
export function addSetupWarnings(setup: LoadedSetup, found: readonly Problem[]): Problem[] {
  // The compiler knows the setup only by the name that it has in a site.
  const named = found.map((one) => (one.file === "wiki.setup" ? { ...one, file: setup.file ?? "" } : one));
  return [...setup.warnings, ...findExposureWarnings(setup), ...named];
}
