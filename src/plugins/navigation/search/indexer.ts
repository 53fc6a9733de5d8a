import { open, stat } from "node:fs/promises";
import path from "node:path";
import { setTimeout as sleep, setImmediate as yieldToEventLoop } from "node:timers/promises";
import type { Revision, Site, WebHooks, Wiki } from "hookwiki";
import { isRecord } from "hookwiki/util";
import { PageText } from "./page-text.ts";
import { SEARCH_SCHEMA, type SearchDocument, SearchIndex, type SearchMatches } from "./search-index.ts";
import { loadStemmer, type Stemmer } from "./stemmer.ts";

/** Indexing starts this long after a change, so that it does not delay the save or the next page view. */
const START_DELAY_MS = 500;
/** The most that one transaction indexes. A transaction blocks the server while it runs. */
const BATCH = { pages: 20, characters: 50_000 };
const READ_BYTES = 32 * 1024;
/** Only this many characters of a page are indexed. */
const MAX_CHARACTERS = 500_000;
/** The most times that a search is run, if the pages that it finds keep turning out to have changed. */
const MAX_SEARCH_ROUNDS = 5;

type Publication = Parameters<WebHooks["published"]>[0];
type PageState = SearchDocument | "gone" | "unchanged";

export async function createIndexer(wiki: Wiki): Promise<Indexer> {
  return new Indexer(wiki, await loadStemmer(wiki.site.language));
}

/** Updates the index in the background as pages are published. */
export class Indexer {
  readonly index: SearchIndex;
  readonly #wiki: Wiki;
  /** The `stamp` of each indexed page, by name. */
  #stamps = new Map<string, string>();
  /** Whether `#stamps` is loaded and every page has been queued. This is done after the server has started. */
  #hasQueuedAll = false;
  /** The pages that may have been added, changed or removed. */
  readonly #pending = new Set<string>();
  /** Pages affected only by a widespread change, such as a sidebar edit. A search does not wait for them. */
  readonly #backlog = new Set<string>();
  /** The revision at the last search. */
  #revision: Revision | undefined;
  #timer: NodeJS.Timeout | undefined;
  #running: Promise<boolean> | undefined;
  #isStopped = false;

  constructor(wiki: Wiki, stemmer: Stemmer) {
    this.#wiki = wiki;
    this.index = new SearchIndex(wiki.database(SEARCH_SCHEMA), stemmer);
    this.#schedule();
  }

