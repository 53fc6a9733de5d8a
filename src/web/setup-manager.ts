import { WikiError } from "../base/errors.ts";
import type { Json } from "../base/json.ts";
import { Queue } from "../base/queue.ts";
import type { Publisher, ServerSetup } from "../changes/publisher.ts";
import type { Action, Log } from "../plugin/index.ts";
import { ServerAddresses } from "./addresses.ts";
import type { BackgroundServices } from "./background-services.ts";

type SetupValues = Readonly<Record<string, Json | undefined>>;

/** Reads the setup file as it would be with the new values. `save` writes them to the file. */
export type PrepareSetup = (values: SetupValues) => Promise<{ setup: ServerSetup; save(): Promise<void> }>;

/** An action, with the id of the plugin that defines it. */
export type RegisteredAction = Action & { readonly plugin: string };

function collectActions({ plugins }: ServerSetup): ReadonlyMap<string, RegisteredAction> {
  const entries = plugins.flatMap(({ id, actions = {} }) =>
    Object.entries(actions).map(([name, action]) => [name, { ...action, plugin: id }] as const),
  );
  return new Map(entries);
}

/** Changes the setup of a running server, and provides the current setup's addresses and actions. */
export class SetupManager {
  readonly #queue = new Queue();
  addresses: ServerAddresses;
  /** The enabled plugins' actions, by the value of the field `do`. */
  actions: ReadonlyMap<string, RegisteredAction>;

  constructor(
    private readonly publisher: Publisher,
    private readonly background: BackgroundServices,
    private readonly prepareSetup: PrepareSetup,
    private readonly log: Log,
  ) {
    this.addresses = new ServerAddresses(publisher.setup.settings);
    this.actions = collectActions(publisher.setup);
    publisher.on("switched", () => {
      this.addresses = new ServerAddresses(publisher.setup.settings);
      this.actions = collectActions(publisher.setup);
    });
  }

  /** Writes the values to the setup file and applies the whole file. On failure the old setup stays in use. */
  change(values: SetupValues): Promise<void> {
    const { publisher, background, prepareSetup, log } = this;
    return this.#queue.add(async () => {
      const { setup, save } = await prepareSetup(values);
      const { base, endpoint } = new ServerAddresses(setup.settings);
      if (base !== this.addresses.base || endpoint !== this.addresses.endpoint) {
        throw new WikiError("Moving the wiki to another path takes a restart of the server.");
      }
      await background.whilePaused(async () => {
        await publisher.switchSetup(setup, save);
        log.info("setup.changed", { keys: Object.keys(values) });
      });
    });
  }

  /** Waits for the changes that have been requested so far. */
  drain(): Promise<void> {
    return this.#queue.drain();
  }
}
