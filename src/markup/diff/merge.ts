import { diff3Merge } from "node-diff3";
import { mergeSentences } from "./sentences.ts";

type Lines = readonly string[];

export interface Sides<Side = Lines> {
  readonly base: Side;
  /** The change that is being made. */
  readonly yours: Side;
  /** What others have committed since the base. */
  readonly theirs: Side;
}

/** diff3 is quadratic in a section's lines. Past this total of work, a section is reported as a conflict. */
const WORK_LIMIT = 10_000_000;
/** The characters and comparisons that one merge may spend on sentences. Past it, lines stay in conflict. */
const SENTENCE_STEPS = 300_000;

const mapSides = <From, To>(sides: Sides<From>, map: (side: From, name: keyof Sides) => To): Sides<To> => ({
  base: map(sides.base, "base"),
  yours: map(sides.yours, "yours"),
  theirs: map(sides.theirs, "theirs"),
});

const areEqual = (a: Lines, b: Lines) => a.length === b.length && a.every((line, index) => line === b[index]);

/** Maps each line to its index, or to -1 if the line is repeated. */
function indexUniqueLines(lines: Lines): Map<string, number> {
  const places = new Map<string, number>();
  for (const [index, line] of lines.entries()) places.set(line, places.has(line) ? -1 : index);
  return places;
}

/** Splits the three texts at lines that occur exactly once in each, and in the same order. */
function* splitIntoSections(texts: Sides): Generator<Sides> {
  const places = mapSides(texts, indexUniqueLines);
  const isShared = (line: string) => Object.values(places).every((side) => (side.get(line) ?? -1) >= 0);
  const shared = mapSides(texts, (lines) => lines.filter(isShared));
  const ranks = mapSides(shared, indexUniqueLines);
  let starts = mapSides(texts, () => 0);
  let highestRank = -1;
  for (const [rank, line] of shared.base.entries()) {
    highestRank = Math.max(highestRank, ranks.yours.get(line) ?? 0, ranks.theirs.get(line) ?? 0);
    if (highestRank !== rank || shared.yours[rank] !== line || shared.theirs[rank] !== line) continue;
    const ends = mapSides(places, (side) => side.get(line) ?? 0);
    yield mapSides(texts, (lines, side) => lines.slice(starts[side], ends[side]));
    yield mapSides(texts, () => [line]);
    starts = mapSides(ends, (end) => end + 1);
  }
  yield mapSides(texts, (lines, side) => lines.slice(starts[side]));
}

function marked(yours: Lines, theirs: Lines): string {
  return `<<<<<<< yours\n${yours.join("")}=======\n${theirs.join("")}>>>>>>> theirs\n`;
}

/**
 * A three-way merge of lines that have their line ends. Edits to different sentences of one line merge too. A
 * conflict has both texts between markers.
 */
export function mergeLines(sides: Sides): { text: string; isClean: boolean } {
  // Otherwise adding lines after a last line with no line end would count as changing it.
  const texts = mapSides(sides, (lines) => lines.map((line) => (line.endsWith("\n") ? line : `${line}\n`)));
  let [text, isClean, work] = ["", true, 0];
  const budget = { steps: SENTENCE_STEPS };
  for (const { base, yours, theirs } of splitIntoSections(texts)) {
    if (areEqual(yours, base) || areEqual(theirs, base)) {
      text += (areEqual(yours, base) ? theirs : yours).join("");
      continue;
    }
    work += Math.max(base.length, yours.length, theirs.length) ** 2;
    const regions =
      work > WORK_LIMIT
        ? [{ ok: undefined, conflict: { a: yours, o: base, b: theirs } }]
        : diff3Merge([...yours], [...base], [...theirs], { excludeFalseConflicts: true });
    for (const { ok, conflict } of regions) {
      if (!conflict) {
        text += (ok ?? []).join("");
        continue;
      }
      const { a, o, b } = conflict;
      const merged = o.length === 1 ? mergeSentences(o.join(""), a.join(""), b.join(""), budget) : undefined;
      text += merged ?? marked(a, b);
      isClean &&= merged !== undefined;
    }
  }
  const isEnded = mapSides(sides, (lines) => lines.at(-1)?.endsWith("\n") ?? true);
  const staysEnded = isEnded.yours === isEnded.base ? isEnded.theirs : isEnded.yours;
  return { text: staysEnded || !isClean ? text : text.replace(/\n$/, ""), isClean };
}
