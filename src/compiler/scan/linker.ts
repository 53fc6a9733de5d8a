import type { PageName } from "../../names/index.ts";
import type { Link } from "../../plugin/site.ts";
import type { Catalog } from "../catalog/catalog.ts";
import { type CatalogEntry, copyEntry } from "../catalog/entry.ts";
import type { Diagnostic } from "../diagnostics.ts";
import { stepThrough } from "../pacing.ts";
import { QueryCache } from "../queries/query-cache.ts";
import { createRead, createRecorder, type Read, ReadIndex } from "../reads.ts";
import { type SiteData, SiteReader, UNRECORDED } from "../site-reader.ts";

export function resolveLinks(site: SiteReader, { name, scanResult }: CatalogEntry): Link[] {
  return scanResult.links.map(({ text, type }) => ({ text, type, target: site.resolve(name, text) }));
}

export function findBrokenLinks({ source, scanResult, links }: CatalogEntry): Diagnostic[] {
  return scanResult.links
    .filter((_, index) => links[index]?.target === undefined)
    .map(({ text, line }) => ({
      file: source.file.path,
      line,
      kind: "strict",
      message: `the link to “${text}” is broken`,
    }));
}

function areSameLinks(a: readonly Link[], b: readonly Link[]): boolean {
  const isSame = ({ text, type, target }: Link, index: number): boolean =>
    text === b[index]?.text && type === b[index].type && target === b[index].target;
  return a.length === b.length && a.every(isSame);
}

/** Keeps the targets of each entry's links up to date as pages are added and removed. */
export class Linker {
  readonly #unlinked = new Set<PageName>();
  readonly #changedNames = new Set<Read>();
  /** The names that each page's links could lead to. Without this index, a new page means resolving all links again. */
  #triedNames: ReadIndex<PageName> | undefined;

  constructor(
    private readonly catalog: Catalog,
    private readonly data: SiteData,
  ) {}

  markEntryChanged(name: PageName): void {
    this.#unlinked.add(name);
  }

  markNameChanged(folded: string): void {
    this.#changedNames.add(createRead("name", folded));
  }

  async link(): Promise<void> {
    for (const name of this.#findAffected()) this.#unlinked.add(name);
    await this.#linkEntries(this.#unlinked);
    this.#unlinked.clear();
    this.#changedNames.clear();
  }

  /** Builds the index of tried names. It saves about 8% of an update that adds a page to docwiki. */
  async warmUp(): Promise<void> {
    if (this.#triedNames) return;
    this.#triedNames = new ReadIndex();
    this.#triedNames.invert();
    await this.#linkEntries(this.#listNames());
  }

  #findAffected(): Iterable<PageName> {
    // A plugin's rules may read more than names, so any changed entry can change where a link leads.
    const hasPluginRules = this.data.config.plugins.some(({ replace }) => replace?.resolveLink);
    if (hasPluginRules && this.#unlinked.size > 0) return this.#listNames();
    if (this.#changedNames.size === 0) return [];
    return this.#triedNames?.findAffected(this.#changedNames).keys() ?? this.#listNames();
  }

  #listNames(): PageName[] {
    return Array.from(this.catalog.entries(), ({ name }) => name);
  }

  async #linkEntries(names: Iterable<PageName>): Promise<void> {
    // A plugin's `resolveLink` may run queries. Their results are valid only until the catalog changes, so the cache is
    // new.
    const data: SiteData = { ...this.data, queries: new QueryCache(() => data) };
    await stepThrough(names, (name) => this.#linkEntry(data, name));
  }

  #linkEntry(data: SiteData, name: PageName): void {
    const entry = this.catalog.get(name);
    this.#triedNames?.delete(name);
    if (!entry || entry.scanResult.links.length + entry.links.length === 0) return;
    const reads = new Set<Read>();
    const links = resolveLinks(
      new SiteReader(data, this.#triedNames ? createRecorder(reads) : UNRECORDED),
      entry,
    );
    this.#triedNames?.set(name, reads);
    if (!areSameLinks(links, entry.links)) this.catalog.put(name, copyEntry(entry, { links }));
  }
}
