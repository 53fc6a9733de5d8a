/** The index of the first of the ascending `positions` that is at or after `from`. */
export function firstIndexFrom(positions: readonly number[], from: number): number {
  let [low, high] = [0, positions.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((positions[middle] ?? from) < from) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * Indexes a pattern's matches by the text of its first group. The text is searched only once, on first use,
 * so that many unclosed openers do not each cause a search.
 */
export class Occurrences {
  #byText: Map<string, number[]> | undefined;

  constructor(
    private readonly text: string,
    private readonly pattern: RegExp,
  ) {}

  next(wanted: string, from: number): number | undefined {
    this.#byText ??= this.#search();
    const positions = this.#byText.get(wanted) ?? [];
    return positions[firstIndexFrom(positions, from)];
  }

  #search(): Map<string, number[]> {
    const byText = new Map<string, number[]>();
    for (const { 1: found = "", index } of this.text.matchAll(this.pattern)) {
      const positions = byText.get(found);
      if (positions) positions.push(index);
      else byText.set(found, [index]);
    }
    return byText;
  }
}

/** Tracks the line that a position is on. Each position must be at or after the previous one. */
export class LineTracker {
  line = 1;
  lineStart = 0;
  #nextBreak: number;

  constructor(private readonly text: string) {
    this.#nextBreak = text.indexOf("\n");
  }

  advanceTo(position: number): void {
    while (this.#nextBreak !== -1 && this.#nextBreak < position) {
      this.line += 1;
      this.lineStart = this.#nextBreak + 1;
      this.#nextBreak = this.text.indexOf("\n", this.lineStart);
    }
  }
}
