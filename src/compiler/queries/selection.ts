import { isDeepStrictEqual } from "node:util";
import { getOrCreate } from "../../base/maps.ts";
import type { PageName } from "../../names/index.ts";
import { type CatalogEntry, type ChangedEntries, createLinkKey, listLinkKeys } from "../catalog/entry.ts";
import type { Read } from "../reads.ts";
import type { SelectRequest, SiteData } from "../site-reader.ts";
import {
  type CompiledOrder,
  type CompiledPageSpec,
  compileOrder,
  compilePageSpec,
  type IndexKey,
  type RankedPage,
} from "./compile.ts";
import { MatchingReader } from "./matching-reader.ts";

/** A negation alone selects only these files, never comments, stylesheets or the theme's icons. */
function isContent({ source: { file } }: CatalogEntry): boolean {
  if (file.kind !== "attachment") return file.kind === "page";
  return file.origin === "wiki" && !/\.css$/i.test(file.name);
}

/** Up to this many pages are inserted one by one, because sorting again would compare every member. */
const MAX_INSERTIONS = 20;

/** A changed entry is compared with every selection, so its keys are computed only once. */
const linkKeysByEntry = new WeakMap<CatalogEntry, ReadonlySet<string>>();

function hasIndexKey(entry: CatalogEntry, key: IndexKey): boolean {
  if ("name" in key) return key.name === entry.folded;
  const linkKeys = getOrCreate(linkKeysByEntry, entry, () => new Set(listLinkKeys(entry)));
  return linkKeys.size > 0 && linkKeys.has(createLinkKey(key.link));
}

/**
 * The pages that match a PageSpec, in order. Reads about the page being tested are not recorded, because there
 * would be some for every page. Instead, each page that changes is tested again.
 */
export class Selection {
  /** The reads about anything other than the page being tested. */
  readonly reads = new Set<Read>();
  readonly #matcher: CompiledPageSpec;
  readonly #order: CompiledOrder;
  readonly #prefix: string;
  /** Every match has one of these keys. They are known once `selectAll` has run. */
  #indexKeys: readonly IndexKey[] | undefined;
  readonly #members = new Map<PageName, RankedPage>();
  #sorted: RankedPage[] = [];

  constructor(
    private readonly data: SiteData,
    private readonly request: SelectRequest,
  ) {
    this.#matcher = compilePageSpec(data.config, request.pagespec);
    this.#order = compileOrder(data.config, request.sort);
    this.#prefix = this.#matcher.getPrefix(request.from);
  }

  selectAll(): PageName[] {
    const site = this.#createReader();
    for (const entry of this.#findCandidates(site)) {
      const ranked = this.#rank(site, entry);
      if (ranked) this.#members.set(entry.name, ranked);
    }
    return this.#setSorted([...this.#members.values()].sort(this.#order.compare));
  }

  /** Returns the new result, or undefined if the changed pages do not affect the result. */
  retest(changed: ChangedEntries): PageName[] | undefined {
    let site: MatchingReader | undefined;
    const added: RankedPage[] = [];
    let isDifferent = false;
    for (const [name, entry] of changed) {
      if (!this.#members.has(name) && !(entry && this.#mayMatch(entry))) continue;
      site ??= this.#createReader();
      const ranked = entry && this.#rank(site, entry);
      if (isDeepStrictEqual(ranked?.keys, this.#members.get(name)?.keys)) continue;
      isDifferent = true;
      this.#members.delete(name);
      if (!ranked) continue;
      this.#members.set(name, ranked);
      added.push(ranked);
    }
    if (!isDifferent) return undefined;
    const kept = this.#sorted.filter((ranked) => this.#members.get(ranked.name) === ranked);
    if (added.length > MAX_INSERTIONS) return this.#setSorted([...kept, ...added].sort(this.#order.compare));
    for (const ranked of added) kept.splice(this.#findPosition(kept, ranked), 0, ranked);
    return this.#setSorted(kept);
  }

  #findCandidates(site: MatchingReader): Iterable<CatalogEntry> {
    const { catalog } = this.data;
    this.#indexKeys = this.#matcher.getIndexKeys(site, this.request.from);
    if (!this.#indexKeys) return catalog.entries(this.#prefix);
    return this.#indexKeys.flatMap((key) => [
      ...("name" in key ? catalog.findByFoldedName(key.name) : catalog.findByLink(key.link)),
    ]);
  }

  #mayMatch(entry: CatalogEntry): boolean {
    if (!entry.folded.startsWith(this.#prefix)) return false;
    return this.#indexKeys?.some((key) => hasIndexKey(entry, key)) ?? true;
  }

  #createReader(): MatchingReader {
    return new MatchingReader(this.data, this.reads, this.request.from);
  }

  #rank(site: MatchingReader, entry: CatalogEntry): RankedPage | undefined {
    const { name, folded } = entry;
    if (!folded.startsWith(this.#prefix)) return undefined;
    site.tested = entry;
    const subject = { site, name, from: this.request.from, attempt: undefined };
    const isMatch =
      this.#matcher.test(subject) && (isContent(entry) || this.#matcher.testPositiveTerms(subject));
    return isMatch ? { name, keys: this.#order.getKeys(site, name) } : undefined;
  }

  #findPosition(sorted: readonly RankedPage[], ranked: RankedPage): number {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#order.compare(sorted[middle] ?? ranked, ranked) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #setSorted(sorted: RankedPage[]): PageName[] {
    this.#sorted = sorted;
    return sorted.map(({ name }) => name);
  }
}
