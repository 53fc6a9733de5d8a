import { installedPath } from "../../base/installation.ts";
import type { SourcePath } from "../../names/index.ts";
import type { DatedFile } from "../../plugin/compile-hooks.ts";
import type { History, Snapshot } from "../../rcs/rcs.ts";
import { CORE } from "../../setup/core.ts";
import type { SiteConfig } from "../site-config.ts";
import { listFolder } from "./folders.ts";
import type { Layer } from "./layers.ts";
import { createGeneratedFile, type LayerFile } from "./source.ts";

const STOCK_PAGES = installedPath("underlay", "base");

function isShipped(folder: string): boolean {
  return folder.startsWith(installedPath("underlay"));
}

function findOldestTime({ files }: Snapshot): number {
  let oldest = files.size > 0 ? Number.POSITIVE_INFINITY : 0;
  for (const { created } of files.values()) oldest = Math.min(oldest, created);
  return oldest;
}

// Gives the program's own files a fixed date. Otherwise two installations would build one commit differently.
function dateShippedFiles(layer: Layer, time: number): Layer {
  if (!isShipped(layer.folder ?? "")) return layer;
  const files = [...layer.files.values()].map((file) => ({ ...file, created: time, modified: time }));
  return { ...layer, files: new Map(files.map((file) => [file.path, file])) };
}

/**
 * Returns the underlays, topmost first: the operator's, from last added to first, and then those that ship with
 * the program.
 */
export function listUnderlays(config: SiteConfig): Layer[] {
  const loadLayer = (folder: string): Layer => ({ origin: "underlay", folder, files: listFolder(folder) });
  const added = [
    ...new Set(config.plugins.flatMap((plugin) => config.resolveConfigured(plugin.underlays ?? []))),
  ];
  const operators = added.filter((folder) => !isShipped(folder)).reverse();
  const shipped = added.filter(isShipped);
  const underlaydir = config.settings.get(CORE.underlaydir);
  const folders =
    underlaydir === "" ? [...operators, ...shipped, STOCK_PAGES] : [...operators, underlaydir, ...shipped];
  return folders.map(loadLayer);
}

/** Loads the layers of the source. A file that did not change stays the same object. */
export class LayerLoader {
  readonly #underlays: readonly Layer[];
  #dated: { readonly time: number; readonly layers: readonly Layer[] } | undefined;
  readonly #generatedFiles = new WeakMap<DatedFile, LayerFile>();

  constructor(
    private readonly config: SiteConfig,
    private readonly history: History,
  ) {
    this.#underlays = listUnderlays(config);
  }

  async load(snapshot: Snapshot, onError: (error: Error) => void): Promise<Layer[]> {
    const time = findOldestTime(snapshot);
    if (this.#dated?.time !== time) {
      this.#dated = { time, layers: this.#underlays.map((layer) => dateShippedFiles(layer, time)) };
    }
    const added: Layer = { origin: "automatic", files: await this.#runRefreshHooks(snapshot, onError) };
    return [
      { origin: "wiki", files: snapshot.files, changed: snapshot.changed },
      added,
      ...this.#dated.layers,
    ];
  }

  async #runRefreshHooks(
    { revision }: Snapshot,
    onError: (error: Error) => void,
  ): Promise<Map<SourcePath, LayerFile>> {
    const { hooks, settings, state } = this.config;
    const results = await hooks.each(
      "refresh",
      { settings, state, stateFolder: state.folder, history: this.history, revision },
      onError,
    );
    const generated = new Map<SourcePath, LayerFile>();
    for (const file of results.flatMap((files) => files ?? [])) {
      const layerFile = this.#generatedFiles.get(file) ?? createGeneratedFile(file);
      this.#generatedFiles.set(file, layerFile);
      generated.set(file.path, layerFile);
    }
    return generated;
  }
}
