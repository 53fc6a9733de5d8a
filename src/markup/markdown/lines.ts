import type { StateBlock } from "markdown-it";

/** Returns where a line's text starts, after its indentation and the markers of the lists and quotes around it. */
export function lineStart(state: StateBlock, line: number): number {
  return (state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0);
}

export function lineText(state: StateBlock, line: number): string {
  return state.src.slice(lineStart(state, line), state.eMarks[line]);
}

/** Returns a line's indentation relative to its block. Four columns mean code, and a negative number ends the block. */
export function indentOf(state: StateBlock, line: number): number {
  return (state.sCount[line] ?? 0) - state.blkIndent;
}