  queueChanges({ affected, rendered, removed }: Publication): void {
    for (const name of affected) this.#pending.add(name);
    for (const name of rendered) if (!this.#pending.has(name)) this.#backlog.add(name);
    if (removed.length > 0) {
      for (const name of this.#stamps.keys()) if (!this.#isPage(name)) this.#pending.add(name);
    }
    this.#schedule();
  }

  /** Indexes pending pages, and waits for up to `timeoutMs`. Returns whether the index is then up to date. */
  async catchUp(timeoutMs: number): Promise<boolean> {
    // Ask for the affected pages here, because the `published` hook runs only after the whole site is written.
    if (this.#revision !== this.#wiki.revision) {
      this.#revision = this.#wiki.revision;
      for (const name of this.#wiki.listAffectedPages()) this.#pending.add(name);
    }
    const isDone = await Promise.race([this.#run(), sleep(timeoutMs, false, { ref: false })]);
    return isDone && this.#backlog.size === 0;
  }

  /** Repeats `search` until the index is up to date for every page found, so that results never show old text. */
  async findCurrent<Found extends SearchMatches>(search: () => Found): Promise<Found> {
    const checked = new Set<string>();
    for (let round = 1; ; round++) {
      const found = search();
      const unchecked = found.pages.map(({ name }) => name).filter((name) => !checked.has(name));
      if (round === MAX_SEARCH_ROUNDS)
        return { ...found, pages: found.pages.filter(({ name }) => checked.has(name)) };
      const pages = await Promise.all(unchecked.map(async (name) => [name, await this.#read(name)] as const));
      if (!(await this.#store(new Map(pages)))) return found;
      for (const name of unchecked) checked.add(name);
    }
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    clearTimeout(this.#timer);
    await this.#running;
  }

  #schedule(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#runWithBacklog(), START_DELAY_MS).unref();
  }

  async #runWithBacklog(): Promise<void> {
    while ((await this.#run()) && this.#backlog.size > 0 && !this.#isStopped) {
      for (const name of this.#backlog) {
        if (this.#pending.size >= BATCH.pages) break;
        this.#backlog.delete(name);
        this.#pending.add(name);
      }
    }
  }

  /** Indexes the pending pages, and returns whether that succeeded. */
  #run(): Promise<boolean> {
    this.#running ??= this.#indexPending()
      .then(() => true)
      .catch((error) => {
        this.#wiki.log.error("search.failed", error);
        return false;
      })
      .finally(() => {
        this.#running = undefined;
      });
    return this.#running;
  }

  #queueAllPages(): void {
    this.#stamps = this.index.readStamps();
    for (const name of [...this.#wiki.site.select("page(*)"), ...this.#stamps.keys()])
      this.#pending.add(name);
    this.#hasQueuedAll = true;
  }

  async #indexPending(): Promise<void> {
    if (!this.#hasQueuedAll && !this.#isStopped) this.#queueAllPages();
    while (this.#pending.size > 0 && !this.#isStopped) {
      const taken: string[] = [];
      try {
        await this.#indexBatch(taken);
      } catch (error) {
        // These pages are retried after the next change or search. A full disk may have room by then.
        for (const name of taken) this.#pending.add(name);
        throw error;
      }
      await yieldToEventLoop();
    }
  }

  async #indexBatch(taken: string[]): Promise<void> {
    const pages = new Map<string, PageState>();
    let characters = 0;
    for (const name of this.#pending) {
      // The name is removed before the page is read, so that a change during the read queues it again.
      this.#pending.delete(name);
      taken.push(name);
      const document = await this.#read(name);
      pages.set(name, document);
      if (typeof document === "object") characters += document.text.length;
      if (taken.length >= BATCH.pages || characters >= BATCH.characters) break;
    }
    if (characters > BATCH.characters) await yieldToEventLoop();
    await this.#store(pages);
  }

  /** Returns whether the index has changed. */
  async #store(pages: ReadonlyMap<string, PageState>): Promise<boolean> {
    const documents = [...pages.values()].filter((page) => typeof page === "object");
    const gone = [...pages.keys()].filter((name) => pages.get(name) === "gone");
    if (documents.length + gone.length === 0) return false;
    await this.index.update(documents, gone);
    for (const name of gone) this.#stamps.delete(name);
    for (const { name, stamp } of documents) this.#stamps.set(name, stamp);
    return true;
  }

  #isPage(name: string): boolean {
    const file = this.#wiki.site.file(name);
    return file?.kind === "page" && file.name === name;
  }

  async #refreshOutput(name: string): Promise<void> {
    const { site } = this.#wiki;
    const file = site.file(name);
    if (file?.kind === "page") await this.#wiki.refreshOutput(site.outputPath(file.name));
  }

  async #read(name: string): Promise<PageState> {
    await this.#refreshOutput(name);
    const { site, outputFolder } = this.#wiki;
    const file = site.file(name);
    if (!file || !this.#isPage(name)) return this.#stamps.has(name) ? "gone" : "unchanged";
    const source = site.contentId(file.name);
    const output = path.join(outputFolder, site.outputPath(file.name));
    try {
      const { mtimeMs, size } = await stat(output);
      // The stamp includes the language, because the stems of words depend on it.
      const stamp = `${site.language} ${source} ${mtimeMs} ${size}`;
      return stamp === this.#stamps.get(name)
        ? "unchanged"
        : { stamp, text: await readPageText(output), ...readFields(site, name) };
    } catch (error) {
      if (isRecord(error) && (error.code === "ENOENT" || error.code === "ENOTDIR")) return "gone";
      throw error;
    }
  }
}

function readFields(site: Site, name: string): Omit<SearchDocument, "stamp" | "text"> {
  const links = site.links(name);
  const targets = (isTag: boolean) =>
    links.filter(({ type }) => (type === "tag") === isTag).map(({ target, text }) => target ?? text);
  return { name, title: site.title(name), tags: targets(true), links: targets(false) };
}

async function readPageText(file: string): Promise<string> {
  const text = new PageText();
  const stream = (await open(file)).createReadStream({ encoding: "utf8", highWaterMark: READ_BYTES });
  for await (const piece of stream) text.write(piece);
  return text.end(MAX_CHARACTERS);
}
