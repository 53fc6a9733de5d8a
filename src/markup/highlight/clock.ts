import { type Context, createContext, Script } from "node:vm";
import { perform, type Task } from "../../base/second-thread/index.ts";

/** A last resort, which real code never comes near. */
const MILLISECONDS_PER_PAGE = 2000;

/** How much longer one page may take over highlighting. */
export interface Clock {
  millisecondsLeft: number;
}

export interface Clocked<Input> {
  readonly input: Input;
  readonly clock: Clock;
}

export interface ClockedResult {
  readonly markup: string;
  readonly clock: Clock;
}

export const newClock = (): Clock => ({ millisecondsLeft: MILLISECONDS_PER_PAGE });

const clocks = new WeakMap<object, Clock>();
let interruptible: { script: Script; context: Context } | undefined;

/** Throws once the clock has run out. Nothing but `vm` can stop a running regexp. */
export function withinTime(clock: Clock, work: () => string): string {
  interruptible ??= { script: new Script("work()"), context: createContext() };
  const { script, context } = interruptible;
  const start = performance.now();
  try {
    context.work = work;
    return script.runInContext(context, { timeout: Math.ceil(clock.millisecondsLeft) });
  } finally {
    clock.millisecondsLeft -= performance.now() - start;
  }
}

/** The task may run on another thread, so it gets a copy of the page's clock and gives it back. */
export async function performOnClock<Input>(
  task: Task<Clocked<Input>, ClockedResult>,
  input: Input,
  page: object,
): Promise<string> {
  const given = clocks.get(page) ?? newClock();
  const { markup, clock } = await perform(task, { input, clock: given });
  if (clock.millisecondsLeft < MILLISECONDS_PER_PAGE) clocks.set(page, clock);
  return markup;
}
