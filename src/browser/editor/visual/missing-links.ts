import { StateEffect } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";
import { fragmentRenderer } from "./fragments.ts";

export const foundMissingLink = StateEffect.define();

/** Tracks which wiki links lead to no page. The server renders each link once, so the result matches the page. */
export class MissingLinks {
  readonly #asked = new Set<string>();
  readonly #missing = new Set<string>();

  constructor(private readonly view: EditorView) {}

  has(link: string): boolean {
    return this.#missing.has(link);
  }

  async check(link: string): Promise<void> {
    if (this.#asked.has(link)) return;
    this.#asked.add(link);
    const content = await this.view.state.facet(fragmentRenderer)[0]?.render(link);
    if (!(content instanceof DocumentFragment && content.querySelector(".createlink"))) return;
    this.#missing.add(link);
    this.view.dispatch({ effects: foundMissingLink.of(null) });
  }
}
