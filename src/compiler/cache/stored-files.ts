// The stored form of each file in the build cache. Arrays take a third of the space that objects with keys would.
import type { OutputPath, PageName, SourcePath } from "../../names/index.ts";
import type { WikiFile } from "../../plugin/site.ts";
import { type CatalogEntry, createEntry, type ScanResult } from "../catalog/entry.ts";
import type { Diagnostic } from "../diagnostics.ts";
import type { OutputState } from "../output/output-builder.ts";
import type { PlannedOutput } from "../output/plan.ts";
import type { Read } from "../reads.ts";
import type { ScanState } from "../scan/indexer.ts";
import type { Source } from "../sources/source.ts";
import type { ReadTable } from "./read-table.ts";

/** What the build cache contains about one file. */
export interface CachedEntry {
  readonly entry: CatalogEntry;
  readonly scan: ScanState;
  readonly output: OutputState;
}

type StoredSource = readonly [
  name: PageName,
  path: SourcePath,
  kind: WikiFile["kind"],
  format: string | null,
  origin: WikiFile["origin"],
  id: string,
  size: number,
  created: number,
  modified: number,
  editor: string,
  optional: Pick<Source, "content" | "folder" | "isSuggested">,
];

type StoredScanResult = readonly [
  links: readonly (readonly [text: string, type: string, line: number])[],
  fields: ScanResult["fields"],
  facts: ScanResult["facts"],
  suggestions: ScanResult["suggestions"],
  diagnostics: ScanResult["diagnostics"],
  times: Pick<ScanResult, "created" | "modified">,
];

export type StoredFile = readonly [
  source: StoredSource,
  scanResult: StoredScanResult,
  linkTargets: readonly (PageName | null)[],
  firstScanResult: StoredScanResult | null,
  scanReads: readonly number[],
  secondScanReads: readonly number[],
  outputs: readonly (readonly [path: OutputPath, role: PlannedOutput["role"], digest: string])[],
  diagnostics: readonly Diagnostic[],
  outputReads: readonly number[],
];

function storeSource(source: Source): StoredSource {
  const { name, path, kind, format = null, origin } = source.file;
  const { id, size, created, modified, editor, content, folder, isSuggested } = source;
  return [
    name,
    path,
    kind,
    format,
    origin,
    id,
    size,
    created,
    modified,
    editor,
    { content, folder, isSuggested },
  ];
}

function restoreSource(stored: StoredSource): Source {
  const [name, path, kind, format, origin, id, size, created, modified, editor, optional] = stored;
  const file = { name, path, kind, format: format ?? undefined, origin };
  const { content, folder, isSuggested } = optional;
  return { file, id, size, created, modified, editor, content, folder, isSuggested };
}

function storeScanResult(scanResult: ScanResult): StoredScanResult {
  const { fields, facts, suggestions, diagnostics, created, modified } = scanResult;
  const links = scanResult.links.map(({ text, type, line }) => [text, type, line] as const);
  return [links, fields, facts, suggestions, diagnostics, { created, modified }];
}

function restoreScanResult([
  stored,
  fields,
  facts,
  suggestions,
  diagnostics,
  times,
]: StoredScanResult): ScanResult {
  const links = stored.map(([text, type, line]) => ({ text, type, line }));
  return { links, fields, facts, created: times.created, modified: times.modified, suggestions, diagnostics };
}

export function storeFile({ entry, scan, output }: CachedEntry, table: ReadTable): StoredFile {
  return [
    storeSource(entry.source),
    storeScanResult(entry.scanResult),
    entry.links.map(({ target }) => target ?? null),
    scan.firstScanResult ? storeScanResult(scan.firstScanResult) : null,
    table.addAll(scan.reads),
    table.addAll(scan.secondScanReads),
    output.outputs.map(({ path, role, digest }) => [path, role, digest]),
    output.diagnostics,
    table.addAll(output.reads),
  ];
}

export function restoreFile(stored: StoredFile, getRead: (number: number) => Read): CachedEntry {
  const [
    source,
    storedScanResult,
    linkTargets,
    firstScanResult,
    scanReads,
    secondScanReads,
    outputs,
    diagnostics,
    outputReads,
  ] = stored;
  const scanResult = restoreScanResult(storedScanResult);
  const links = scanResult.links.map(({ text, type }, index) => ({
    text,
    type,
    target: linkTargets[index] ?? undefined,
  }));
  const entry = createEntry(restoreSource(source), scanResult, links);
  return {
    entry,
    scan: {
      reads: scanReads.map(getRead),
      secondScanReads: secondScanReads.map(getRead),
      firstScanResult: firstScanResult ? restoreScanResult(firstScanResult) : undefined,
    },
    output: {
      reads: outputReads.map(getRead),
      outputs: outputs.map(([path, role, digest]) => ({ path, owner: entry.name, role, digest })),
      diagnostics,
    },
  };
}
