import { readSync, writeSync } from "node:fs";

// The protocol of the `proc-receive` hook, as githooks(5) describes it.

function readBytes(length: number): string {
  const bytes = Buffer.alloc(length);
  for (let filled = 0; filled < length; ) {
    const count = readSync(0, bytes, filled, length - filled, null);
    if (count === 0) throw new Error("git closed the hook's input");
    filled += count;
  }
  return bytes.toString();
}

/** Reads packets up to the next flush packet. */
function* readPackets(): Iterable<string> {
  for (let size = readBytes(4); size !== "0000"; size = readBytes(4)) {
    yield readBytes(Number.parseInt(size, 16) - 4).trimEnd();
  }
}

function writePackets(lines: readonly string[]): void {
  const packets = lines.map((line) => (Buffer.byteLength(line) + 4).toString(16).padStart(4, "0") + line);
  writeSync(1, `${packets.join("")}0000`);
}

/** Tells git that each push for review succeeded, and creates no ref. `pre-receive` has stored the proposal. */
export function acknowledgeProposals(): void {
  Array.from(readPackets());
  writePackets(["version=1"]);
  writePackets(Array.from(readPackets(), (command) => `ok ${command.split(" ")[2]}`));
}
