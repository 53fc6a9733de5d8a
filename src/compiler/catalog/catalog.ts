import { getOrCreate, MultiMap } from "../../base/maps.ts";
import { compareValues } from "../../base/order.ts";
import { foldName, getParentFolder, listParentFolders, type PageName } from "../../names/index.ts";
import { createRead, type Read } from "../reads.ts";
import { addChangedReads } from "./differences.ts";
import { type CatalogEntry, createLinkKey, getBacklinkTargets, listLinkKeys } from "./entry.ts";
import type { CatalogView } from "./view.ts";

export interface CatalogChanges {
  /** The reads whose values have changed. */
  readonly reads: Set<Read>;
  /** The entries that were replaced, added or removed, as they were before. */
  readonly before: ReadonlyMap<PageName, CatalogEntry | undefined>;
}

export function isPublished(entry: CatalogEntry | undefined): boolean {
  return entry !== undefined && entry.source.file.kind !== "internal";
}

/** The indexes point to slots, so that an entry can be replaced without updating the name and folder indexes. */
interface Slot {
  entry: CatalogEntry;
}

function listEntries(slots: Iterable<Slot>): CatalogEntry[] {
  const entries: CatalogEntry[] = [];
  for (const { entry } of slots) entries.push(entry);
  return entries;
}

/** The entry of every file in the wiki, with indexes, and a journal of the changes. */
export class Catalog implements CatalogView {
  readonly #byName = new Map<string, Slot>();
  readonly #byFolded = new MultiMap<string, Slot>();
  readonly #byFolder = new MultiMap<string, Slot>();
  readonly #byFolderAbove = new MultiMap<string, Slot>();
  /** For each folded folder, how many published files are below each of its subfolders. */
  readonly #subfolders = new Map<string, Map<string, number>>();
  readonly #byFact = new MultiMap<string, PageName>();
  readonly #backlinks = new MultiMap<PageName, PageName>();
  /** Keyed by `createLinkKey`. This index is built when a PageSpec first needs it. */
  #byLink: MultiMap<string, Slot> | undefined;

  #before = new Map<PageName, CatalogEntry | undefined>();
  #changedFolders = new Set<string>();
  #wasEmpty = true;

  constructor(entries: Iterable<CatalogEntry> = []) {
    for (const entry of entries) this.put(entry.name, entry);
    this.clearJournal();
  }

  get(name: PageName): CatalogEntry | undefined {
    return this.#byName.get(name)?.entry;
  }

  find(name: string): CatalogEntry | undefined {
    const exact = this.#byName.get(name);
    if (exact) return exact.entry;
    const folded = foldName(name);
    return this.#byFolded.has(folded) ? this.findByFoldedName(folded)[0] : undefined;
  }

  findScanned(name: string): CatalogEntry | undefined {
    return this.find(name);
  }

  /** Returns the entries that have this folded name, sorted by name. */
  findByFoldedName(folded: string): CatalogEntry[] {
    return listEntries(this.#byFolded.get(folded)).sort((a, b) => compareValues(a.name, b.name));
  }

  entries(prefix = ""): Iterable<CatalogEntry> {
    const folder = getParentFolder(prefix);
    return listEntries(folder === "" ? this.#byName.values() : this.#byFolderAbove.get(folder));
  }

  findByLink(link: string): Iterable<CatalogEntry> {
    if (!this.#byLink) {
      this.#byLink = new MultiMap();
      for (const slot of this.#byName.values()) this.#indexLinks(slot, "add");
    }
    return listEntries(this.#byLink.get(createLinkKey(link)));
  }

  children(folded: string): Iterable<CatalogEntry> {
    return listEntries(this.#byFolder.get(folded));
  }

  folders(folded: string): Iterable<string> {
    return this.#subfolders.get(folded)?.keys() ?? [];
  }

  pagesWithFact(fact: string): Iterable<PageName> {
    return this.#byFact.get(fact);
  }

  backlinks(name: PageName): Iterable<PageName> {
    return this.#backlinks.get(name);
  }

  /** Replaces the entry of a name, or removes it. */
  put(name: PageName, entry: CatalogEntry | undefined): void {
    const slot = this.#byName.get(name);
    const old = slot?.entry;
    if (!this.#before.has(name)) this.#before.set(name, old);
    if (slot) this.#indexScanResult(slot, "delete");
    if (entry) this.#indexScanResult(slot ? Object.assign(slot, { entry }) : this.#addSlot(entry), "add");
    else if (slot) this.#removeSlot(slot);
    const step = Number(isPublished(entry)) - Number(isPublished(old));
    if (step !== 0) this.#countFolders(name, step);
  }

  /** Returns the changes since the journal was last cleared. */
  getChanges(): CatalogChanges {
    const reads = new Set([...this.#changedFolders].map((folder) => createRead("folders", folder)));
    const before = new Map(this.#before);
    // No page has read from an empty catalog, so the slow work of listing the changed reads is skipped.
    if (this.#wasEmpty) return { reads, before };
    for (const [name, old] of this.#before) {
      const entry = this.get(name);
      addChangedReads(reads, old, entry);
      if (Boolean(old) === Boolean(entry)) continue;
      // Another spelling of the name may now lead to a different entry.
      for (const { entry: variant } of this.#byFolded.get((old ?? entry)?.folded ?? "")) {
        if (variant === entry) continue;
        addChangedReads(reads, undefined, variant);
        if (!before.has(variant.name)) before.set(variant.name, variant);
      }
    }
    return { reads, before };
  }

  clearJournal(): void {
    this.#wasEmpty = this.#byName.size === 0;
    this.#before = new Map();
    this.#changedFolders = new Set();
  }

  #addSlot(entry: CatalogEntry): Slot {
    const slot = { entry };
    this.#byName.set(entry.name, slot);
    this.#byFolded.add(entry.folded, slot);
    this.#byFolder.add(getParentFolder(entry.folded), slot);
    for (const folder of listParentFolders(entry.folded)) this.#byFolderAbove.add(folder, slot);
    return slot;
  }

  #removeSlot(slot: Slot): void {
    const { name, folded } = slot.entry;
    this.#byName.delete(name);
    this.#byFolded.delete(folded, slot);
    this.#byFolder.delete(getParentFolder(folded), slot);
    for (const folder of listParentFolders(folded)) this.#byFolderAbove.delete(folder, slot);
  }

  #indexScanResult(slot: Slot, action: "add" | "delete"): void {
    const { name, scanResult, links } = slot.entry;
    for (const fact of Object.keys(scanResult.facts)) this.#byFact[action](fact, name);
    if (links.length === 0) return;
    for (const target of getBacklinkTargets(slot.entry)) this.#backlinks[action](target, name);
    this.#indexLinks(slot, action);
  }

  #indexLinks(slot: Slot, action: "add" | "delete"): void {
    if (!this.#byLink) return;
    for (const key of listLinkKeys(slot.entry)) this.#byLink[action](key, slot);
  }

  #countFolders(name: PageName, step: number): void {
    for (const folder of listParentFolders(name)) {
      const parent = foldName(getParentFolder(folder));
      const counts = getOrCreate(this.#subfolders, parent, () => new Map<string, number>());
      const before = counts.get(folder) ?? 0;
      if (before + step === 0) counts.delete(folder);
      else counts.set(folder, before + step);
      if (before === 0 || before + step === 0) this.#changedFolders.add(parent);
    }
  }
}
