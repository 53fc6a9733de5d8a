import type { WorkingCopyPlugin } from "../plugin/back-end.ts";
import { CORE, type Settings } from "../plugin/index.ts";
import type { Hooks } from "../plugin/plugin.ts";
import { ADAPTED_HOOKS, adaptHooks } from "./hooks/index.ts";
import type { Host } from "./host.ts";
import { adaptInjectedFunctions, adaptPageSpecs, adaptWorkingCopy, isAdaptedFunction } from "./injections.ts";
import { adaptMarkup } from "./markup.ts";
import type { Program } from "./program.ts";

export interface Executable {
  readonly id: string;
  readonly file: string;
  readonly version: string;
}

/** These hooks may change the settings, so both run while the setup is being read. */
const SETUP_HOOKS = ["getopt", "checkconfig"];
const SUPPORTED = [...ADAPTED_HOOKS, ...SETUP_HOOKS, "getsetup", "preprocess", "htmlize", "sort"];

export function listSetupMethods(program: Program): string[] {
  return SETUP_HOOKS.flatMap((type) => program.listRegistrations(type)).map(({ method }) => method);
}

export function readEnvironment(settings: Settings): Record<string, string> {
  const variables = Object.entries(settings.get(CORE.ENV) ?? {});
  return Object.fromEntries(variables.map(([name, value]) => [name, String(value)]));
}

function warnOfUnsupported({ program, dialect }: Host): Hooks["checkconfig"] {
  return ({ warn }) => {
    for (const registration of program.listRegistrations()) {
      const { type, id } = registration;
      if (SUPPORTED.includes(type) || isAdaptedFunction(registration)) continue;
      const what = type === "inject" ? `function ${id}` : `${type === "rcs" ? id : type} hook`;
      warn(`The ${what} of the external plugin ${program.id} is never called; see ${dialect.manual}.`);
    }
  };
}

/** Returns the parts of a plugin for all that the program has registered so far. */
export function adaptParts(host: Host, getopt: Hooks["getopt"]): Partial<WorkingCopyPlugin> {
  return {
    hooks: { ...adaptHooks(host), getopt, checkconfig: warnOfUnsupported(host) },
    ...adaptMarkup(host),
    pagespecs: adaptPageSpecs(host),
    replace: adaptInjectedFunctions(host),
    snapshot: adaptWorkingCopy(host),
    underlays: [...host.program.underlays],
  };
}
