import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { getErrorMessage, WikiError } from "../base/errors.ts";
import { writeStateFile } from "../base/files.ts";
import type { Json } from "../base/json.ts";
import { foldName } from "../names/index.ts";
import type { Plugin } from "../plugin/plugin.ts";
import type { State, StateStore } from "../plugin/state.ts";
import { createRead, type Read, type Recorder } from "./reads.ts";

const VERSION = 1;
export const PLUGIN_STATE_FILE = "plugin-state.json";

interface StateItem {
  readonly plugin: string;
  readonly key: string;
  /** The folded page name, or "" for a value that belongs to the whole wiki. */
  readonly page: string;
  readonly json: string;
}

interface StoredState {
  readonly version: number;
  /** The ids of the plugins that have a `disable` hook. */
  readonly watchful: readonly string[];
  readonly items: readonly StateItem[];
  /** The changes that no finished update has acted on yet. */
  readonly changes: readonly Read[];
}

const createKey = ({ plugin, key }: State<Json>, page: string): string =>
  JSON.stringify([plugin, key, foldName(page)]);

function loadStoredState(file: string): StoredState {
  try {
    const stored: StoredState = JSON.parse(readFileSync(file, "utf8"));
    if (stored.version !== VERSION) throw new Error("it is from another version of hookwiki");
    return stored;
  } catch (error) {
    throw new WikiError("Cannot read what plugins saved in {file}: {reason}. Restore it, or remove it.", {
      file,
      reason: getErrorMessage(error),
    });
  }
}

/**
 * The values that plugins store between runs. Unlike the build cache they cannot be recomputed, so a rebuild keeps
 * them.
 */
export class PluginState implements StateStore {
  /** While this is true, `set` does not write the file, and the caller must call `save`. */
  isUpdating = false;
  readonly #file: string | undefined;
  readonly #items = new Map<string, StateItem>();
  #pluginsWithDisableHook: readonly string[] = [];
  #changes = new Set<Read>();
  /** The part of `#changes` that was made through `forRendering`. */
  #renderChanges = new Set<Read>();
  /** Changes that `takeChanges` returned, while their pages may be pending. They are saved in case of a crash. */
  readonly #takenChanges = new Set<Read>();
  #isSaved = true;

  /** The store for pages that are being rendered. It never writes the file, so the caller must call `save`. */
  readonly forRendering: StateStore = {
    get: (state, page) => this.get(state, page),
    set: (state, value, page = "") => {
      const read = this.#setValue(state, value, page);
      if (read !== undefined) this.#renderChanges.add(read);
    },
  };

