// Long work runs on the server's thread, so it pauses this often to let the server answer requests.

const SLICE_MILLISECONDS = 8;
/** A turn of the event loop that takes less time than this had nothing to do. */
const EMPTY_TURN_MILLISECONDS = 0.05;
const MOST_TURNS_BETWEEN_SLICES = 16;

let sliceEnd = 0;
let runsWithoutPauses = 0;
const waiting: (() => void)[] = [];

/** Waits until all pending promise callbacks have run. */
export const untilBlocked = (): Promise<void> => new Promise(process.nextTick);

/** Starts the next slice when the event loop is idle. Node accepts only one waiting connection in each turn. */
function scheduleSlice(turns = 1): void {
  const asked = performance.now();
  setImmediate(() => {
    const wasEmpty = performance.now() - asked < EMPTY_TURN_MILLISECONDS;
    if (wasEmpty || turns === MOST_TURNS_BETWEEN_SLICES) void runSlice();
    else scheduleSlice(turns + 1);
  });
}

/** Resumes paused tasks one at a time, so that the work of each counts against the time slice. */
async function runSlice(): Promise<void> {
  sliceEnd = performance.now() + SLICE_MILLISECONDS;
  do {
    waiting[0]?.();
    await untilBlocked();
    waiting.shift();
  } while (waiting.length > 0 && performance.now() < sliceEnd);
  if (waiting.length > 0) scheduleSlice();
}

/** Turns `pause` off, for a command that serves no requests. Pauses make the batches of worker tasks smaller. */
export async function withoutPauses<Result>(work: () => Promise<Result>): Promise<Result> {
  runsWithoutPauses += 1;
  try {
    return await work();
  } finally {
    runsWithoutPauses -= 1;
  }
}

/** Returns a promise, which the caller must await, if the current time slice is used up. */
export function pause(): Promise<void> | undefined {
  if (runsWithoutPauses > 0 || performance.now() < sliceEnd) return undefined;
  return new Promise((resolve) => {
    if (waiting.push(resolve) === 1) scheduleSlice();
  });
}
