export { diffLines, hasTooManyLines } from "./lines.ts";
export { type DiffLimits, DiffPrinter, FULL_DIFF } from "./print.ts";
