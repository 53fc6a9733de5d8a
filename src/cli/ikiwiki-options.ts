import { type Command, Option } from "commander";
import { CORE } from "../setup/index.ts";
import { parseSetup, type SetupValues } from "../setup/parse.ts";
import { loadSetup, type SetupSource } from "../site/load-setup.ts";
import { collectAssignment } from "./options.ts";

/** Options that set the setting of the same name. */
const VALUE_OPTIONS = [
  "wikiname",
  "url",
  "cgiurl",
  "templatedir",
  "underlaydir",
  "userdir",
  "htmlext",
  "timeformat",
  "numbacklinks",
  "adminemail",
  "historyurl",
  "diffurl",
  "tagbase",
  "rcs",
];
const FLAG_OPTIONS = [
  "rss",
  "atom",
  "allowrss",
  "allowatom",
  "usedirs",
  "discussion",
  "prefix-directives",
  "sslcookie",
];
/** Options that may be repeated, with the list that each adds to. */
const LIST_OPTIONS = {
  plugin: "add_plugins",
  "disable-plugin": "disable_plugins",
  adminuser: "adminuser",
  libdir: "libdirs",
  pingurl: "pingurl",
};
/** Options that may be repeated, each adding an alternative to a regexp. */
const REGEXP_OPTIONS = ["include", "exclude"];
/** Scripts pass these, and what they ask for is either always done or not needed. */
const IGNORED_OPTIONS = [
  "wrappers",
  "gettime",
  "getctime",
  "syslog",
  "no-rcs",
  "no-gettime",
  "no-syslog",
  "no-wrappers",
];
/** Modes that have no counterpart, with what to do instead. */
const REFUSED_OPTIONS = {
  cgi: "run “hookwiki serve”",
  "wrapper [FILE]": "run “hookwiki serve”",
  "post-commit": "use --refresh",
  "dumpsetup <FILE>": "“hookwiki init” writes a setup file",
  "changesetup <FILE>": "edit the setup file",
  "render <FILE>": "run “hookwiki build --watch”",
  clean: "remove the destination folder, which also holds the cache",
};

/** ikiwiki also takes `-verbose` for `--verbose`, and `--norss` for `--no-rss`. */
export function normalizeOptions(program: Command, args: readonly string[]): string[] {
  const words: string[] = [];
  for (const arg of args) {
    const isValue = program.options.some(({ long, required }) => required && long === words.at(-1));
    words.push(
      isValue || words.includes("--")
        ? arg
        : arg.replace(/^-(?=[a-z][a-z-]+(=|$))/, "--").replace(/^--no(?!-)(?=[a-z-]+$)/, "--no-"),
    );
  }
  return words;
}

/** SRC and DEST: what is left of the words once the plugins have taken their options. */
async function parseFolderArguments(program: Command, source: SetupSource): Promise<readonly string[]> {
  const isOption = (word: string): boolean => word.startsWith("-");
  const words = program.args.some(isOption) ? (await loadSetup(source)).args : program.args;
  const unknown = words.find(isOption);
  if (unknown !== undefined) program.error(`error: unknown option '${unknown}'`);
  if (words.length > 2) program.error("error: too many arguments; name only SRC and DEST");
  return words;
}

export interface SetupFlags {
  readonly setup?: string;
  readonly set?: Record<string, string>;
  readonly setYaml?: Record<string, string>;
}

/** Adds ikiwiki's options about the setup. Returns a function that reads the setup's source from the parsed call. */
export function addIkiwikiOptions(program: Command): (flags: SetupFlags) => Promise<SetupSource> {
  const overrides: SetupValues = {};
  const additions: Record<string, string[]> = {};
  const on = (flags: string, act: (value: string) => void): void => {
    const option = new Option(`--${flags}`).hideHelp();
    program.addOption(option).on(`option:${option.name()}`, act);
  };

  for (const key of VALUE_OPTIONS) on(`${key} <VALUE>`, (value) => (overrides[key] = value));
  for (const name of FLAG_OPTIONS) {
    const key = name.replace("-", "_");
    on(name, () => (overrides[key] = true));
    on(`no-${name}`, () => (overrides[key] = false));
  }
  for (const [name, key] of [
    ...Object.entries(LIST_OPTIONS),
    ...REGEXP_OPTIONS.map((key) => [key, key] as const),
  ]) {
    on(`${name} <VALUE>`, (value) => (additions[key] = [...(additions[key] ?? []), value]));
  }
  for (const name of IGNORED_OPTIONS) on(name, () => {});
  for (const [flags, advice] of Object.entries(REFUSED_OPTIONS)) {
    on(flags, () => program.error(`error: ikiwiki's --${flags.split(" ")[0]} is not supported; ${advice}`));
  }

  program
    .option("--set-yaml <KEY=YAML>", "override a setting with nested data", collectAssignment)
    .allowUnknownOption()
    .allowExcessArguments();

  return async ({ setup, set, setYaml = {} }) => {
    for (const [key, yaml] of Object.entries(setYaml)) {
      overrides[key] = parseSetup(`${key}:\n${yaml.replace(/^(---\s*)?/gm, "  ")}`, "--set-yaml").values[key];
    }
    Object.assign(overrides, set);
    // A setup file says by itself whether it is ikiwiki's.
    const defaults = setup === undefined ? { [CORE.from_ikiwiki.key]: true } : {};
    // ikiwiki reads the paths in a setup file from where it is run.
    const source = { file: setup, folder: ".", defaults, overrides, additions, args: program.args };
    const [srcdir, destdir] = await parseFolderArguments(program, source);
    Object.assign(overrides, srcdir && { srcdir }, destdir && { destdir });
    return source;
  };
}
