// V8's defaults suit neither a run of a few seconds nor a server that stays up for months.
import { setFlagsFromString } from "node:v8";

/**
 * Node 20's V8 has one optimiser, and a slow one. Left alone, it takes the second core for the whole of a build,
 * for code that is soon done with. Later releases have a quick one as well, and lack one of these flags.
 */
export function tuneForOneBuild(): void {
  if (!process.versions.v8.startsWith("11.")) return;
  setFlagsFromString("--interrupt-budget=300000");
  setFlagsFromString("--max-inlined-bytecode-size=60");
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=100");
}

/**
 * With memory to spare, V8 lets garbage grow to three times what is alive, and so a server that needs
 * 100 MB creeps up to four times that over its first thousands of saves.
 */
export function tuneForServing(): void {
  setFlagsFromString("--heap-growing-percent=50");
}
