import { getErrorMessage, WikiError } from "../../base/errors.ts";
import { askServer } from "../../rcs/index.ts";
import { checkDatabase, replaceLostDatabase } from "../database.ts";
import { checkLeftovers, createWarning, updateAndCheckPluginState } from "../lost-files.ts";
import { LOCK_TIMEOUT_MS, type RunUpdate } from "../open-compiler.ts";
import { openSite } from "../open-site.ts";
import type { SitePaths } from "../paths.ts";
import { SiteBusyError } from "../site-lock.ts";
import { runRsyncIfEnabled, type UpdateResult } from "./update.ts";

const LOCK_ATTEMPT_MS = 200;

interface RefreshOptions {
  readonly rebuild?: boolean;
  readonly newDatabase?: boolean;
  readonly update: RunUpdate;
  /** Is called before `rsync_command` runs, because that command may be slow or fail. */
  onResult(result: UpdateResult): void;
}

async function reportResult(paths: SitePaths, result: UpdateResult, options: RefreshOptions): Promise<void> {
  options.onResult({ ...result, diagnostics: [...result.diagnostics, ...(await checkLeftovers(paths))] });
}

/** Returns false if no server is running. */
async function publishByServer(paths: SitePaths, options: RefreshOptions): Promise<boolean> {
  const reply = await askServer(paths.repo, { command: "publish", rebuild: options.rebuild });
  if (!reply) return false;
  if (!reply.ok)
    throw new WikiError("The server could not publish: {reason}", { reason: reply.lines.join(" ") });
  // The server is of the same version as this program, or it would have refused.
  await reportResult(paths, reply.report as UpdateResult, options);
  return true;
}

async function publishDirectly(paths: SitePaths, options: RefreshOptions): Promise<void> {
  // Publishing needs no accounts, so it goes on without them.
  const databaseProblems = await checkDatabase(paths).then(
    (loss) => (loss ? [createWarning(loss.message)] : []),
    (error) => [createWarning(getErrorMessage(error))],
  );
  const { setup, compiler, close } = await openSite(paths, { waitMs: LOCK_ATTEMPT_MS });
  try {
    const { report, lostFileWarnings } = await updateAndCheckPluginState(paths, (mustRebuild) =>
      options.update(compiler, mustRebuild ? { rebuild: true } : options),
    );
    const diagnostics = [...setup.warnings, ...databaseProblems, ...lostFileWarnings, ...report.diagnostics];
    await reportResult(paths, { ...report, diagnostics }, options);
    await runRsyncIfEnabled(setup, paths.public);
  } finally {
    await close();
  }
}

/** Publishes through the running server, or directly if there is none. */
export async function refreshSite(paths: SitePaths, options: RefreshOptions): Promise<void> {
  if (options.newDatabase) await replaceLostDatabase(paths);
  const deadline = Date.now() + LOCK_TIMEOUT_MS;
  // The lock may belong to a server that is still starting, so the server and the lock are tried alternately.
  while (!(await publishByServer(paths, options))) {
    try {
      return await publishDirectly(paths, options);
    } catch (error) {
      if (!(error instanceof SiteBusyError) || Date.now() > deadline) throw error;
    }
  }
}
