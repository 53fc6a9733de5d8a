// Keeps the preview at the same place as the text. The server's HTML has no line numbers, so lines and
// elements are paired by their first words, and positions between two pairs are interpolated.
import type { Text } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";

const KEY_LENGTH = 24;

const toKey = (text: string): string =>
  text.slice(0, 200).replace(/\P{L}/gu, "").slice(0, KEY_LENGTH).toLowerCase();

function groupByKey<Item>(items: readonly Item[], getText: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = toKey(getText(item));
    const group = groups.get(key) ?? [];
    if (key) groups.set(key, group);
    group.push(item);
  }
  return groups;
}

/** Pairs positions in the text with the preview's elements for them, in the text's order. */
function pairLines(doc: Text, page: HTMLElement): [number, Element][] {
  const lines = Array.from({ length: doc.lines }, (_, index) => doc.line(index + 1));
  const blocks = [
    ...page.querySelectorAll(":is(h1, h2, h3, h4, h5, h6, p, li:not(:has(> p)), pre):not(.toc *)"),
  ];
  const elements = groupByKey(blocks, ({ textContent }) => textContent?.trim().split("\n", 1)[0] ?? "");
  return [...groupByKey(lines, ({ text }) => text)]
    .flatMap(([key, group]) => {
      const matches = elements.get(key);
      if (matches?.length !== group.length) return [];
      return matches.map((element, index): [number, Element] => [group[index]?.from ?? 0, element]);
    })
    .sort(([a], [b]) => a - b);
}

export class ScrollSync {
  #pairs: [number, Element][] | undefined;

  constructor(
    private readonly view: EditorView,
    private readonly page: HTMLElement,
  ) {
    view.scrollDOM.addEventListener("scroll", () => this.#scroll());
  }

  /** Call when the preview has been rendered again. */
  reset(): void {
    this.#pairs = undefined;
    this.#scroll();
  }

  #scroll(): void {
    const { view, page } = this;
    const { scrollTop, scrollHeight, clientHeight } = view.scrollDOM;
    if (page.scrollHeight <= page.clientHeight) return;
    this.#pairs ??= pairLines(view.state.doc, page);
    // The panes are aligned at their top edges. In the last screenful that point moves down, so that both end together.
    const share = Math.max(
      0,
      1 -
        (scrollHeight - clientHeight - scrollTop) / Math.min(clientHeight, scrollHeight - clientHeight || 1),
    );
    const point = scrollTop + share * clientHeight;
    const getTop = (position: number) =>
      view.lineBlockAt(Math.min(position, view.state.doc.length)).top + view.documentPadding.top;
    const pageTop = page.getBoundingClientRect().top - page.scrollTop;
    const measure = (pair: [number, Element] | undefined) =>
      pair && ([getTop(pair[0]), pair[1].getBoundingClientRect().top - pageTop] as const);
    const { from } = view.lineBlockAtHeight(point - view.documentPadding.top);
    const index = this.#pairs.findLastIndex(([position]) => position <= from);
    const [textAbove, pageAbove] = measure(this.#pairs[index]) ?? [0, 0];
    const [textBelow, pageBelow] = measure(this.#pairs[index + 1]) ?? [scrollHeight, page.scrollHeight];
    const progress = (point - textAbove) / Math.max(1, textBelow - textAbove);
    page.scrollTop = scrollTop && pageAbove + progress * (pageBelow - pageAbove) - share * page.clientHeight;
  }
}
