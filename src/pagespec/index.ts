export { isLiteralGlob, matchesGlob, resolveGlob } from "./glob.ts";
export { guessIntendedGlobs } from "./guess.ts";
export { type PageSpec, parsePageSpec, printPageSpec } from "./parse.ts";
export { parseSortOrder, toNaturalSortKey } from "./sort-order.ts";
