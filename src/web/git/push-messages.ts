import { WikiError } from "../../base/errors.ts";
import { PushNeedsReview } from "../../changes/push.ts";
import type { UpdateReport } from "../../compiler/index.ts";
import type { SourcePath } from "../../names/index.ts";
import type { Site } from "../../plugin/index.ts";
import { type Commit, CommitRefused } from "../../rcs/index.ts";
import type { RunningWiki } from "../wiki.ts";

// The lines that git shows to a pusher after “remote:”.

const MAX_DIAGNOSTICS = 50;
const MAX_URLS = 5;

/** A message may quote a page, and a terminal would interpret control characters in it. */
const stripControlCharacters = (line: string) => line.replace(/\p{Cc}/gu, " ");

export function formatRefusal(site: Site, error: unknown): string[] {
  const reason =
    error instanceof WikiError
      ? site.t(error.text, error.values)
      : site.t("It could not be checked. The server's log says why.");
  const lines = ["", site.t("The wiki refused this push, and has not changed."), ""];
  if (error instanceof CommitRefused) {
    const commit = { revision: error.revision.slice(0, 7), subject: error.subject };
    const advice =
      error.reason instanceof PushNeedsReview
        ? site.t("Propose it instead: {command}", { command: "git push origin HEAD:refs/for/main" })
        : site.t("Change or drop that commit, with “git commit --amend” or “git rebase -i”, and push again.");
    lines.push(`  ${site.t("In commit {revision}, “{subject}”:", commit)}`, `  ${reason}`, "", advice);
  } else {
    lines.push(`  ${reason}`);
  }
  return [...lines, ""].map(stripControlCharacters);
}

function formatDiagnostics(
  wiki: RunningWiki,
  paths: ReadonlySet<SourcePath>,
  report: UpdateReport,
): string[] {
  // If a save published the pushed commits first, the report lacks their diagnostics.
  const diagnostics = [...wiki.publisher.compiler.getDiagnosticsFor(paths), ...report.diagnostics];
  const errorsFirst = diagnostics.toSorted(
    (a, b) => Number(a.kind === "strict") - Number(b.kind === "strict"),
  );
  const lines = [...new Set(errorsFirst.map(({ file, line, message }) => `${file}:${line}: ${message}`))];
  if (lines.length <= MAX_DIAGNOSTICS) return lines;
  const more = wiki.site.tn(
    "{count} more problem is not shown.",
    "{count} more problems are not shown.",
    lines.length - MAX_DIAGNOSTICS,
  );
  return [...lines.slice(0, MAX_DIAGNOSTICS), more];
}

function formatPageUrls(wiki: RunningWiki, paths: ReadonlySet<SourcePath>): string[] {
  const { site } = wiki;
  if (paths.size > MAX_URLS)
    return [site.tn("Published {count} changed file.", "Published {count} changed files.", paths.size)];
  return [...paths].flatMap((path) => {
    const file = site.classify(path);
    if (file?.kind !== "page" || site.file(file.name)?.path !== path) return [];
    return site.t("Published {url}", { url: wiki.absoluteUrl(wiki.pageUrl(file.name)) });
  });
}

export function formatPublication(
  wiki: RunningWiki,
  commits: readonly Commit[],
  report: UpdateReport,
): string[] {
  const paths = new Set(commits.flatMap(({ changes }) => changes.map(({ path }) => path)));
  return [...formatDiagnostics(wiki, paths, report), ...formatPageUrls(wiki, paths)].map(
    stripControlCharacters,
  );
}
