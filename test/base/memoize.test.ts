import { expect, test, vi } from "vitest";
import { ageMemos, memoize } from "../../src/base/memoize.ts";

test("a memo for all of a site's names forgets old ones once it has aged, and a small one does not", () => {
  const timesComputed = (capacity) => {
    const compute = vi.fn((name) => name.length);
    const length = memoize(capacity, compute);
    ["old", "old"].forEach(length);
    ageMemos();
    ["new", "new", "old"].forEach(length);
    return compute.mock.calls.length;
  };
  expect([timesComputed(100_000), timesComputed(100)]).toEqual([3, 2]);
});
