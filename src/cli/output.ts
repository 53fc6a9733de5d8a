import { isDiskFull } from "../base/disk-full.ts";
import { getErrorMessage, WikiError } from "../base/errors.ts";
import type { Problem } from "../base/problem.ts";
import { toPrintable } from "../names/index.ts";
import { SetupError } from "../setup/errors.ts";
import { CLASSIC_PLUGIN } from "../site/classic-theme.ts";

export interface OutputFlags {
  readonly json?: boolean;
}

/** Prints a command's result, as JSON or as the lines that `format` makes of the same data. */
export function report<Data>(data: Data, { json }: OutputFlags, format: (data: Data) => string[]): void {
  const lines = json ? [JSON.stringify(data, undefined, 2)] : format(data);
  if (lines.length > 0) console.log(lines.join("\n"));
}

/** Removes line breaks and control characters, because messages quote what anyone may have written. */
function toSafeLine(text: string): string {
  return text.replace(/\s*\n\s*/g, " ").replace(/\p{Cc}/gu, "\ufffd");
}

export function formatProblem({ file, line, message, kind }: Problem): string {
  const place = line ? `${toPrintable(file)}:${line}` : toPrintable(file) || "hookwiki";
  return `${place}: ${kind === "warning" ? "warning: " : ""}${toSafeLine(message)}`;
}

export function printProblems(problems: readonly Problem[]): void {
  if (problems.length > 0) console.error(problems.map(formatProblem).join("\n"));
}

/** Node words a system error as `ENOTDIR: not a directory, mkdir '/a/b'`. */
const SYSTEM_ERROR = /^E[A-Z]+: ([^,]+), \w+ '(?:.*' -> ')?(.*)'$/;

export function printFailure(error: unknown): void {
  const isLocated = error instanceof SetupError;
  const reason = toSafeLine(getErrorMessage(error)).replace(SYSTEM_ERROR, "Cannot use $2: $1.");
  const cause = isDiskFull(error) && !reason.includes("disk is full") ? "The disk is full. " : "";
  console.error(`${isLocated ? "" : "hookwiki: "}${cause}${reason}`);
  if (process.env.HOOKWIKI_DEBUG && !(error instanceof WikiError)) console.error(error);
}

export function describeAddedPlugins(added: readonly string[]): string[] {
  return added.map((id) =>
    id === CLASSIC_PLUGIN
      ? `Turned on the plugin ${id}, which fits styles written for ikiwiki. For hookwiki's own theme, add it to disable_plugins.`
      : `Turned on the plugin ${id}, which these pages need; --no-detect leaves it off.`,
  );
}
