import type { Plugin } from "../../plugin/plugin.ts";
import type { Host } from "../host.ts";
import { isTrue } from "../rpc/values.ts";
import { Caller } from "./caller.ts";
import { COMPILE_ADAPTERS } from "./compile.ts";
import { WEB_ADAPTERS } from "./web.ts";

const ADAPTERS = { ...COMPILE_ADAPTERS, ...WEB_ADAPTERS };

/** `change` is the old name of `rendered`. `auth` can only watch, and needs the fields that `sessioncgi` has. */
const ALSO_SERVED: Readonly<Record<string, readonly string[]>> = {
  rendered: ["change"],
  sessioncgi: ["auth"],
};

export const ADAPTED_HOOKS: readonly string[] = [
  ...Object.keys(ADAPTERS),
  ...Object.values(ALSO_SERVED).flat(),
];

export function adaptHooks(host: Host): NonNullable<Plugin["hooks"]> {
  const hooks = Object.entries(ADAPTERS).flatMap(([name, adapt]) => {
    const registrations = host.program.registered(name, ...(ALSO_SERVED[name] ?? []));
    if (registrations.length === 0) return [];
    const run = adapt(new Caller(host, registrations));
    const order = ["first", "last"].find((key) => registrations.some(({ options }) => isTrue(options[key])));
    return [[name, order ? { order, run } : run]];
  });
  return Object.fromEntries(hooks);
}
