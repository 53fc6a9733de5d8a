import type { PageName } from "../../names/index.ts";
import { Catalog } from "../catalog/catalog.ts";
import { type CatalogEntry, copyEntry, createEntry, type ScanResult } from "../catalog/entry.ts";
import type { CatalogView } from "../catalog/view.ts";
import { forEachPaced, stepThrough } from "../pacing.ts";
import type { QueryCache } from "../queries/query-cache.ts";
import { RETRY, type Read } from "../reads.ts";
import type { SiteData } from "../site-reader.ts";
import { isSameSource, type Source } from "../sources/source.ts";
import { scanFirst } from "./scan.ts";
import { SecondScans } from "./second-scans.ts";
import { Stage } from "./stage.ts";

/** What the indexer keeps about one file from one run to the next. */
export interface ScanState {
  readonly reads: Iterable<Read>;
  /** This is undefined unless the catalog has the result of a second scan. */
  readonly firstScanResult: ScanResult | undefined;
  readonly secondScanReads: Iterable<Read>;
}

/**
 * Keeps the catalog up to date in two stages. The first stage has the results of first scans, which see only the
 * files. A page that reads other pages' scan results is scanned a second time, against the first stage. The final
 * stage is the first with those results in place. No scan sees the results of its own stage, so the catalog depends
 * on the source alone and not on the order of updates.
 */
export class Indexer {
  readonly #first: Stage;
  readonly #secondScans: SecondScans;
  readonly #final: Stage;
  readonly #getSiteData: () => SiteData;

  constructor(catalog: Catalog, createSiteData: (view: CatalogView) => SiteData) {
    this.#getSiteData = () => createSiteData(catalog);
    this.#first = new Stage(new Catalog(catalog.entries()), this.#getSiteData());
    this.#secondScans = new SecondScans(this.#first.catalog, this.#getSiteData);
    this.#final = new Stage(catalog, this.#getSiteData());
  }

  /** The results of the PageSpecs and queries that second scans read. */
  get queryCache(): Pick<QueryCache, "exportDigests" | "restoreDigests"> {
    return this.#secondScans.queries;
  }

