import { readFileSync } from "node:fs";
import { WikiError } from "../../base/errors.ts";
import type { PluginFailure } from "./find.ts";

const ACCESS_HOOK = /\b(?:canedit|canremove|canrename|checkcontent)\b/;

/** A plugin that failed has registered nothing, so only its source can tell which hooks it has. */
function mayGuardAccess(file: string): boolean {
  try {
    return ACCESS_HOOK.test(readFileSync(file, "utf8"));
  } catch {
    return true;
  }
}

/** Throws if a plugin that refuses changes is off, because a server would then accept those changes. */
export function requireAccessPlugins(failures: ReadonlyMap<string, PluginFailure>): void {
  for (const [name, { file, reason }] of failures) {
    if (!mayGuardAccess(file)) continue;
    throw new WikiError(
      "The plugin {name} decides who may change the wiki, so the server does not start without it. Repair it, or add it to disable_plugins. It cannot be loaded: {reason}",
      { name, reason },
    );
  }
}
