import type { Snapshot } from "../../rcs/rcs.ts";
import type { Catalog } from "../catalog/catalog.ts";
import type { Diagnostic } from "../diagnostics.ts";
import type { ExternalInputs } from "../external-inputs.ts";
import type { OutputFolder } from "../output/folder.ts";
import type { OutputBuilder } from "../output/output-builder.ts";
import type { QueryCache } from "../queries/query-cache.ts";
import type { Indexer } from "../scan/indexer.ts";
import { type CacheContents, readCacheFileId, saveCache } from "./cache-file.ts";
import { type BuildInputs, saveFingerprint } from "./fingerprint.ts";

/** The parts of a build whose state is saved to the cache. */
interface CachedParts {
  readonly catalog: Catalog;
  readonly indexer: Indexer;
  readonly queryCache: QueryCache;
  readonly outputBuilder: OutputBuilder;
  readonly output: OutputFolder | undefined;
}

interface FinishedUpdate {
  readonly snapshot: Pick<Snapshot, "revision" | "fingerprint">;
  readonly externalInputs: ExternalInputs;
  /** The diagnostics that concern the source as a whole. */
  readonly diagnostics: readonly Diagnostic[];
  /** Whether the update changed any state that is cached. */
  readonly hasChanges: boolean;
}

/** Saves a build's state and its fingerprint for the next run. Each part exports and restores its own state. */
export class BuildCache {
  /** Identifies the cache file that was loaded or last saved. */
  #fileId: string | undefined;
  #isFileOutdated = false;
  #unsavedUpdate: FinishedUpdate | undefined;

  /** Without a folder, nothing is saved. */
  constructor(
    private readonly inputs: BuildInputs,
    private readonly folder: string | undefined,
    private readonly parts: CachedParts,
  ) {
    this.#fileId = folder && readCacheFileId(folder);
  }

  /** Restores every part except the catalog, which must have been created from the same entries. */
  restore({ files, queryDigests, scanQueryDigests }: CacheContents): void {
    const { indexer, outputBuilder, queryCache } = this.parts;
    for (const { entry, scan, output } of files) {
      indexer.restoreState(entry.name, scan);
      outputBuilder.restoreState(entry.name, output);
    }
    queryCache.restoreDigests(queryDigests);
    indexer.queryCache.restoreDigests(scanQueryDigests);
  }

  recordUpdate(update: FinishedUpdate): void {
    this.#unsavedUpdate = update;
    this.#isFileOutdated ||= update.hasChanges;
  }

  async save(): Promise<void> {
    const [folder, update] = [this.folder, this.#unsavedUpdate];
    if (folder === undefined || !update) return;
    if (this.#isFileOutdated) {
      await saveCache(folder, this.inputs.cacheKey, this.#exportContents(update));
      this.#fileId = readCacheFileId(folder);
      this.#isFileOutdated = false;
    }
    this.#unsavedUpdate = undefined;
    // After a failure no fingerprint is saved, so that the next start runs an update and retries.
    if (!this.#hasFailures(update)) this.#saveFingerprint(folder, update);
  }

  #exportContents({ externalInputs }: FinishedUpdate): CacheContents {
    const { catalog, indexer, outputBuilder, queryCache } = this.parts;
    const files = Array.from(catalog.entries(), (entry) => ({
      entry,
      scan: indexer.exportState(entry.name),
      output: outputBuilder.exportState(entry.name),
    }));
    return {
      externalInputs,
      files,
      queryDigests: queryCache.exportDigests(),
      scanQueryDigests: indexer.queryCache.exportDigests(),
    };
  }

  #hasFailures({ diagnostics }: FinishedUpdate): boolean {
    const { indexer, outputBuilder } = this.parts;
    const hasFailedHooks = diagnostics.some(({ kind }) => kind === "error");
    return (
      hasFailedHooks ||
      indexer.needsRetry() ||
      outputBuilder.needsRetry() ||
      outputBuilder.listBlockedOwners().length > 0
    );
  }

  #saveFingerprint(folder: string, { snapshot, externalInputs, diagnostics }: FinishedUpdate): void {
    const { output } = this.parts;
    if (snapshot.fingerprint === undefined || this.#fileId === undefined || !output) return;
    saveFingerprint(folder, {
      inputs: this.inputs.digestWith(externalInputs),
      cache: this.#fileId,
      source: snapshot.fingerprint,
      output: output.digest(),
      revision: snapshot.revision,
      diagnostics,
    });
  }
}