  exportState(name: PageName): ScanState {
    const first = this.#findInBothStages(name);
    const isScannedTwice = first && this.#secondScans.getResult(name);
    return {
      reads: (first ? this.#first : this.#final).reads.getReads(name),
      firstScanResult: isScannedTwice ? first.scanResult : undefined,
      secondScanReads: isScannedTwice ? this.#secondScans.reads.getReads(name) : [],
    };
  }

  restoreState(name: PageName, { reads, firstScanResult, secondScanReads }: ScanState): void {
    const entry = this.#final.catalog.get(name);
    this.#first.reads.set(name, reads);
    if (entry?.source.isSuggested) this.#final.reads.set(name, reads);
    if (!entry || !firstScanResult) return;
    this.#first.putScanResult(name, firstScanResult);
    this.#secondScans.set(name, { scanResult: entry.scanResult, reads: new Set(secondScanReads) });
  }

  needsRetry(): boolean {
    return [this.#first, this.#secondScans, this.#final].some(({ reads }) => reads.isRead(RETRY));
  }

  /** Returns only the sources that differ from those in the catalog. */
  filterChanged(sources: ReadonlyMap<PageName, Source | undefined>): Map<PageName, Source | undefined> {
    const differs = ([name, source]: readonly [PageName, Source | undefined]): boolean => {
      const old = this.#final.catalog.get(name)?.source;
      return !isSameSource(old, source) && !(old?.isSuggested && !source);
    };
    return new Map([...sources].filter(differs));
  }

  /**
   * `sources` has the new source of each changed name. `changedInputs` has the reads that changed outside the
   * wiki's files.
   */
  async update(
    sources: ReadonlyMap<PageName, Source | undefined>,
    changedInputs: ReadonlySet<Read>,
  ): Promise<void> {
    if (sources.size + changedInputs.size === 0) return;
    const first = this.#first;
    const restored = await this.#restoreFirstStage();

    await stepThrough(sources, ([name, source]) => {
      const old = first.catalog.get(name);
      first.put(name, source && (old ? copyEntry(old, { source }) : createEntry(source)));
    });
    const changed = new Set([...changedInputs, ...first.catalog.getChanges().reads]);
    const toScan = new Set([...sources.keys(), ...first.reads.findAffected(changed).keys()]);
    // The last run's scan result of a restored page is unknown. Its changes cannot be listed, so all second scans rerun.
    if (restored.some((name) => toScan.has(name))) this.#secondScans.requestAll();
    await this.#scanFirstStage(toScan);
    await this.#completeFirstStage();

    const changes = first.catalog.getChanges();
    first.catalog.clearJournal();
    const scannedAgain = await this.#secondScans.update(changes, changedInputs);
    const affected = this.#final.reads.findAffected(changed).keys();
    await this.#updateFinalStage(new Set([...changes.before.keys(), ...scannedAgain, ...affected]));
  }

  async warmUp(): Promise<void> {
    await this.#restoreFirstStage();
    for (const part of [this.#first, this.#secondScans, this.#final]) await part.warmUp();
  }

  /**
   * The build cache has only the final stage's automatic pages and links. This derives the first stage's, and returns
   * the automatic pages that it had to scan. It does nothing after the first call.
   */
  async #restoreFirstStage(): Promise<PageName[]> {
    const made = await this.#completeFirstStage();
    this.#first.catalog.clearJournal();
    return made;
  }

  /** Adds the automatic pages and resolves the links. Returns the automatic pages that are new or changed. */
  async #completeFirstStage(): Promise<PageName[]> {
    const made = this.#first.updateAutomaticPages();
    await this.#scanFirstStage(made);
    await this.#first.link();
    return made;
  }

  async #scanFirstStage(names: Iterable<PageName>): Promise<void> {
    await forEachPaced(names, async (name) => {
      this.#secondScans.delete(name);
      if (await this.#scanFirst(this.#first, name)) this.#secondScans.request(name);
    });
  }

  /** Returns whether the page needs a second scan. */
  async #scanFirst(stage: Stage, name: PageName): Promise<boolean> {
    const entry = stage.catalog.get(name);
    if (!entry) return false;
    const scan = await scanFirst(this.#getSiteData(), stage.catalog, entry.source);
    stage.reads.set(name, scan.reads);
    stage.putScanResult(name, scan.scanResult);
    return scan.needsSecondScan;
  }

  async #updateFinalStage(names: ReadonlySet<PageName>): Promise<void> {
    const final = this.#final;
    const automatic = new Set<PageName>();
    await stepThrough(names, (name) => {
      const entry = this.#first.catalog.get(name);
      const old = final.catalog.get(name);
      if (entry && !entry.source.isSuggested) this.#putInFinalStage(entry);
      else if (old?.source.isSuggested) automatic.add(name);
      else if (old) final.put(name, undefined);
    });
    for (const name of final.updateAutomaticPages()) automatic.add(name);
    await forEachPaced(automatic, async (name) => {
      const entry = this.#findInBothStages(name);
      if (entry) this.#putInFinalStage(entry);
      // A page that only second scans suggest is scanned once.
      else await this.#scanFirst(final, name);
    });
    await final.link();
  }

  #putInFinalStage(entry: CatalogEntry): void {
    const scanResult = this.#secondScans.getResult(entry.name);
    this.#final.put(entry.name, scanResult ? copyEntry(entry, { scanResult }) : entry);
  }

  /** Returns the first stage's entry, if the final stage has the same source. Only automatic pages can differ. */
  #findInBothStages(name: PageName): CatalogEntry | undefined {
    const entry = this.#first.catalog.get(name);
    return isSameSource(entry?.source, this.#final.catalog.get(name)?.source) ? entry : undefined;
  }
}
