// The compiler shares its thread with a server, which must get to answer readers every few milliseconds.

/** Enough to keep git and the second thread busy while this one works. */
const TASKS_AT_ONCE = 64;
/**
 * Tasks that start together take each step together, while its code is still in the processor's cache.
 * All the code that one page needs does not fit there.
 */
const TASKS_IN_A_GROUP = 16;
const SLICE_MILLISECONDS = 8;
/** A turn of the event loop that is over sooner had nothing to do. */
const EMPTY_TURN_MILLISECONDS = 0.05;
const MOST_TURNS_BETWEEN_SLICES = 16;

let sliceEnd = 0;
let runsWithoutPauses = 0;
const waiting: (() => void)[] = [];

/** Lets whatever has been started or woken get as far as it can without waiting. */
const untilBlocked = (): Promise<void> => new Promise(process.nextTick);

/** Node accepts one connection a turn, so readers who have queued up need as many turns before the next slice. */
function scheduleSlice(turns = 1): void {
  const asked = performance.now();
  setImmediate(() => {
    const wasEmpty = performance.now() - asked < EMPTY_TURN_MILLISECONDS;
    if (wasEmpty || turns === MOST_TURNS_BETWEEN_SLICES) void runSlice();
    else scheduleSlice(turns + 1);
  });
}

/** Wakes one at a time, so that the clock counts the work of each. */
async function runSlice(): Promise<void> {
  sliceEnd = performance.now() + SLICE_MILLISECONDS;
  do {
    waiting[0]?.();
    await untilBlocked();
    waiting.shift();
  } while (waiting.length > 0 && performance.now() < sliceEnd);
  if (waiting.length > 0) scheduleSlice();
}

/** For a program that has no readers to answer. Pauses break up the groups in which tasks run. */
export async function withoutPauses<Result>(work: () => Promise<Result>): Promise<Result> {
  runsWithoutPauses += 1;
  try {
    return await work();
  } finally {
    runsWithoutPauses -= 1;
  }
}

/** Gives a promise if the slice of time is used up, and the caller is to wait for the next. */
export function pause(): Promise<void> | undefined {
  if (runsWithoutPauses > 0 || performance.now() < sliceEnd) return undefined;
  return new Promise((resolve) => {
    if (waiting.push(resolve) === 1) scheduleSlice();
  });
}

/** Runs `step` on every item in turn, with pauses. */
export async function stepThrough<Item>(items: Iterable<Item>, step: (item: Item) => void): Promise<void> {
  for (const item of items) {
    step(item);
    const paused = pause();
    if (paused) await paused;
  }
}

/** Runs `task` on every item, several at a time, with pauses. */
export async function forEachPaced<Item>(
  items: Iterable<Item>,
  task: (item: Item) => Promise<void>,
): Promise<void> {
  const failures: unknown[] = [];
  let started = 0;
  let running = 0;
  let onFinished = (): void => {};
  const oneFinished = (): Promise<void> => new Promise((resolve) => (onFinished = resolve));
  const finish = (): void => {
    running -= 1;
    onFinished();
  };
  const fail = (error: unknown): void => {
    failures.push(error);
    finish();
  };

  for (const item of items) {
    if (failures.length > 0) break;
    running += 1;
    task(item).then(finish, fail);
    started += 1;
    // The first go singly, or each in a group would make for itself what all need, such as a sidebar.
    if (started > TASKS_AT_ONCE && started % TASKS_IN_A_GROUP !== 0) continue;
    await untilBlocked();
    while (running > TASKS_AT_ONCE - TASKS_IN_A_GROUP) await oneFinished();
    await pause();
  }
  while (running > 0) await oneFinished();
  if (failures.length > 0) throw failures[0];
}
