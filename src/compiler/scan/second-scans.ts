import type { PageName } from "../../names/index.ts";
import type { Catalog, CatalogChanges } from "../catalog/catalog.ts";
import type { ScanResult } from "../catalog/entry.ts";
import { forEachPaced } from "../pacing.ts";
import { QueryCache } from "../queries/query-cache.ts";
import { type Read, ReadIndex } from "../reads.ts";
import type { SiteData } from "../site-reader.ts";
import { type RecordedScan, scanSource } from "./scan.ts";

/** Scans the pages that read other pages' scan results, against the results of the first scans. */
export class SecondScans {
  readonly reads = new ReadIndex<PageName>();
  readonly queries = new QueryCache(() => this.#getData());
  readonly #results = new Map<PageName, ScanResult>();
  readonly #requested = new Set<PageName>();

  constructor(
    private readonly catalog: Catalog,
    private readonly getSiteData: () => SiteData,
  ) {}

  getResult(name: PageName): ScanResult | undefined {
    return this.#results.get(name);
  }

  set(name: PageName, { scanResult, reads }: RecordedScan): void {
    this.#results.set(name, scanResult);
    this.reads.set(name, reads);
  }

  delete(name: PageName): void {
    this.#results.delete(name);
    this.#requested.delete(name);
    this.reads.delete(name);
  }

  /** Makes the next update scan the page, even if nothing that it read has changed. */
  request(name: PageName): void {
    this.#requested.add(name);
  }

  requestAll(): void {
    for (const name of this.#results.keys()) this.request(name);
  }

  /** Scans the requested pages and those that read something which has changed, and returns their names. */
  async update({ reads, before }: CatalogChanges, changedInputs: ReadonlySet<Read>): Promise<Set<PageName>> {
    const entries = new Map(Array.from(before.keys(), (name) => [name, this.catalog.get(name)]));
    for (const [name, entry] of entries) if (!entry) this.delete(name);
    const changed = new Set([...reads, ...changedInputs]);
    this.queries.refresh(changed, entries, (read) => this.reads.mayBeRead(read));
    const names = new Set([...this.#requested, ...this.reads.findAffected(changed).keys()]);
    this.#requested.clear();

    const data = this.#getData();
    await forEachPaced(names, async (name) => {
      const entry = this.catalog.get(name);
      if (entry) this.set(name, await scanSource(data, entry.source));
    });
    return names;
  }

  async warmUp(): Promise<void> {
    await this.reads.invertPaced();
    await this.queries.warmUp();
  }

  #getData(): SiteData {
    return { ...this.getSiteData(), catalog: this.catalog, queries: this.queries };
  }
}
