/** Loads the functions that compare, print and merge texts. They load on first use, as most builds need none. */
export async function loadDiffTools() {
  const [{ DiffPrinter, diffLines, hasTooManyLines }, { mergeLines }] = await Promise.all([
    import("../../../markup/diff/index.ts"),
    import("../../../markup/diff/merge.ts"),
  ]);
  return { DiffPrinter, diffLines, hasTooManyLines, mergeLines };
}
