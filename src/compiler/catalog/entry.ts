import type { Json } from "../../base/json.ts";
import { foldName, type PageName } from "../../names/index.ts";
import type { AutomaticFile } from "../../plugin/page.ts";
import type { Link } from "../../plugin/site.ts";
import type { Diagnostic } from "../diagnostics.ts";
import { Subject } from "../reads.ts";
import type { Source } from "../sources/source.ts";

export interface WrittenLink extends Omit<Link, "target"> {
  readonly line: number;
}

/** What the scan of a file found. */
export interface Findings {
  readonly links: readonly WrittenLink[];
  readonly fields: Readonly<Record<string, readonly string[]>>;
  readonly facts: Readonly<Record<string, Json>>;
  readonly created?: number | undefined;
  readonly modified?: number | undefined;
  readonly suggestions: readonly AutomaticFile[];
  readonly diagnostics: readonly Diagnostic[];
}

export const NO_FINDINGS: Findings = { links: [], fields: {}, facts: {}, suggestions: [], diagnostics: [] };

/** All that is known of one name. It is replaced, never changed. */
export interface Entry {
  readonly name: PageName;
  readonly folded: string;
  /** Makes the reads about this file. */
  readonly subject: Subject;
  readonly source: Source;
  readonly findings: Findings;
  /** `findings.links`, followed to their targets. */
  readonly links: readonly Link[];
}

export function entryOf(source: Source, findings = NO_FINDINGS, links: readonly Link[] = []): Entry {
  const { name } = source.file;
  const folded = foldName(name);
  return { name, folded, subject: new Subject(folded), source, findings, links };
}

/** Spreading one entry into the next would give each its own shape in V8, which slows every look-up. */
export function revised(entry: Entry, { source, findings, links }: Partial<Entry>): Entry {
  return {
    name: entry.name,
    folded: entry.folded,
    subject: entry.subject,
    source: source ?? entry.source,
    findings: findings ?? entry.findings,
    links: links ?? entry.links,
  };
}

/** The entry that each of some names now has, if any. */
export type ChangedEntries = ReadonlyMap<PageName, Entry | undefined>;

export function createdOf({ findings, source }: Entry): number {
  return findings.created ?? source.created;
}

export function modifiedOf({ findings, source }: Entry): number {
  return findings.modified ?? source.modified;
}

/** The pages that list this one among their backlinks. */
export function backlinkTargets(entry: Entry | undefined): Set<PageName> {
  const targets = new Set<PageName>();
  if (entry?.source.file.kind !== "page") return targets;
  for (const { target } of entry.links) {
    if (target !== undefined && target !== entry.name) targets.add(target);
  }
  return targets;
}
