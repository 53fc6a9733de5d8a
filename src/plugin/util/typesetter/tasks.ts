import { getErrorMessage } from "../../../base/errors.ts";
import type { Task } from "../../../base/workers/index.ts";
import { renameReservedNames } from "../../../markup/sanitize/reserved-names.ts";

export interface GraphJob {
  readonly kind: "graph";
  readonly source: string;
  readonly engine: string;
  readonly graphAttributes: Readonly<Record<string, string>>;
}

export interface FormulaJob {
  readonly kind: "formula";
  readonly source: string;
  readonly displayMode: boolean;
  /** Definitions of macros. */
  readonly preamble: string;
}

export type Job = GraphJob | FormulaJob;
export type TypesetResult = { readonly markup: string } | { readonly error: string };

export interface Run {
  /** Undefined if the job ran out of time or memory, or its result is too long. */
  readonly outcome: TypesetResult | undefined;
  readonly length: number;
  readonly milliseconds: number;
}

export const MAX_SECONDS_PER_JOB = 4;
export const MAX_RESULT_LENGTH = 2_000_000;

/** The cost is infinite, because a few characters can keep Graphviz or Temml busy for hours or fill the memory. */
const UNBOUNDED = { seconds: MAX_SECONDS_PER_JOB, cost: () => Number.POSITIVE_INFINITY };

function measure(work: () => TypesetResult): Run {
  const start = performance.now();
  let outcome: TypesetResult;
  try {
    outcome = work();
  } catch (error) {
    outcome = { error: getErrorMessage(error) };
  }
  const length = "markup" in outcome ? outcome.markup.length : 0;
  return {
    outcome: length > MAX_RESULT_LENGTH ? undefined : outcome,
    length,
    milliseconds: performance.now() - start,
  };
}

export const GRAPH: Task<GraphJob, Run> = {
  name: "graph",
  ...UNBOUNDED,
  async load() {
    // Each graph gets a new Graphviz, because its counters would make the output depend on earlier graphs.
    const graphviz = await (await import("@viz-js/viz")).instance();
    return ({ source, engine, graphAttributes }) =>
      measure(() => {
        const result = graphviz.render(source, { format: "svg_inline", engine, graphAttributes });
        if (result.status === "success") return { markup: result.output };
        return { error: result.errors.find(({ level }) => level !== "warning")?.message ?? "no graph" };
      });
  },
};

export const FORMULA: Task<FormulaJob, Run> = {
  name: "formula",
  ...UNBOUNDED,
  async load() {
    const { default: temml } = await import("temml");
    return ({ source, displayMode, preamble }) =>
      measure(() => {
        const macros = temml.definePreamble(preamble);
        const mathml = temml.renderToString(source, {
          displayMode,
          macros,
          throwOnError: true,
          maxSize: [50, 500],
        });
        // With `\label` an author can choose any id, including one that the theme reserves.
        return { markup: renameReservedNames(mathml) };
      });
  },
};
