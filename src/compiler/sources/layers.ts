import { MultiMap } from "../../base/maps.ts";
import { compareValues } from "../../base/order.ts";
import type { PageName, SourcePath } from "../../names/index.ts";
import type { WikiFile } from "../../plugin/site.ts";
import type { Snapshot } from "../../rcs/rcs.ts";
import type { Diagnostic } from "../diagnostics.ts";
import type { Classifier } from "./classifier.ts";
import { createSource, type LayerFile, type Source } from "./source.ts";

/** The wiki's own files, those that plugins add, or an underlay. */
export interface Layer {
  readonly origin: WikiFile["origin"];
  readonly folder?: string;
  readonly files: ReadonlyMap<SourcePath, LayerFile>;
  readonly changed?: Snapshot["changed"];
}

interface Candidate {
  /** The index of the file's layer, counted from the top. */
  readonly depth: number;
  readonly source: Source;
}

const KINDS = ["page", "internal", "attachment"];
const PREFERRED_FORMATS = ["markdown", "md", "mdwn"];

function comparePrecedence({ depth, source: { file } }: Candidate, other: Candidate): number {
  const rival = other.source.file;
  return (
    depth - other.depth ||
    KINDS.indexOf(file.kind) - KINDS.indexOf(rival.kind) ||
    PREFERRED_FORMATS.indexOf(rival.format ?? "") - PREFERRED_FORMATS.indexOf(file.format ?? "") ||
    // This puts `index.md` before `README.md`, if a plugin gives both one name.
    compareValues(file.path.toLowerCase(), rival.path.toLowerCase()) ||
    compareValues(file.path, rival.path)
  );
}

function findChangedPaths(
  before: Layer["files"],
  { files, changed }: Pick<Layer, "files" | "changed">,
): SourcePath[] {
  if (before === files) return [];
  const paths = changed?.since === before ? changed.paths : new Set([...files.keys(), ...before.keys()]);
  return [...paths].filter((path) => files.get(path) !== before.get(path));
}

/** Stacks the layers of the source, and picks one file for each name. */
export class LayerStack {
  #layers: readonly Layer[] = [];
  readonly #byPath: Map<SourcePath, Candidate>[] = [];
  readonly #byName = new MultiMap<PageName, Candidate>();
  readonly #contested = new Set<PageName>();

  /** With `datesByPath`, a rename resets a file's creation time. ikiwiki users publish a draft by renaming it. */
  constructor(
    private readonly classifier: Classifier,
    private readonly datesByPath: boolean,
  ) {}

  /** Takes the current layers, topmost first, and returns the names whose file may have changed. */
  update(layers: readonly Layer[]): Set<PageName> {
    const touched = new Set<PageName>();
    for (const [depth, layer] of layers.entries()) {
      const before = this.#layers[depth]?.files ?? new Map<SourcePath, LayerFile>();
      for (const path of findChangedPaths(before, layer)) {
        const layerFile = layer.files.get(path);
        this.#replace(depth, path, layerFile && this.#classify(layer, layerFile), touched);
      }
    }
    this.#layers = layers;
    return touched;
  }

  findWinner(name: PageName): Source | undefined {
    return this.#rankCandidates(name)[0]?.source;
  }

  /** Warns when two files in one layer have the same page name. Hiding a file of a lower layer is normal. */
  describeClashes(): Diagnostic[] {
    return [...this.#contested].flatMap((name) => {
      const [winner, ...losers] = this.#rankCandidates(name);
      return losers
        .filter(({ depth }) => depth === winner?.depth)
        .map(({ source }) => ({
          file: source.file.path,
          line: 1,
          kind: "warning",
          message: `not published, because ${winner?.source.file.path} is also the source of “${name}”; rename one`,
        }));
    });
  }

  #rankCandidates(name: PageName): Candidate[] {
    return [...this.#byName.get(name)].sort(comparePrecedence);
  }

  #classify({ origin, folder }: Layer, layerFile: LayerFile): Source | undefined {
    const file = this.classifier.classify(layerFile.path, origin);
    const created = (this.datesByPath && layerFile.pathCreated) || layerFile.created;
    return file && createSource({ ...layerFile, created }, file, { folder });
  }

  #replace(depth: number, path: SourcePath, source: Source | undefined, touched: Set<PageName>): void {
    this.#byPath[depth] ??= new Map();
    const byPath = this.#byPath[depth];
    const old = byPath.get(path);
    const name = (source ?? old?.source)?.file.name;
    if (name === undefined) return;
    if (old) this.#byName.delete(name, old);
    byPath.delete(path);
    if (source) {
      const candidate = { depth, source };
      byPath.set(path, candidate);
      this.#byName.add(name, candidate);
    }
    if (this.#byName.get(name).size > 1) this.#contested.add(name);
    else this.#contested.delete(name);
    touched.add(name);
  }
}
