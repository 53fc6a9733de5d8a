import { defineFact, type Json, type PageName, type ScannedPage, type Site } from "../index.ts";

/** A list that is recorded while a page is scanned. Each item is a separate fact, so `add` does not copy the list. */
export class ListFact<Item extends Json> {
  readonly #length;

  constructor(private readonly id: string) {
    this.#length = defineFact<number>(id);
  }

  add(page: ScannedPage, item: Item): void {
    const index = page.fact(this.#length) ?? 0;
    page.setFact(this.#defineItem(index), item);
    page.setFact(this.#length, index + 1);
  }

  read(site: Site, name: string): Item[] {
    const length = site.fact(name, this.#length) ?? 0;
    return Array.from({ length }, (_, index) => site.fact(name, this.#defineItem(index))).filter(
      (item) => item !== undefined,
    );
  }

  /** Returns the pages whose list is not empty, sorted. */
  listPages(site: Site): readonly PageName[] {
    return site.holders(this.#length);
  }

  #defineItem(index: number) {
    return defineFact<Item>(`${this.id}.${index}`);
  }
}
