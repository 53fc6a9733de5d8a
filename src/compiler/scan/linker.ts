import type { PageName } from "../../names/index.ts";
import type { Link } from "../../plugin/site.ts";
import type { Catalog } from "../catalog/catalog.ts";
import { type Entry, revised } from "../catalog/entry.ts";
import { stepThrough } from "../pacing.ts";
import { type Read, ReadIndex, readOf, recordInto } from "../reads.ts";
import { SiteReader, UNRECORDED, type World } from "../site-reader.ts";

export function followLinks(site: SiteReader, { name, findings }: Entry): Link[] {
  return findings.links.map(({ text, type }) => ({ text, type, target: site.resolve(name, text) }));
}

function areSame(a: readonly Link[], b: readonly Link[]): boolean {
  const isSame = ({ text, type, target }: Link, index: number): boolean =>
    text === b[index]?.text && type === b[index].type && target === b[index].target;
  return a.length === b.length && a.every(isSame);
}

/** Keeps each entry's links pointing at their targets as pages come and go. */
export class Linker {
  readonly #unlinked = new Set<PageName>();
  readonly #changedNames = new Set<Read>();
  /** The names that each page's links tried. Without it, a new name has every link followed again. */
  #tried: ReadIndex<PageName> | undefined;

  constructor(
    private readonly catalog: Catalog,
    private readonly world: () => World,
  ) {}

  entryChanged(name: PageName): void {
    this.#unlinked.add(name);
  }

  nameChanged(folded: string): void {
    this.#changedNames.add(readOf("name", folded));
  }

  async link(): Promise<void> {
    const world = this.world();
    for (const name of this.#affectedByNames()) this.#unlinked.add(name);
    await stepThrough(this.#unlinked, (name) => this.#follow(world, name));
    this.#unlinked.clear();
    this.#changedNames.clear();
  }

  /** Makes a new name cost only the links that tried it, from now on. */
  async warmUp(): Promise<void> {
    if (this.#tried) return;
    this.#tried = new ReadIndex();
    this.#tried.invert();
    const world = this.world();
    await stepThrough(this.#allNames(), (name) => this.#follow(world, name));
  }

  #affectedByNames(): Iterable<PageName> {
    if (this.#changedNames.size === 0) return [];
    return this.#tried?.affectedBy(this.#changedNames).keys() ?? this.#allNames();
  }

  #allNames(): PageName[] {
    return Array.from(this.catalog.entries(), ({ name }) => name);
  }

  #follow(world: World, name: PageName): void {
    const entry = this.catalog.get(name);
    this.#tried?.delete(name);
    if (!entry || entry.findings.links.length + entry.links.length === 0) return;
    const reads = new Set<Read>();
    const links = followLinks(new SiteReader(world, this.#tried ? recordInto(reads) : UNRECORDED), entry);
    this.#tried?.set(name, reads);
    if (!areSame(links, entry.links)) this.catalog.put(name, revised(entry, { links }));
  }
}
