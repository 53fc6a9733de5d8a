import type { Json } from "../../base/json.ts";
import { baseName, foldName, type PageName } from "../../names/index.ts";
import type { AutomaticFile } from "../../plugin/page.ts";
import type { Link } from "../../plugin/site.ts";
import type { Diagnostic } from "../diagnostics.ts";
import type { Source } from "../sources/source.ts";

export interface WrittenLink extends Omit<Link, "target"> {
  readonly line: number;
}

/** What the scan of a file found. */
export interface ScanResult {
  readonly links: readonly WrittenLink[];
  readonly fields: Readonly<Record<string, readonly string[]>>;
  readonly facts: Readonly<Record<string, Json>>;
  readonly created?: number | undefined;
  readonly modified?: number | undefined;
  readonly suggestions: readonly AutomaticFile[];
  readonly diagnostics: readonly Diagnostic[];
}

export const EMPTY_SCAN_RESULT: ScanResult = {
  links: [],
  fields: {},
  facts: {},
  suggestions: [],
  diagnostics: [],
};

/** Everything that is known about one file. An entry is immutable. */
export interface CatalogEntry {
  readonly name: PageName;
  readonly folded: string;
  readonly source: Source;
  readonly scanResult: ScanResult;
  /** The links of `scanResult`, with their targets resolved. */
  readonly links: readonly Link[];
}

export function createEntry(
  source: Source,
  scanResult = EMPTY_SCAN_RESULT,
  links: readonly Link[] = [],
): CatalogEntry {
  const { name } = source.file;
  const folded = foldName(name);
  return { name, folded, source, scanResult, links };
}

/** Copies an entry, with changes. A spread would give each copy its own shape in V8, and slow every look-up. */
export function copyEntry(
  entry: CatalogEntry,
  { source, scanResult, links }: Partial<CatalogEntry>,
): CatalogEntry {
  return {
    name: entry.name,
    folded: entry.folded,
    source: source ?? entry.source,
    scanResult: scanResult ?? entry.scanResult,
    links: links ?? entry.links,
  };
}

/** The current entry of each changed name, or undefined if the name was removed. */
export type ChangedEntries = ReadonlyMap<PageName, CatalogEntry | undefined>;

export function getCreatedTime({ scanResult, source }: CatalogEntry): number {
  return scanResult.created ?? source.created;
}

export function getModifiedTime({ scanResult, source }: CatalogEntry): number {
  return scanResult.modified ?? source.modified;
}

/** Returns a key that is the same for every way of writing a link to one page. */
export function createLinkKey(link: string): string {
  return foldName(baseName(link));
}

/** Returns the key of each link's text and target. */
export function listLinkKeys({ links }: CatalogEntry): string[] {
  const keys: string[] = [];
  for (const { text, target } of links) {
    keys.push(createLinkKey(text));
    if (target !== undefined) keys.push(createLinkKey(target));
  }
  return keys;
}

/** Returns the pages that have this entry among their backlinks. */
export function getBacklinkTargets(entry: CatalogEntry | undefined): Set<PageName> {
  const targets = new Set<PageName>();
  if (entry?.source.file.kind !== "page") return targets;
  for (const { target } of entry.links) {
    if (target !== undefined && target !== entry.name) targets.add(target);
  }
  return targets;
}
