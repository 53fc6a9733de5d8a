import { withSecondThread } from "../base/second-thread/index.ts";
import type { OutputPath, PageName, Revision, SourcePath } from "../names/index.ts";
import type { StateStore } from "../plugin/state.ts";
import type { History, Snapshot, SourceTree } from "../rcs/rcs.ts";
import { Answers } from "./answers/answers.ts";
import { type Cache, cacheId, loadCache, type Remembered, saveCache } from "./cache/index.ts";
import { Catalog } from "./catalog/catalog.ts";
import type { Entry } from "./catalog/entry.ts";
import type { CatalogView } from "./catalog/view.ts";
import { type Circumstances, changedCircumstances, circumstancesOf } from "./circumstances.ts";
import { brokenLinks, type Diagnostic, tidyDiagnostics } from "./diagnostics.ts";
import type { Environment } from "./environment.ts";
import { OutputFolder, type OutputOptions } from "./output/folder.ts";
import { pause, stepThrough } from "./pacing.ts";
import { Publisher } from "./publisher.ts";
import { LUCK, type Read, type ReadIndex } from "./reads.ts";
import { Bodies } from "./render/bodies.ts";
import type { Stage } from "./render/frame.ts";
import type { Templates } from "./render/templates.ts";
import { type Progress, Round } from "./round.ts";
import { Indexer } from "./scan/indexer.ts";
import { SiteReader, UNRECORDED, type World } from "./site-reader.ts";
import { Contents } from "./sources/contents.ts";
import { Sources } from "./sources/sources.ts";
import { type Groundwork, saveStamp } from "./stamp.ts";

export interface UpdateReport {
  readonly revision: Revision | undefined;
  /** Each page that was rendered, and each attachment that was copied, with why. */
  readonly rendered: readonly { readonly name: PageName; readonly reason: string }[];
  readonly written: readonly OutputPath[];
  readonly removed: readonly OutputPath[];
  /** About the sources that changed. */
  readonly diagnostics: readonly Diagnostic[];
}

export interface BuildOptions {
  readonly groundwork: Groundwork;
  readonly source: SourceTree & History;
  readonly output: OutputOptions | undefined;
  /** Starts from nothing, and takes over whatever files are at the paths that it outputs. */
  readonly rebuild: boolean;
  /** What has been reported of the sources without a build. */
  readonly reported?: readonly Diagnostic[] | undefined;
}

/** One site under one setup, as compiled so far. If an update fails, it is left half done and must be dropped. */
export class Build {
  readonly environment: Environment;
  readonly catalog: Catalog;
  readonly publisher: Publisher;

  readonly #contents: Contents;
  readonly #templates: Templates;
  readonly #sources: Sources;
  readonly #indexer: Indexer;
  readonly #answers: Answers;
  readonly #bodies = new Bodies();
  readonly #output: OutputFolder | undefined;
  readonly #stateFolder: string | undefined;
  readonly #groundwork: Groundwork;
  #circumstances: Circumstances;
  #isSaved = true;
  /** The cache file that was loaded or last saved. */
  #cacheId: string | undefined;
  /** What the last update published, until that has been stamped. */
  #unstamped: Pick<Snapshot, "revision" | "mark"> | undefined;
  /** The cache, until its reads have been taken in. */
  #unread: Cache | undefined;

  constructor({ groundwork, source, output, rebuild, reported = [] }: BuildOptions) {
    const { environment, templates, fingerprint } = groundwork;
    this.#groundwork = groundwork;
    this.environment = environment;
    this.#contents = new Contents(source);
    this.#templates = templates;
    this.#output = output && new OutputFolder(output, rebuild);
    this.#stateFolder = output?.stateFolder;

    this.#cacheId = output && cacheId(output.stateFolder);
    const cache = output && !rebuild ? loadCache(output.stateFolder, fingerprint) : undefined;
    const entries = cache?.files.map(({ entry }) => entry) ?? [];
    this.#circumstances = cache?.circumstances ?? circumstancesOf(environment);
    this.catalog = new Catalog(entries);
    this.#sources = new Sources(
      environment,
      source,
      entries.map(({ name }) => name),
    );
    this.#sources.diagnostics = reported;
    this.#indexer = new Indexer(this.catalog, (view) => this.worldOf(view));
    this.#answers = new Answers(() => this.#publishedWorld());
    this.publisher = new Publisher(this.#output);
    for (const file of cache?.files ?? []) this.#restore(file);
    this.#unread = cache;
  }

