import { statSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { VERSION } from "../base/installation.ts";
import { addExamples } from "./options.ts";
import { printFailure } from "./output.ts";

interface CommandEntry {
  readonly summary: string;
  /** Only the command that is called is loaded, since some need slow imports. */
  load(): Promise<{ define(command: Command): void }>;
}

export const COMMANDS: Readonly<Record<string, CommandEntry>> = {
  init: { summary: "make a site, empty or from a repository", load: () => import("./commands/init.ts") },
  serve: {
    summary: "serve a site, with editing and git",
    load() {
      // SIGHUP would end the process while the modules load. The setup is yet to be read, so no reload is due.
      process.on("SIGHUP", () => {});
      return import("./commands/serve.ts");
    },
  },
  user: {
    summary: "add, list, change, remove and import accounts",
    load: () => import("./commands/user.ts"),
  },
  token: { summary: "add, list and remove tokens for the API", load: () => import("./commands/token.ts") },
  mcp: { summary: "let an assistant use a site, over MCP", load: () => import("./commands/mcp.ts") },
  refresh: { summary: "publish a site's main branch once", load: () => import("./commands/refresh.ts") },
  build: { summary: "compile a folder, with no server", load: () => import("./commands/build.ts") },
  check: {
    summary: "report broken links, faulty directives and settings",
    load: () => import("./commands/check.ts"),
  },
  purge: {
    summary: "erase what a force-push took out of the history",
    load: () => import("./commands/purge.ts"),
  },
  backup: { summary: "copy a site, even while it runs", load: () => import("./commands/backup.ts") },
  restore: { summary: "make a site from a backup", load: () => import("./commands/restore.ts") },
};

const EXIT = { done: 0, failed: 1, wrongCall: 2 };

/** ikiwiki has no commands: its calls start with an option or with the source folder. */
function isIkiwikiCall([first = "help"]: readonly string[]): boolean {
  if (Object.hasOwn(COMMANDS, first) || /^(help|-h|--help|-V|--version)$/.test(first)) return false;
  return /^-|\//.test(first) || statSync(first, { throwIfNoEntry: false })?.isDirectory() === true;
}

async function normalizeOptions(command: Command, args: readonly string[]): Promise<string[]> {
  return (await import("./ikiwiki-options.ts")).normalizeOptions(command, args);
}

async function dispatch(args: readonly string[]): Promise<unknown> {
  const program = new Command("hookwiki")
    .version(VERSION, "-V, --version", "print the version")
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error: /, "hookwiki: ")) })
    .showHelpAfterError("Add --help to see how to call it.");

  if (isIkiwikiCall(args)) {
    (await import("./commands/ikiwiki.ts")).define(program);
    return program.parseAsync(await normalizeOptions(program, args), { from: "user" });
  }
  program.description("A wiki whose database is a git repository and whose pages are static files.");
  addExamples(program, "hookwiki init site", "hookwiki serve site");
  const called = args[0] === "help" ? args[1] : args[0];
  for (const [name, { summary, load }] of Object.entries(COMMANDS)) {
    const command = program.command(name).summary(summary);
    if (name === called) (await load()).define(command);
  }
  const check = program.commands.find((command) => command.name() === "check" && called === "check");
  return program.parseAsync(check ? await normalizeOptions(check, args) : args, { from: "user" });
}

/** Runs a command line, and returns the exit status. */
export async function run(args: readonly string[]): Promise<number> {
  try {
    await dispatch(args);
    return EXIT.done;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.wrongCall;
    printFailure(error);
    return EXIT.failed;
  }
}
