import { type Command, InvalidArgumentError } from "commander";

export function addExamples(command: Command, ...calls: string[]): Command {
  return command.addHelpText("after", `\nExample:\n${calls.map((call) => `  $ ${call}`).join("\n")}`);
}

/** Parses each `--set KEY=VALUE` into one record. */
export function collectAssignment(
  text: string,
  earlier: Record<string, string> = {},
): Record<string, string> {
  const [, key, value] = /^(\w[\w.-]*)=(.*)$/s.exec(text) ?? [];
  if (key === undefined || value === undefined) throw new InvalidArgumentError("It must be KEY=VALUE.");
  return { ...earlier, [key]: value };
}

export const AGGREGATE_HELP = "first fetch the feeds that are due, for the aggregate plugin";

export const NO_DETECT_HELP = "do not turn on a plugin for the kind of folder, such as a Gollum wiki";
