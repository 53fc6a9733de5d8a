import { LARGE_PAGE, LIMITS } from "../../base/limits.ts";
import { getOrCreate } from "../../base/maps.ts";
import type { Variables } from "../../markup/variables.ts";
import type { OutputPath, PageName } from "../../names/index.ts";
import type { Diagnostic } from "../diagnostics.ts";
import type { Read } from "../reads.ts";

/** The reads that rendering made, and the files that it asked for in addition to its HTML. */
export interface RenderEffects {
  readonly reads: ReadonlySet<Read>;
  readonly outputs: ReadonlyMap<OutputPath, string | Buffer>;
  /** The outputs of included pages. A comment has no document, so only the including page publishes its outputs. */
  readonly borrowedOutputs: RenderEffects["outputs"];
  readonly scripts: ReadonlySet<OutputPath>;
  readonly stylesheets: ReadonlySet<OutputPath>;
  /** The targets of wiki links. Only a site from ikiwiki collects them; see `markSelfLinks`. */
  readonly linkedPages: ReadonlySet<PageName>;
}

/** How a page's body is shown. */
export interface DisplayOptions {
  readonly isIncluded?: boolean;
  /** Whether the body is a sidebar or is included by one. A sidebar has a smaller budget. */
  readonly isSidebar?: boolean;
}

/** What a result depends on besides its reads. This decides how widely the result can be reused. */
export type DependsOn = "nothing" | "inclusion" | "destination";

/** How a body was rendered, which decides where it is cached. */
interface BodyOrigin extends DisplayOptions {
  readonly file: { readonly name: PageName };
  readonly dependsOn: DependsOn;
}

/** A page's text as HTML, with URLs relative to the page itself, also when another page shows it. */
export interface Body extends RenderEffects {
  readonly content: string;
  readonly url: string;
  readonly variables: Variables;
  readonly diagnostics: readonly Diagnostic[];
  readonly cost: { readonly steps: number; readonly size: number };
}

export function createBody(
  rendering: Omit<Body, "content" | "cost"> & { readonly budget: Body["cost"] },
  content: string,
): Body {
  const { reads, outputs, borrowedOutputs, scripts, stylesheets, url, variables, diagnostics, budget } =
    rendering;
  return {
    content,
    url,
    variables,
    diagnostics,
    cost: budget,
    reads,
    outputs,
    borrowedOutputs,
    scripts,
    stylesheets,
    linkedPages: rendering.linkedPages,
  };
}

/** A part of a page that a plugin cached with `page.remember`, and the effects of rendering it. */
export interface CachedFragment {
  readonly value: unknown;
  readonly effects: Body;
  readonly dependsOn: DependsOn;
}

interface CacheEntry<Value> {
  readonly value: Value;
  readonly reads: ReadonlySet<Read>;
  /** The last update in which the entry was known to be valid. */
  validIn: number;
}

/** One page's fragments. A fragment is dropped if the page is rendered without using it. */
interface PageFragments {
  readonly update: number;
  readonly current: Map<string, CacheEntry<CachedFragment>>;
  readonly earlier: Map<string, CacheEntry<CachedFragment>> | undefined;
}

/** `#changedIn` grows with every save, so it is cleared when it has more reads than this. */
const MAX_TRACKED_CHANGES = 1000;

/** The bodies rendered so far, so that a page is rendered once however often it is shown. */
export class BodyCache {
  /** Whether more updates will follow. If not, fragments are not cached. */
  isLongLived = false;
  readonly #own = new Map<PageName, CacheEntry<Body>>();
  readonly #ownInProgress = new Map<PageName, Promise<Body>>();
  readonly #included = new Map<PageName, CacheEntry<Body>>();
  /** These bodies were rendered with a smaller budget, so they are used only in sidebars. */
  readonly #inSidebars = new Map<PageName, CacheEntry<Body>>();
  readonly #fragments = new Map<PageName, PageFragments>();
  readonly #changedIn = new Map<Read, number>();
  /** The lengths of the large bodies in the cache, oldest first. */
  readonly #largeLengths = new Map<PageName, number>();
  #update = 0;