  /** A world that shares no answers with the published site, so that nothing asked of it is kept. */
  worldOf(catalog: CatalogView, state: StateStore = this.environment.state): World {
    const answers = new Answers(() => world);
    const world = this.#world(catalog, answers, state);
    return world;
  }

  async update(snapshot: Snapshot, onProgress?: Progress): Promise<UpdateReport> {
    const { catalog, publisher, environment } = this;
    const { state, plugins } = environment;
    await this.#output?.survey();
    const knownProblems = new Set(this.#sources.diagnostics.map((problem) => JSON.stringify(problem)));
    state.isUpdating = true;

    const circumstances = new Set([...this.#changedCircumstances(), ...state.takeChanges()]);
    // In a new build, each of these steps goes through the whole site.
    await pause();
    const offered = await this.#sources.update(snapshot);
    await pause();
    const sources = this.#indexer.differing(offered);
    // When there is nothing to render, the cache's reads need not even be parsed.
    if (sources.size + circumstances.size > 0 || this.#mayRenderUnasked()) this.#restoreReads();
    const stage: Stage = { world: this.#publishedWorld(), bodies: this.#bodies, isPreview: false };
    const round = new Round(
      stage,
      catalog,
      publisher,
      () => new SiteReader(this.worldOf(catalog), UNRECORDED),
    );
    // The thread gets ready while pages are scanned.
    const changed = await withSecondThread(sources.size, async () => {
      await this.#indexer.update(sources, circumstances);
      const changes = catalog.changes();
      catalog.clearJournal();
      this.#isSaved &&= changes.before.size + circumstances.size === 0;
      return round.run(changes, circumstances, onProgress);
    });
    this.#isSaved &&= round.reasons.size + publisher.held.size === 0;

    state.keepOnly(plugins, (page) => catalog.find(page) !== undefined);
    state.isUpdating = false;
    state.save();
    this.#unstamped = { revision: snapshot.revision, mark: snapshot.mark };
    const problems: Diagnostic[][] = [];
    await stepThrough(changed, (entry) => problems.push(this.#problemsOf(entry)));
    const newProblems = this.#sources.diagnostics.filter(
      (problem) => !knownProblems.has(JSON.stringify(problem)),
    );
    return {
      revision: snapshot.revision,
      rendered: Array.from(round.reasons, ([name, reason]) => ({ name, reason })),
      ...(this.#output?.finishUpdate() ?? { written: [], removed: [] }),
      diagnostics: tidyDiagnostics([...round.failures, ...newProblems, ...problems.flat()]),
    };
  }

  diagnostics(): Diagnostic[] {
    return this.#diagnostics(this.catalog.entries());
  }

  diagnosticsOf(paths: ReadonlySet<SourcePath>): Diagnostic[] {
    const files = [...paths].flatMap((path) => this.environment.classifier.classify(path) ?? []);
    const entries = files.flatMap(({ name }) => this.catalog.get(name) ?? []);
    const wanted: ReadonlySet<string> = paths;
    return this.#diagnostics(entries).filter(({ file }) => wanted.has(file));
  }

  /** Does once the work that makes every later update cheap. */
  async warmUp(): Promise<void> {
    this.#restoreReads();
    await this.publisher.reads.invertPaced();
    await this.#indexer.warmUp();
    await this.#answers.warmUp();
    this.#bodies.staysUp = true;
  }

  async save(): Promise<void> {
    if (this.#stateFolder === undefined) return;
    if (!this.#isSaved) await this.#saveCache(this.#stateFolder);
    this.#saveStamp(this.#stateFolder);
  }

  close(): void {
    this.#output?.close();
  }

  async #saveCache(folder: string): Promise<void> {
    const entries = [...this.catalog.entries()];
    await saveCache(folder, this.#groundwork.fingerprint, {
      circumstances: this.#circumstances,
      wasUnlucky: this.#wasUnlucky(),
      files: entries.map((entry) => this.#remember(entry)),
      reads: () => ({
        scans: entries.map(({ name }) => this.#indexer.scanReads.readsOf(name)),
        renderings: entries.map(({ name }) => this.publisher.reads.readsOf(name)),
        answers: this.#answers.digests(),
      }),
    });
    this.#cacheId = cacheId(folder);
    this.#isSaved = true;
  }

  #saveStamp(folder: string): void {
    const { revision, mark } = this.#unstamped ?? {};
    this.#unstamped = undefined;
    if (mark === undefined || this.#cacheId === undefined || !this.#output) return;
    const { diagnostics } = this.#sources;
    const hasFailedHooks = diagnostics.some(({ kind }) => kind === "error");
    // These are tried again at the next start.
    if (hasFailedHooks || this.publisher.obstacles.size > 0 || this.#wasUnlucky()) return;
    saveStamp(folder, {
      groundwork: this.#groundwork.digestWith(this.#circumstances),
      cache: this.#cacheId,
      source: mark,
      output: this.#output.digest(),
      revision,
      diagnostics,
    });
  }

  #world(catalog: CatalogView, answers: Answers, state: StateStore): World {
    const [contents, templates] = [this.#contents, this.#templates];
    return {
      environment: this.environment,
      state,
      today: this.#circumstances.today,
      contents,
      templates,
      catalog,
      answers,
    };
  }

  #publishedWorld(): World {
    return this.#world(this.catalog, this.#answers, this.environment.state);
  }

  #changedCircumstances(): Set<Read> {
    const before = this.#circumstances;
    this.#circumstances = circumstancesOf(this.environment);
    const changed = changedCircumstances(before, this.#circumstances);
    return this.#wasUnlucky() ? changed.add(LUCK) : changed;
  }

  #wasUnlucky(): boolean {
    const hasRead = (reads: ReadIndex<PageName>): boolean => reads.affectedBy(new Set([LUCK])).size > 0;
    return this.#unread?.wasUnlucky ?? (hasRead(this.publisher.reads) || hasRead(this.#indexer.scanReads));
  }

  #mayRenderUnasked(): boolean {
    const { hooks } = this.environment;
    return hooks.has("needsbuild") || hooks.has("build_affected") || this.publisher.hasAnythingDue();
  }

  #diagnostics(entries: Iterable<Entry>): Diagnostic[] {
    return tidyDiagnostics([
      ...this.#sources.diagnostics,
      ...[...entries].flatMap((entry) => this.#problemsOf(entry)),
    ]);
  }

  #problemsOf(entry: Entry): Diagnostic[] {
    const { publisher } = this;
    const rendering = publisher.diagnostics.get(entry.name) ?? [];
    const all = [
      ...entry.findings.diagnostics,
      ...brokenLinks(entry),
      ...rendering,
      ...publisher.losses(entry),
    ];
    // A site's authors answer for their own pages only.
    return entry.source.file.origin === "wiki" ? all : all.filter(({ kind }) => kind !== "strict");
  }

  #remember(entry: Entry): Remembered {
    const { name } = entry;
    return {
      entry,
      firstFindings: this.#indexer.firstFindings.get(name),
      claims: this.publisher.claims.of(name),
      diagnostics: this.publisher.diagnostics.get(name),
    };
  }

  #restore({ entry: { name }, firstFindings, claims, diagnostics }: Remembered): void {
    if (firstFindings) this.#indexer.firstFindings.set(name, firstFindings);
    if (diagnostics) this.publisher.diagnostics.set(name, diagnostics);
    this.publisher.claims.set(name, claims);
  }

  #restoreReads(): void {
    const cache = this.#unread;
    if (!cache) return;
    this.#unread = undefined;
    const { scans, renderings, answers } = cache.reads();
    for (const [index, { entry }] of cache.files.entries()) {
      this.#indexer.scanReads.set(entry.name, scans[index] ?? []);
      this.publisher.reads.set(entry.name, renderings[index] ?? []);
    }
    this.#answers.remember(answers);
  }
}
