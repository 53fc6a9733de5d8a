// What the cache holds of each name. As lists, it is a third of the size that it would be with the keys.
import type { OutputPath, PageName, SourcePath } from "../../names/index.ts";
import type { WikiFile } from "../../plugin/site.ts";
import { type Entry, entryOf, type Findings } from "../catalog/entry.ts";
import type { Diagnostic } from "../diagnostics.ts";
import type { Claim } from "../output/claims.ts";
import type { Source } from "../sources/source.ts";

/** What one name left behind, but for its reads. */
export interface Remembered {
  readonly entry: Entry;
  readonly firstFindings: Findings | undefined;
  readonly claims: readonly Claim[];
  readonly diagnostics: readonly Diagnostic[] | undefined;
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
  rare: Pick<Source, "content" | "folder" | "isSuggested">,
];

type StoredFindings = readonly [
  links: readonly (readonly [text: string, type: string, line: number])[],
  fields: Findings["fields"],
  facts: Findings["facts"],
  suggestions: Findings["suggestions"],
  diagnostics: Findings["diagnostics"],
  times: Pick<Findings, "created" | "modified">,
];

export type StoredFile = readonly [
  source: StoredSource,
  findings: StoredFindings,
  targets: readonly (PageName | null)[],
  claims: readonly (readonly [path: OutputPath, role: Claim["role"], digest: string])[],
  firstFindings: StoredFindings | null,
  diagnostics: readonly Diagnostic[] | null,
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
  const [name, path, kind, format, origin, id, size, created, modified, editor, rare] = stored;
  const file = { name, path, kind, format: format ?? undefined, origin };
  const { content, folder, isSuggested } = rare;
  return { file, id, size, created, modified, editor, content, folder, isSuggested };
}

function storeFindings(findings: Findings): StoredFindings {
  const { fields, facts, suggestions, diagnostics, created, modified } = findings;
  const links = findings.links.map(({ text, type, line }) => [text, type, line] as const);
  return [links, fields, facts, suggestions, diagnostics, { created, modified }];
}

function restoreFindings([stored, fields, facts, suggestions, diagnostics, times]: StoredFindings): Findings {
  const links = stored.map(([text, type, line]) => ({ text, type, line }));
  return { links, fields, facts, created: times.created, modified: times.modified, suggestions, diagnostics };
}

export function storeFile({ entry, firstFindings, claims, diagnostics }: Remembered): StoredFile {
  return [
    storeSource(entry.source),
    storeFindings(entry.findings),
    entry.links.map(({ target }) => target ?? null),
    claims.map(({ path, role, digest }) => [path, role, digest]),
    firstFindings ? storeFindings(firstFindings) : null,
    diagnostics ?? null,
  ];
}

export function restoreFile(stored: StoredFile): Remembered {
  const [storedSource, storedFindings, targets, claims, firstFindings, diagnostics] = stored;
  const source = restoreSource(storedSource);
  const findings = restoreFindings(storedFindings);
  const { name } = source.file;
  const links = findings.links.map(({ text, type }, index) => ({
    text,
    type,
    target: targets[index] ?? undefined,
  }));
  return {
    entry: entryOf(source, findings, links),
    firstFindings: firstFindings ? restoreFindings(firstFindings) : undefined,
    claims: claims.map(([path, role, digest]) => ({ path, owner: name, role, digest })),
    diagnostics: diagnostics ?? undefined,
  };
}
