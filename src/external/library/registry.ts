import path from "node:path";
import { WikiError } from "../../base/errors.ts";
import { printable } from "../../names/index.ts";
import { CORE } from "../../plugin/index.ts";
import type { Library } from "../context.ts";
import { isTrue, listOf, named, type Struct, textOf } from "../rpc/values.ts";

function required(options: Struct, key: string, call: string): string {
  const value = textOf(options[key]);
  if (value === "") throw new Error(`it called ${call} without “${key}”`);
  return value;
}

/** The calls by which a plugin says what it does, and what went wrong. */
export const REGISTRY: Library = {
  hook({ host }, params) {
    const options = named(params);
    const [type = "", id = "", method = ""] = ["type", "id", "call"].map((key) =>
      required(options, key, "hook"),
    );
    host.program.register({ type, id, method, options }, { overrides: !isTrue(options.no_override) });
    return 1;
  },

  inject({ host }, params) {
    const options = named(params);
    const id = required(options, "name", "inject").replace(/^IkiWiki::/i, "");
    host.program.register({ type: "inject", id, method: required(options, "call", "inject"), options });
    return 1;
  },

  add_underlay({ host: { program, settings } }, [folder]) {
    const stock = settings.get(CORE.underlaydir) || path.dirname(program.command.file);
    program.underlays.add(path.resolve(stock, "..", textOf(folder)));
    return 1;
  },

  getargv: ({ host }) => host.args,

  setargv({ host }, params) {
    host.args.splice(0, host.args.length, ...listOf(params).map(textOf));
    return 1;
  },

  debug({ host }, [text]) {
    if (isTrue(host.settings.raw("verbose"))) console.error(`${host.program.id}: ${printable(textOf(text))}`);
    return 1;
  },

  error({ isErrorShown }, [text]) {
    const reason = textOf(text).trim();
    throw isErrorShown ? new WikiError("{reason}", { reason }) : new Error(reason);
  },
};
