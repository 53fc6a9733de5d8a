import type { PageName } from "../../names/index.ts";
import { type Catalog, isPublished } from "../catalog/catalog.ts";
import { type CatalogEntry, copyEntry, createEntry, type ScanResult } from "../catalog/entry.ts";
import { ReadIndex } from "../reads.ts";
import type { SiteData } from "../site-reader.ts";
import { isSameFile, isSameSource } from "../sources/source.ts";
import { AutomaticPages } from "./automatic-pages.ts";
import { Linker } from "./linker.ts";

/** A catalog, with the automatic pages and link targets that follow from its scan results. */
export class Stage {
  /** The reads of the first scans that were made for this stage. */
  readonly reads = new ReadIndex<PageName>();
  readonly #automaticPages: AutomaticPages;
  /** Folded names that may have gained or lost an automatic page. */
  readonly #dirtyAutomaticNames = new Set<string>();
  readonly #linker: Linker;

  constructor(
    readonly catalog: Catalog,
    data: SiteData,
  ) {
    this.#linker = new Linker(catalog, { ...data, catalog });
    this.#automaticPages = new AutomaticPages(data.config.classifier);
    for (const entry of catalog.entries()) this.#automaticPages.replace(undefined, entry);
  }

  /** Replaces the entry of a name, or removes it. */
  put(name: PageName, entry: CatalogEntry | undefined): void {
    const old = this.catalog.get(name);
    this.catalog.put(name, entry);
    for (const folded of this.#automaticPages.replace(old, entry)) this.#dirtyAutomaticNames.add(folded);
    this.#linker.markEntryChanged(name);

    const folded = (entry ?? old)?.folded;
    if (folded !== undefined && !isSameFile(old?.source.file, entry?.source.file)) {
      this.#dirtyAutomaticNames.add(folded);
      // Every commit adds an internal page. No link can lead to one, so links are not resolved again for it.
      const affectsLinks = [old, entry, ...this.catalog.findByFoldedName(folded)].some(isPublished);
      if (affectsLinks) this.#linker.markNameChanged(folded);
    }
    if (entry?.source !== old?.source) this.reads.delete(name);
  }

  putScanResult(name: PageName, scanResult: ScanResult): void {
    const entry = this.catalog.get(name);
    if (entry) this.put(name, copyEntry(entry, { scanResult }));
  }

  /** Returns the names of the automatic pages that are new or changed. They have no scan result yet. */
  updateAutomaticPages(): PageName[] {
    const made: PageName[] = [];
    for (const folded of [...this.#dirtyAutomaticNames]) {
      const entries = this.catalog.findByFoldedName(folded);
      const old = entries.find(({ source }) => source.isSuggested);
      const isHidden = entries.some(({ source }) => !source.isSuggested);
      const source = isHidden ? undefined : this.#automaticPages.chooseSource(folded);
      if (isSameSource(old?.source, source)) continue;
      if (old) this.put(old.name, undefined);
      if (!source) continue;
      this.put(source.file.name, createEntry(source));
      made.push(source.file.name);
    }
    this.#dirtyAutomaticNames.clear();
    return made;
  }

  link(): Promise<void> {
    return this.#linker.link();
  }

  async warmUp(): Promise<void> {
    await this.reads.invertPaced();
    await this.#linker.warmUp();
  }
}