  /** Without a folder, the values are kept only in memory. */
  constructor(readonly folder: string | undefined) {
    this.#file = folder && join(folder, PLUGIN_STATE_FILE);
    if (!this.#file || !existsSync(this.#file)) return;
    const stored = loadStoredState(this.#file);
    for (const item of stored.items) this.#items.set(createKey(item, item.page), item);
    this.#pluginsWithDisableHook = stored.watchful;
    this.#changes = new Set(stored.changes);
  }

  get<Value extends Json>(state: State<Value>, page = ""): Value | undefined {
    const item = this.#items.get(createKey(state, page));
    return item && JSON.parse(item.json);
  }

  set<Value extends Json>(state: State<Value>, value: Value | undefined, page = ""): void {
    this.#setValue(state, value, page);
    if (!this.isUpdating) this.save();
  }

  get hasChanges(): boolean {
    return this.#changes.size > 0;
  }

  /** Returns the reads whose values have changed since the last call. */
  takeChanges(): Set<Read> {
    return this.#take(this.#changes);
  }

  /** Works like `takeChanges`, but leaves the changes that rendering did not make for the next update. */
  takeRenderChanges(): Set<Read> {
    return this.#take(this.#renderChanges);
  }

  /** Call this once every page that the taken changes affect is written. */
  forgetTakenChanges(): void {
    this.#isSaved &&= this.#takenChanges.size === 0;
    this.#takenChanges.clear();
  }

  /** Undoes `takeChanges`. Call this if the affected pages will not be written. */
  restoreTakenChanges(): void {
    for (const read of this.#takenChanges) this.#changes.add(read);
  }

  /** Returns the plugins that stored a value or had a `disable` hook, and are no longer enabled. */
  listFormerPlugins(enabled: ReadonlySet<string>): string[] {
    const owners = Array.from(this.#items.values(), ({ plugin }) => plugin);
    return [...new Set([...this.#pluginsWithDisableHook, ...owners])].filter((id) => !enabled.has(id));
  }

  /** Deletes the values of disabled plugins and of pages that no longer exist. */
  prune(plugins: readonly Plugin[], exists: (page: string) => boolean): void {
    const enabled = new Set(plugins.map(({ id }) => id));
    for (const [subject, { plugin, page }] of this.#items) {
      if (!enabled.has(plugin) || (page !== "" && !exists(page))) this.#put(subject, undefined);
    }
    const ids = plugins.filter(({ hooks }) => hooks?.disable).map(({ id }) => id);
    this.#isSaved &&= ids.join() === this.#pluginsWithDisableHook.join();
    this.#pluginsWithDisableHook = ids;
  }

  save(): void {
    if (this.#isSaved || !this.#file) return;
    const [items, changes] = [[...this.#items.values()], [...this.#takenChanges, ...this.#changes]];
    const stored: StoredState = { version: VERSION, watchful: this.#pluginsWithDisableHook, items, changes };
    mkdirSync(dirname(this.#file), { recursive: true });
    writeStateFile(this.#file, JSON.stringify(stored), { flush: true });
    this.#isSaved = true;
  }

  /** Writes the file again if someone has deleted it. */
  restoreIfDeleted(): void {
    if (!this.#file || this.#items.size === 0 || existsSync(this.#file)) return;
    this.#isSaved = false;
    this.save();
  }

  #take(reads: ReadonlySet<Read>): Set<Read> {
    const taken = new Set(reads);
    for (const read of taken) {
      this.#changes.delete(read);
      this.#takenChanges.add(read);
    }
    this.#renderChanges = new Set();
    return taken;
  }

  #setValue(state: State<Json>, value: Json | undefined, page: string): Read | undefined {
    const { plugin, key } = state;
    const item =
      value === undefined ? value : { plugin, key, page: foldName(page), json: JSON.stringify(value) };
    return this.#put(createKey(state, page), item);
  }

  /** Returns the read that has changed, if any. */
  #put(subject: string, item: StateItem | undefined): Read | undefined {
    if (this.#items.get(subject)?.json === item?.json) return undefined;
    if (item) this.#items.set(subject, item);
    else this.#items.delete(subject);
    const read = createRead("state", subject);
    this.#changes.add(read);
    this.#isSaved = false;
    return read;
  }
}

export function createRecordingStore(
  store: StateStore,
  record: Recorder,
  pluginIds: ReadonlySet<string>,
): StateStore {
  return {
    get(state, page = "") {
      record("state", createKey(state, page));
      return store.get(state, page);
    },
    set(state, value, page) {
      // Otherwise `prune` would silently delete the value at the end of the update.
      if (!pluginIds.has(state.plugin)) {
        throw new Error(
          `the state “${state.key}” is defined for “${state.plugin}”, which is no enabled plugin's id`,
        );
      }
      store.set(state, value, page);
    },
  };
}

/** Returns a store for a preview. Values that are set can be read back, but never reach `store`. */
export function createScratchStore(store: StateStore): StateStore {
  const scratch = new PluginState(undefined);
  const written = new Set<string>();
  return {
    get: (state, page = "") => (written.has(createKey(state, page)) ? scratch : store).get(state, page),
    set(state, value, page = "") {
      written.add(createKey(state, page));
      scratch.set(state, value, page);
    },
  };
}
