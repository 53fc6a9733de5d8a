import { WikiError } from "../../base/errors.ts";
import { isRecord, type Json } from "../../base/json.ts";
import { foldName, toPrintable } from "../../names/index.ts";

const GROUP_NAME = /^[\p{L}\p{N}][\p{L}\p{M}\p{N}_.+-]{0,63}$/u;

export function requireGroupName(name: string): void {
  if (GROUP_NAME.test(name)) return;
  throw new WikiError(
    "“{name}” cannot be a group's name. Use letters, digits, dots, hyphens and underscores.",
    {
      name: toPrintable(name),
    },
  );
}

/** Reads a list of names from the setup, where YAML makes a number of `1984`, and one name needs no brackets. */
export function readNames(value: unknown): string[] {
  return [value ?? []].flat().map((name) => {
    if (typeof name === "string" || typeof name === "number") return String(name).trim();
    throw new WikiError("it must have lists of names, such as [alice, bob]");
  });
}

/** Returns the members of each group in a value of the `groups` setting. Throws if the value is invalid. */
export function readGroups(value: Json): Map<string, string[]> {
  if (!isRecord(value)) throw new WikiError("it must map names to members, as in editors: [alice]");
  Object.keys(value).forEach(requireGroupName);
  return new Map(Object.entries(value).map(([name, members]) => [name, readNames(members)]));
}

/** Returns the groups that list any of the names. */
export function findGroups(value: Json, names: readonly string[]): string[] {
  const folded = new Set(names.map(foldName));
  return [...readGroups(value)].flatMap(([group, members]) =>
    members.some((member) => folded.has(foldName(member))) ? group : [],
  );
}
