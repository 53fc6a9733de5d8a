import type { OutputPath, PageName } from "../names/index.ts";
import type { Catalog } from "./catalog/catalog.ts";
import type { OutputPlan } from "./output/plan.ts";

/** The pages to render and attachments to copy, each with the reason. */
export type RenderList = Map<PageName, string>;

/** The pages whose outputs may be out of date. A page is in the set once, however many changes affect it. */
export class PendingPages {
  readonly #reasons: RenderList = new Map();
  /** The pages to render first. A page is left out if it is affected only by a change that many pages read. */
  readonly #priority = new Set<PageName>();

  constructor(
    private readonly catalog: Catalog,
    private readonly plan: OutputPlan,
  ) {}

  get reasons(): ReadonlyMap<PageName, string> {
    return this.#reasons;
  }

  add(name: PageName, reason: string, hasPriority: boolean): void {
    this.#reasons.set(name, reason);
    if (hasPriority) this.#priority.add(name);
  }

  delete(name: PageName): void {
    this.#reasons.delete(name);
    this.#priority.delete(name);
  }

  listNext(limit: number): PageName[] {
    return takeFirst(this.#priority.size > 0 ? this.#priority : this.#reasons.keys(), limit);
  }

  /** Returns the next pages to render before `path` is read, or none if it is up to date. */
  listNextFor(path: OutputPath, limit: number): PageName[] {
    if (this.#reasons.size === 0) return [];
    const occupant = this.plan.findOccupant(path);
    if (occupant && this.#reasons.has(occupant.owner)) return [occupant.owner];
    // An update renders new sources at once, so no pending page can take the path of a page or an attachment.
    if (occupant?.role === "page" || occupant?.role === "attachment") return [];
    // A page's other files, such as feeds, are known only once it is rendered. Most are named after the page.
    const namesakes = Array.from(path.matchAll(/[/.]/g), ({ index }) => path.slice(0, index))
      .flatMap((prefix) => this.catalog.find(prefix)?.name ?? [])
      .filter((name) => this.#reasons.has(name));
    return namesakes.length > 0 || occupant ? namesakes : takeFirst(this.#priority, limit);
  }
}

function takeFirst<Item>(items: Iterable<Item>, limit: number): Item[] {
  const taken: Item[] = [];
  for (const item of items) if (taken.push(item) >= limit) break;
  return taken;
}
