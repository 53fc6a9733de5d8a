import { WikiError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import type { MessageValues } from "../base/messages.ts";
import { createRead, type Read, type Recorder } from "./reads.ts";

/** A page exceeded a limit. The error replaces the outermost directive, so that a loop ends at once. */
export class ExpansionError extends WikiError {
  constructor(text: string, values: MessageValues) {
    super(text, values, "limit");
  }
}

/** A PageSpec may test every page, so it counts for more than a directive. */
const STEPS_PER_SELECTION = 20;
/** A long PageSpec costs more, because it runs many tests on every page. */
const PAGESPEC_CHARACTERS_PER_STEP = 4;

/** Reads count as steps too, because one directive, such as `orphans`, may read every page. */
const READS_PER_STEP = 200;

/**
 * Pages that inline each other are rendered once for each path into the loop, and a few pages can have millions of
 * paths.
 */
const STEPS_PER_LOOP = 250;

export function checkNestingDepth(depth: number): void {
  if (depth <= LIMITS.nesting) return;
  throw new ExpansionError("directives are nested over the limit of {limit} deep; does one call itself?", {
    limit: LIMITS.nesting,
  });
}

export function checkExpansionSize(size: number, limit: number = LIMITS.expansionSize): void {
  if (size <= limit) return;
  throw new ExpansionError("the page expands past the limit of {limit} characters", { limit });
}

export interface BudgetLimits {
  readonly steps: number;
  readonly size: number;
}

export const PAGE_LIMITS: BudgetLimits = { steps: LIMITS.expansionSteps, size: LIMITS.expansionSize };
export const SIDEBAR_LIMITS: BudgetLimits = { steps: LIMITS.sidebarSteps, size: LIMITS.sidebarSize };

/** Counts the work that one page causes, and throws when the page exceeds its limits. */
export class Budget {
  steps = 0;
  size = 0;
  #reads = 0;

  constructor(readonly limits = PAGE_LIMITS) {}

  charge(steps: number, size: number): void {
    this.steps += steps;
    this.size += size;
    checkExpansionSize(this.size, this.limits.size);
    if (this.steps <= this.limits.steps) return;
    throw new ExpansionError("the page is over the limit of {limit} directives and inlined pages", {
      limit: this.limits.steps,
    });
  }

  chargeLoop(): void {
    this.charge(STEPS_PER_LOOP, 0);
  }

  /** Returns a recorder that adds to `reads` and charges for each read. A new PageSpec costs the most. */
  createRecorder(reads: Set<Read>): Recorder {
    return (kind, subject, detail) => {
      // Only the next `charge` throws for these steps, so that the error replaces a directive, never a plain link.
      if (++this.#reads % READS_PER_STEP === 0) this.steps += 1;
      const known = reads.size;
      reads.add(createRead(kind, subject, detail));
      if (kind !== "select" || reads.size === known) return;
      const length = subject.length + (detail?.length ?? 0);
      this.charge(Math.max(STEPS_PER_SELECTION, Math.ceil(length / PAGESPEC_CHARACTERS_PER_STEP)), 0);
    };
  }
}
