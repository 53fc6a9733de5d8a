import fc from "fast-check";
import { expect, test } from "vitest";
import { mergeLines } from "../../src/markup/diff/merge.ts";

const lines = (text) => `Top\n\n${text}\n\nEnd\n`.match(/.*\n/g);
function merge(base, yours, theirs) {
  const { text, isClean } = mergeLines({ base: lines(base), yours: lines(yours), theirs: lines(theirs) });
  return isClean ? text.slice("Top\n\n".length, -"\n\nEnd\n".length) : undefined;
}

test.each([
  [
    "Tea at four. Bring a cup.",
    "Tea at five. Bring a cup.",
    "Tea at four. Bring a mug.",
    "Tea at five. Bring a mug.",
  ],
  ["Is it hot? Yes!", "Is it cold? Yes!", "Is it hot? Yes! Take care.", "Is it cold? Yes! Take care."],
  ["A cup. A pot. A lid.", "A mug. A pot. A lid.", "A cup. A lid.", "A mug. A lid."],
  ["A cup. A pot.", "A mug. A pot.", "A cup. A pot.\n\nMore.", "A mug. A pot.\n\nMore."],
  ['Say "hi." Then sit.', 'Say "ho." Then sit.', 'Say "hi." Then go.', 'Say "ho." Then go.'],
  [
    "四時です。「来て！」またね。",
    "五時です。「来て！」またね。",
    "四時です。「見て！」またね。",
    "五時です。「見て！」またね。",
  ],
  ["चाय गरम है। कप लाओ।", "चाय ठंडी है। कप लाओ।", "चाय गरम है। मग लाओ।", "चाय ठंडी है। मग लाओ।"],
])("edits to different sentences of “%s” merge", (base, yours, theirs, merged) => {
  expect([merge(base, yours, theirs), merge(base, theirs, yours)]).toEqual([merged, merged]);
});

test.each([
  ["one sentence", "Tea is at four. Come.", "Lunch is at four. Come.", "Tea is at five. Come."],
  ["a title", "We meet Dr. Lee at four.", "We avoid Dr. Lee at four.", "We meet Dr. Lee at five."],
  ["a date", "Am 3. Mai ist zu.", "Am 4. Mai ist zu.", "Am 3. Juni ist zu."],
  ["code", "x = a.b ? C : d. e", "y = a.b ? C : d. e", "x = a.b ? D : d. e"],
  ["additions at one place", "A cup. A pot.", "A cup. A pot. A lid.", "A cup. A pot. A jug."],
  ["one addition at two places", "A cup. A pot.", "A cup. A lid. A pot.", "A cup. A pot. A lid."],
  ["a deleted sentence", "A cup. A pot. A lid.", "A cup. A lid.", "A cup. A jug. A lid."],
  ["a moved sentence", "A cup. A pot. A lid. A jug.", "A cup. A lid. A jug. A pot.", "A cup. A lid. A jug."],
  [
    "repeated sentences",
    "Pour it. Wait. Wait. Drink.",
    "Pour it. Wait. Drink.",
    "Pour it. Stir. Wait. Drink.",
  ],
  ["a deleted line", "A cup. A pot.", "", "A cup. A jug."],
])("edits conflict over %s", (_name, base, yours, theirs) => {
  expect([merge(base, yours, theirs), merge(base, theirs, yours)]).toEqual([undefined, undefined]);
});

test("a clean merge has every change of both people, and nothing else", () => {
  const action = fc.constantFrom("keep", "keep", "keep", "edit", "delete", "append");
  const apply = (who, what, index) =>
    ({
      keep: [`Item ${index} stays.`],
      edit: [`Item ${index} by ${who}.`],
      delete: [],
      append: [`Item ${index} stays.`, `After ${index} by ${who}.`],
    })[what];
  let cleanMerges = 0;
  fc.assert(
    fc.property(fc.array(fc.tuple(action, action), { minLength: 2, maxLength: 6 }), (plan) => {
      // Two additions at one place have no right order.
      fc.pre(!plan.some(([yours, theirs]) => yours === "append" && theirs === "append"));
      const write = (pick) => plan.flatMap(pick).join(" ");
      const merged = merge(
        write((_, index) => apply("", "keep", index)),
        write(([yours], index) => apply("you", yours, index)),
        write(([, theirs], index) => apply("them", theirs, index)),
      );
      if (merged === undefined) return;
      cleanMerges++;
      const expected = write(([yours, theirs], index) => {
        const [original] = apply("", "keep", index);
        const all = [...apply("you", yours, index), ...apply("them", theirs, index)];
        const isKept = all.filter((sentence) => sentence === original).length === 2;
        // "Item" comes before "After".
        return [...new Set(all)]
          .filter((sentence) => isKept || sentence !== original)
          .sort()
          .reverse();
      });
      expect(merged).toBe(expected);
    }),
    { seed: 1, numRuns: 1000 },
  );
  expect(cleanMerges).toBeGreaterThan(300);
});

test("a line of very many sentences stays a conflict", () => {
  const middle = Array.from({ length: 50_000 }, (_, index) => `${index}。`).join("");
  expect(merge(`a。${middle}z。`, `b。${middle}z。`, `a。${middle}y。`)).toBeUndefined();
});
