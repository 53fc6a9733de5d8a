import { foldName, type PageName } from "../../names/index.ts";
import type { Catalog } from "./catalog.ts";
import { type CatalogEntry, copyEntry, EMPTY_SCAN_RESULT } from "./entry.ts";
import type { CatalogView } from "./view.ts";

/**
 * The catalog as a first scan sees it: the files, but no scan results. This keeps a scan's result independent of
 * the order of scans.
 */
export class FilesOnlyView implements CatalogView {
  /** Whether the scan asked for something that only a second scan can see. */
  needsSecondScan = false;

  constructor(private readonly catalog: Catalog) {}

  find(name: string): CatalogEntry | undefined {
    const exact = this.catalog.find(name);
    if (!exact?.source.isSuggested) return exact;
    return this.catalog.findByFoldedName(exact.folded).find(({ source }) => !source.isSuggested);
  }

  findScanned(name: string): CatalogEntry | undefined {
    this.needsSecondScan = true;
    const entry = this.find(name);
    return entry && copyEntry(entry, { scanResult: EMPTY_SCAN_RESULT, links: [] });
  }

  readonly entries = (): never[] => this.#deferToSecondScan();
  readonly findByFoldedName = this.entries;
  readonly findByLink = this.entries;
  readonly children = this.entries;
  readonly folders = this.entries;
  readonly pagesWithFact = this.entries;
  readonly backlinks = this.entries;

  #deferToSecondScan(): never[] {
    this.needsSecondScan = true;
    return [];
  }
}

/** The catalog with the previewed page added or replaced. */
export class PreviewView implements CatalogView {
  constructor(
    private readonly catalog: CatalogView,
    private readonly previewed: CatalogEntry,
  ) {}

  find(name: string): CatalogEntry | undefined {
    if (name === this.previewed.name) return this.previewed;
    const found = this.catalog.find(name);
    const isDraft = found ? found.name === this.previewed.name : foldName(name) === this.previewed.folded;
    return isDraft ? this.previewed : found;
  }

  findScanned(name: string): CatalogEntry | undefined {
    return this.find(name);
  }

  entries(prefix: string): Iterable<CatalogEntry> {
    return this.#addPreviewed(this.catalog.entries(prefix));
  }

  findByFoldedName(folded: string): Iterable<CatalogEntry> {
    return this.#addPreviewed(this.catalog.findByFoldedName(folded));
  }

  findByLink(link: string): Iterable<CatalogEntry> {
    return this.#addPreviewed(this.catalog.findByLink(link));
  }

  children(folded: string): Iterable<CatalogEntry> {
    return this.catalog.children(folded);
  }

  folders(folded: string): Iterable<string> {
    return this.catalog.folders(folded);
  }

  pagesWithFact(fact: string): Iterable<PageName> {
    const others = [...this.catalog.pagesWithFact(fact)].filter((name) => name !== this.previewed.name);
    return Object.hasOwn(this.previewed.scanResult.facts, fact) ? [...others, this.previewed.name] : others;
  }

  backlinks(name: PageName): Iterable<PageName> {
    return this.catalog.backlinks(name);
  }

  #addPreviewed(entries: Iterable<CatalogEntry>): CatalogEntry[] {
    return [...entries].filter(({ name }) => name !== this.previewed.name).concat(this.previewed);
  }
}