  get(name: PageName, { isIncluded, isSidebar }: DisplayOptions): Body | undefined {
    if (isSidebar) return this.#validate(this.#inSidebars.get(name))?.value;
    return this.#validate((isIncluded ? this.#included : this.#own).get(name))?.value;
  }

  /** Shares one render of a page's body between its document and `page.readBody`, which may ask at the same time. */
  shareOwnBody(name: PageName, render: () => Promise<Body>): Promise<Body> {
    return getOrCreate(this.#ownInProgress, name, () =>
      render().finally(() => this.#ownInProgress.delete(name)),
    );
  }

  set({ file, dependsOn, isIncluded, isSidebar }: BodyOrigin, body: Body): void {
    // An included body that depends on the including page cannot be reused. A page's own body always can.
    if (dependsOn === "destination" && isIncluded) return;
    const entry = { value: body, reads: body.reads, validIn: this.#update };
    if (isSidebar) {
      this.#inSidebars.set(file.name, entry);
      return;
    }
    if (dependsOn === "nothing" || isIncluded) this.#included.set(file.name, entry);
    if (dependsOn === "nothing" || !isIncluded) this.#own.set(file.name, entry);
    if (body.content.length > LARGE_PAGE) this.#evictLargeBodies(file.name, body.content.length);
  }

  /** Drops the oldest large bodies, until their total length is within the size limit of one page. */
  #evictLargeBodies(name: PageName, length: number): void {
    this.#largeLengths.delete(name);
    let total = [...this.#largeLengths.values()].reduce((sum, each) => sum + each, length);
    for (const [oldName, oldLength] of this.#largeLengths) {
      if (total <= LIMITS.expansionSize) break;
      this.forget(oldName);
      total -= oldLength;
    }
    this.#largeLengths.set(name, length);
  }

  getFragment(name: PageName, key: string): CachedFragment | undefined {
    const { current, earlier } = this.#getPageFragments(name);
    const entry = this.#validate(current.get(key) ?? earlier?.get(key));
    if (entry) current.set(key, entry);
    return entry?.value;
  }

  setFragment(name: PageName, key: string, fragment: CachedFragment): void {
    if (fragment.dependsOn === "destination") return;
    this.#getPageFragments(name).current.set(key, {
      value: fragment,
      reads: fragment.effects.reads,
      validIn: this.#update,
    });
  }

  forget(name: PageName): void {
    for (const map of [this.#own, this.#included, this.#inSidebars, this.#fragments, this.#largeLengths])
      map.delete(name);
  }

  /** Starts a new update. The entries that made any of these reads become stale. */
  invalidate(changed: ReadonlySet<Read>): void {
    this.#update += 1;
    for (const read of changed) this.#changedIn.set(read, this.#update);
    if (this.#changedIn.size > MAX_TRACKED_CHANGES) this.#evictStaleEntries();
  }

  /** Deletes every stale entry, so that the list of changes can be cleared. */
  #evictStaleEntries(): void {
    const fragmentMaps = [...this.#fragments.values()].flatMap(({ current, earlier }) => [
      current,
      earlier ?? new Map(),
    ]);
    const stores: Map<string, CacheEntry<unknown>>[] = [
      this.#own,
      this.#included,
      this.#inSidebars,
      ...fragmentMaps,
    ];
    for (const store of stores) {
      for (const [key, entry] of store) if (!this.#validate(entry)) store.delete(key);
    }
    this.#changedIn.clear();
  }

  #getPageFragments(name: PageName): PageFragments {
    const old = this.#fragments.get(name);
    if (old?.update === this.#update) return old;
    const fragments = { update: this.#update, current: new Map(), earlier: old?.current };
    this.#fragments.set(name, fragments);
    return fragments;
  }

  #validate<Value>(entry: CacheEntry<Value> | undefined): CacheEntry<Value> | undefined {
    if (!entry || entry.validIn === this.#update) return entry;
    for (const read of entry.reads) {
      if ((this.#changedIn.get(read) ?? 0) > entry.validIn) return undefined;
    }
    entry.validIn = this.#update;
    return entry;
  }
}
