import { getOrCreate } from "../../../base/maps.ts";
import { memoize } from "../../../base/memoize.ts";
import { pause } from "../../../base/pacing.ts";
import { runTask } from "../../../base/workers/index.ts";
import { type Page, type Variables, WikiError } from "../../index.ts";
import {
  FORMULA,
  GRAPH,
  type Job,
  MAX_RESULT_LENGTH,
  MAX_SECONDS_PER_JOB,
  type Run,
  type TypesetResult,
} from "./tasks.ts";

const MAX_SOURCE_LENGTH = 200_000;
const MAX_SECONDS_PER_PAGE = 12;
/** Time that a job's own measurement leaves out: the messages to and from the worker, and starting Graphviz. */
const MILLISECONDS_TO_START = { graph: 20, formula: 2 };
const MAX_CHARACTERS_PER_PAGE = 16_000_000;

/** The key is `page.variables`, because that is the same object throughout one rendering. */
const spentByPage = new WeakMap<Variables, { milliseconds: number; characters: number }>();
/** Results are cached, because pages and previews are often rendered again with the same formulas and graphs. */
const getCacheSlot = memoize<{ run?: Run }>(256, () => ({}));

function createLengthError(limit: number): WikiError {
  return new WikiError(
    "it is over the limit of {limit} characters for formulas and graphs",
    { limit },
    "limit",
  );
}

function createTimeError(limit: number): WikiError {
  return new WikiError("it is too complex to draw within the limit of {limit} seconds", { limit }, "limit");
}

async function runJob(job: Job): Promise<Run> {
  try {
    return await (job.kind === "graph" ? runTask(GRAPH, job) : runTask(FORMULA, job));
  } catch (error) {
    if (!(error instanceof WikiError && error.kind === "limit")) throw error;
    return { outcome: undefined, length: 0, milliseconds: MAX_SECONDS_PER_JOB * 1000 };
  }
}

/** Returns a formula's MathML or a graph's SVG, within the limits for one job and for one page. */
export async function typeset(page: Page, job: Job): Promise<TypesetResult> {
  // Let other work run. A cached or refused job never waits for a worker, and a page can have very many jobs.
  await pause();
  if (job.source.length > MAX_SOURCE_LENGTH) throw createLengthError(MAX_SOURCE_LENGTH);
  const spent = getOrCreate(spentByPage, page.variables, () => ({ milliseconds: 0, characters: 0 }));
  if (spent.milliseconds >= MAX_SECONDS_PER_PAGE * 1000) throw createTimeError(MAX_SECONDS_PER_PAGE);
  if (spent.characters > MAX_CHARACTERS_PER_PAGE) throw createLengthError(MAX_CHARACTERS_PER_PAGE);

  const slot = getCacheSlot(JSON.stringify(job));
  const run = slot.run ?? (await runJob(job));
  const { outcome, length } = run;
  // A cached job counts towards the limits too, so that a page reaches them as it would in a clean build.
  spent.milliseconds += run.milliseconds + MILLISECONDS_TO_START[job.kind];
  if (length > MAX_RESULT_LENGTH) throw createLengthError(MAX_RESULT_LENGTH);
  spent.characters += length;
  slot.run = run;
  if (!outcome) throw createTimeError(MAX_SECONDS_PER_JOB);
  return outcome;
}
