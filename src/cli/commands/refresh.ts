import type { Command } from "commander";
import type { Problem } from "../../base/problem.ts";
import { fetchSiteFeeds } from "../../site/operations/aggregate.ts";
import { refreshSite } from "../../site/operations/refresh.ts";
import { findSite } from "../../site/paths.ts";
import { AGGREGATE_HELP, addExamples } from "../options.ts";
import { printUpdate, type UpdateFlags, update } from "../update.ts";

interface Options extends UpdateFlags {
  readonly aggregate?: boolean;
  readonly newDatabase?: boolean;
}

/** The first refresh of an old site would otherwise list every broken link that it ever had. */
const STRICT_PROBLEMS_SHOWN = 20;

export function define(command: Command): void {
  addExamples(command, "hookwiki refresh site --rebuild")
    .description("Publish the site's main branch once. If its server is running, ask that to do it.")
    .argument("<SITE>", "the site's folder")
    .option("--rebuild", "render every page again")
    .option("--aggregate", AGGREGATE_HELP)
    .option("--new-database", "if state/wiki.db is lost or damaged, start again with no accounts")
    .option("-v, --verbose", "say why each page was rendered")
    .option("-q, --quiet", "print only warnings and errors")
    .option("--json", "print the report as JSON")
    .action(refresh);
}

function limitStrictProblems(problems: readonly Problem[]): Problem[] {
  const hidden = new Set(problems.filter(({ kind }) => kind === "strict").slice(STRICT_PROBLEMS_SHOWN));
  const shown = problems.filter((problem) => !hidden.has(problem));
  const message = `${hidden.size} more broken links or unknown directives are not shown; --json lists them.`;
  return hidden.size === 0 ? shown : [...shown, { file: "", message, kind: "warning" }];
}

async function refresh(folder: string, options: Options): Promise<void> {
  const paths = findSite(folder);
  const feedWarnings = options.aggregate ? await fetchSiteFeeds(paths, options.rebuild) : [];
  return refreshSite(paths, {
    ...options,
    update,
    onResult(result) {
      const diagnostics = options.json ? result.diagnostics : limitStrictProblems(result.diagnostics);
      printUpdate({ ...result, diagnostics: [...feedWarnings, ...diagnostics] }, options);
    },
  });
}
