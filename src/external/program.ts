import { isDeepStrictEqual } from "node:util";
import { RpcConnection } from "./rpc/connection.ts";
import type { PluginCommand } from "./rpc/process.ts";
import type { RpcStruct } from "./rpc/values.ts";

/** One call of `hook` or `inject`. */
export interface Registration {
  /** The kind of hook, or `inject`. */
  readonly type: string;
  /** For `inject`, the name of the function. */
  readonly id: string;
  readonly method: string;
  readonly options: RpcStruct;
}

/** What the plugins that run in one process have in common. */
interface SharedProcess {
  readonly connection: RpcConnection;
  readonly stateOwner: string;
}

/** A plugin's executable and what it has registered. It is shared by every setup that names it. */
export class Program {
  readonly connection: RpcConnection;
  /** The plugin id under which the state that all plugins in the process share is saved. */
  readonly stateOwner: string;
  readonly underlays = new Set<string>();
  /** Resolves when the program has answered `import`. */
  imported: Promise<unknown> | undefined;
  readonly #registrations = new Map<string, Registration>();

  constructor(
    readonly id: string,
    readonly command: PluginCommand,
    readonly version: string,
    shared?: SharedProcess,
  ) {
    this.stateOwner = shared?.stateOwner ?? id;
    this.connection =
      shared?.connection ??
      new RpcConnection(command, ({ message }) => {
        console.error(`hookwiki: the plugin ${id} will be started again: ${message}`);
      });
  }

  register(registration: Registration, { overrides = true } = {}): void {
    const key = `${registration.type} ${registration.id}`;
    if (overrides || !this.#registrations.has(key)) this.#registrations.set(key, registration);
  }

  clearRegistrations(): void {
    this.#registrations.clear();
  }

  /** Returns the registrations of the given types, or all of them if no type is given. */
  listRegistrations(...types: string[]): Registration[] {
    return [...this.#registrations.values()].filter(({ type }) => types.length === 0 || types.includes(type));
  }
}

const programs = new Map<string, Program>();

/** Returns the cached program, or a new one if the file or its environment variables have changed. */
export function getProgram(id: string, command: PluginCommand, version: string): Program {
  const known = programs.get(command.file);
  if (known?.version === version && isDeepStrictEqual(known.command, command)) return known;
  known?.connection.stop();
  const program = new Program(id, command, version);
  programs.set(command.file, program);
  return program;
}
