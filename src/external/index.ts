import type { Plugin, Settings } from "../plugin/index.ts";
import type { Hooks } from "../plugin/plugin.ts";
import type { Folders } from "./context.ts";
import { Host } from "./host.ts";
import { adaptParts, type Executable, listSetupMethods, readEnvironment } from "./parts.ts";
import { getProgram } from "./program.ts";
import { readPluginSetup } from "./settings.ts";

async function importOnce(host: Host): Promise<void> {
  const { program } = host;
  program.imported ??= host.call("import", []);
  try {
    await program.imported;
  } catch (error) {
    program.imported = undefined;
    program.connection.stop();
    throw error;
  }
}

/** Starts a program that speaks ikiwiki's XML-RPC, unless it is running, and wraps it as a plugin. */
export async function loadExternalPlugin(
  { id, file, version }: Executable,
  settings: Settings,
  folders: Folders,
): Promise<Plugin> {
  const program = getProgram(id, { file, args: [], variables: readEnvironment(settings) }, version);
  const host = new Host(program, settings, folders);
  await importOnce(host);
  const setStartupMethods = (methods: readonly string[]): void => {
    program.connection.startupRequests = methods.map((method) => host.buildRequest(method, []));
  };
  setStartupMethods(["import"]);

  const getopt: Hooks["getopt"] = async (call) => {
    const given = [...call.args];
    Object.assign(host, { settings: call.settings, args: call.args });
    for (const method of listSetupMethods(program)) await host.call(method, [], { setSetting: call.set });
    host.args = given;
    setStartupMethods(["import", ...listSetupMethods(program)]);
    // The setup hooks may have registered more hooks.
    Object.assign(plugin, adaptParts(host, getopt));
  };
  const plugin: Plugin = { id, version, ...(await readPluginSetup(host)), ...adaptParts(host, getopt) };
  return plugin;
}
