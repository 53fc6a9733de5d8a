import type { Plugin } from "../../plugin/plugin.ts";
import type { Host } from "../host.ts";
import { isTrue } from "../rpc/values.ts";
import { HookCaller } from "./caller.ts";
import { COMPILE_ADAPTERS } from "./compile.ts";
import { WEB_ADAPTERS } from "./web.ts";

const ADAPTERS = { ...COMPILE_ADAPTERS, ...WEB_ADAPTERS };

/**
 * Additional ikiwiki hooks that each hookwiki hook calls. `change` is the old name of `rendered`. An external
 * `auth` hook cannot sign anyone in. It runs with `sessioncgi`, because it needs the form's fields.
 */
const EXTRA_HOOKS: Readonly<Record<string, readonly string[]>> = {
  rendered: ["change"],
  sessioncgi: ["auth"],
};

export const ADAPTED_HOOKS: readonly string[] = [
  ...Object.keys(ADAPTERS),
  ...Object.values(EXTRA_HOOKS).flat(),
];

export function adaptHooks(host: Host): NonNullable<Plugin["hooks"]> {
  const hooks = Object.entries(ADAPTERS).flatMap(([name, adapt]) => {
    const registrations = host.program.listRegistrations(name, ...(EXTRA_HOOKS[name] ?? []));
    if (registrations.length === 0) return [];
    const run = adapt(new HookCaller(host, registrations));
    const order = ["first", "last"].find((key) => registrations.some(({ options }) => isTrue(options[key])));
    return [[name, order ? { order, run } : run]];
  });
  return Object.fromEntries(hooks);
}
