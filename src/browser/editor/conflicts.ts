import { isolateHistory, undo } from "@codemirror/commands";
import type { EditorView } from "@codemirror/view";
import { diffWordsWithSpace } from "diff/lib/diff/word.js";
import { createElement } from "../support/element.ts";
import { CONFLICT_MARKER, type EditForm } from "./form.ts";

/** Versions that differ in more words than this are shown without marks. */
const MAX_MARKED_WORDS = 200;
const CONTEXT_LENGTH = 80;

interface Conflict {
  readonly from: number;
  readonly to: number;
  readonly mine: string;
  readonly theirs: string;
}

/** Returns undefined if the markers are ambiguous, as when a heading is underlined with seven equals signs. */
function parseConflicts(text: string): Conflict[] | undefined {
  const conflicts: Conflict[] = [];
  let markers: RegExpExecArray[] = [];
  for (const marker of text.matchAll(/^(?:<{7} yours|={7}|>{7} theirs)$\n?/gm)) {
    if (markers.length > 0 || !marker[0].startsWith("=")) markers.push(marker);
    if (!marker[0].startsWith(">")) continue;
    const [start, middle, end] = markers;
    if (markers.length !== 3 || !start || !middle?.[0].startsWith("=") || !end) return undefined;
    const skip = ({ index, 0: line }: RegExpExecArray) => index + line.length;
    const [mine, theirs] = [text.slice(skip(start), middle.index), text.slice(skip(middle), end.index)];
    conflicts.push({ from: start.index, to: skip(end), mine, theirs });
    markers = [];
  }
  return markers.length > 0 ? undefined : conflicts;
}

/** List items and table rows stay together. Anything else becomes two paragraphs. */
function joinVersions({ mine, theirs }: Conflict): string {
  const isRow = (line = "") => /^\s*(?:[-*+] |\d+[.)] |\|)/.test(line);
  const isList = isRow(mine.trimEnd().split("\n").at(-1)) && isRow(theirs);
  const isSeparated = !mine || !theirs || mine.endsWith("\n\n") || theirs.startsWith("\n");
  return mine + (isList || isSeparated ? "" : "\n") + theirs;
}

/** Returns both versions. In each, the words that the other version lacks are highlighted. */
function markDifferences({ mine, theirs }: Conflict): Record<"mine" | "theirs", (Node | string)[]> {
  const parts = diffWordsWithSpace(mine.trim(), theirs.trim(), { maxEditLength: MAX_MARKED_WORDS });
  if (!parts) return { mine: [mine], theirs: [theirs] };
  const render = (omitted: "added" | "removed") =>
    parts
      .filter((part) => !part[omitted])
      .map(({ added, removed, value }) =>
        added || removed ? createElement("mark", { textContent: value }) : value,
      );
  return { mine: render("added"), theirs: render("removed") };
}

/** Shows each conflict's two versions side by side, in place of the text with its markers. */
export class ConflictChooser {
  readonly #panel: HTMLElement | null;
  /** The number of choices that can be undone. */
  #choices = 0;

  constructor(
    private readonly form: EditForm,
    private readonly view: EditorView,
  ) {
    this.#panel = form.findNotice(".conflicts");
    this.#find("[data-by-hand]")?.addEventListener("click", () => {
      this.#close();
      view.focus();
    });
    this.#find("[data-undo]")?.addEventListener("click", () => {
      undo(view);
      this.#choices--;
      this.#render();
    });
  }

  /** Opens the chooser if the text has a conflict. Markers that were already in the saved page do not count. */
  open(): void {
    const { form } = this;
    const isStored = !form.isReturned && CONFLICT_MARKER.test(form.initialText);
    this.#choices = 0;
    if (!isStored && parseConflicts(form.text)?.length) this.#render();
    else this.#close();
  }

  /** Closes a completed chooser when the author types, because its Undo button would then undo the typing. */
  finish(): void {
    if (this.#panel?.dataset.state === "done") this.#close();
  }

  #find(selector: string): HTMLElement | undefined {
    return this.#panel?.querySelector<HTMLElement>(selector) ?? undefined;
  }

  #close(): void {
    if (!this.#panel) return;
    this.#panel.hidden = true;
    delete this.#panel.dataset.state;
    this.form
      .findNotice("[data-marker-help]")
      ?.toggleAttribute("hidden", !CONFLICT_MARKER.test(this.form.text));
  }

  #render(): void {
    if (!this.#panel) return;
    const conflicts = parseConflicts(this.form.text) ?? [];
    this.#panel.hidden = false;
    this.#panel.dataset.state = conflicts.length > 0 ? "choosing" : "done";
    this.form.findNotice("[data-marker-help]")?.toggleAttribute("hidden", true);
    this.#find("[data-undo]")?.toggleAttribute("hidden", this.#choices === 0);
    const cards = conflicts.map((conflict, index) =>
      this.#buildCard(conflict, conflicts[index - 1]?.to ?? 0),
    );
    this.#find("ol")?.replaceChildren(...cards);
    this.#find(conflicts.length > 0 ? "li" : "[data-done]")?.focus({ preventScroll: this.#choices === 0 });
  }

  #buildCard(conflict: Conflict, previousEnd: number): HTMLElement {
    const card = createElement("li", { tabIndex: -1 });
    card.append(this.#panel?.querySelector("template")?.content.cloneNode(true) ?? "");
    const before = this.form.text.slice(previousEnd, conflict.from).trim().split("\n").at(-1) ?? "";
    const context = before.length > CONTEXT_LENGTH ? `…${before.slice(-CONTEXT_LENGTH)}` : before;
    if (context) card.querySelector("q")?.append(context.replace(/^#+ /, ""));
    else card.querySelector("q")?.parentElement?.remove();
    for (const [side, nodes] of Object.entries(markDifferences(conflict)))
      card.querySelector(`[data-version="${side}"]`)?.append(...nodes);
    const choices = { mine: conflict.mine, theirs: conflict.theirs, both: joinVersions(conflict) };
    for (const [choice, insert] of Object.entries(choices)) {
      card.querySelector(`[data-keep="${choice}"]`)?.addEventListener("click", () => {
        const changes = { from: conflict.from, to: conflict.to, insert };
        this.view.dispatch({ changes, annotations: isolateHistory.of("full") });
        this.#choices++;
        this.#render();
      });
    }
    return card;
  }
}
