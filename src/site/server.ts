import type { AddressInfo } from "node:net";
import type { FastifyInstance } from "fastify";
import { getErrorCode, getErrorMessage, WikiError } from "../base/errors.ts";
import type { Problem } from "../base/problem.ts";
import type { Diagnostic } from "../compiler/index.ts";
import type { Log, Plugin } from "../plugin/index.ts";
import { invitePerson } from "../plugins/accounts/signin/invitations/invite.ts";
import { isServerRunning } from "../rcs/index.ts";
import type { PasswordCost } from "../web/accounts/passwords.ts";
import { buildApp } from "../web/app.ts";
import { startControl } from "../web/git/control.ts";
import { Pushes } from "../web/git/pushes.ts";
import { RunningWiki } from "../web/wiki.ts";
import { prepareSetupChange } from "./change-setup.ts";
import { openDatabase } from "./database.ts";
import { startRepairingFiles, updateAndCheckPluginState } from "./lost-files.ts";
import { addPlugins, type OpenSite, openSite } from "./open-site.ts";
import type { SitePaths } from "./paths.ts";
import { requireAccessPlugins } from "./plugins/access.ts";
import { warmUpServer } from "./warm-up.ts";

/** Every time zone's midnight falls on a quarter of an hour. */
const QUARTER_HOUR_MS = 15 * 60 * 1000;
/** How long requests under way have to finish. A save that has begun is waited for regardless. */
const GRACE_MS = 10_000;
/** A git hook may be publishing a push just as the server starts. */
const WAIT_FOR_COMPILER_MS = 30_000;

export interface ServerOptions {
  readonly host: string;
  readonly port: number;
  readonly log: Log;
  readonly onProgress?: (done: number, total: number) => void;
  /** Abandons the start, which then fails with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly passwordCost?: PasswordCost;
  /** Turned on after those that the setup chooses. */
  readonly plugins?: readonly Plugin[];
}

export interface Server {
  readonly site: OpenSite;
  readonly wiki: RunningWiki;
  readonly app: FastifyInstance;
  /** The diagnostics of the first update. */
  readonly diagnostics: readonly Diagnostic[];
  /** Files that were found to be lost. */
  readonly lostFileWarnings: readonly Problem[];
  /** Does now what would otherwise slow the first save or push. Call it once. */
  warmUp(): Promise<void>;
  close(): Promise<void>;
}

async function listen(app: FastifyInstance, { host, port }: ServerOptions): Promise<string> {
  try {
    await app.listen({ host, port });
  } catch (error) {
    if (getErrorCode(error) === "EADDRINUSE") {
      throw new WikiError("Port {port} is in use; choose another with --port.", { port }, "unavailable");
    }
    throw new WikiError(
      "Cannot listen on {host}, port {port}: {reason}",
      { host, port, reason: getErrorMessage(error) },
      "unavailable",
    );
  }
  const shownHost = ["0.0.0.0", "::"].includes(host) ? "localhost" : host;
  return `http://${shownHost.includes(":") ? `[${shownHost}]` : shownHost}:${(app.server.address() as AddressInfo).port}`;
}

async function stopListening(app: FastifyInstance): Promise<void> {
  const deadline = setTimeout(() => app.server.closeAllConnections(), GRACE_MS);
  // A connection that was busy when closing began would otherwise be kept alive until the deadline.
  const sweep = setInterval(() => app.server.closeIdleConnections(), 50);
  await app.close().finally(() => {
    clearTimeout(deadline);
    clearInterval(sweep);
  });
}

/**
 * Updates pages that show today's date, retries a failed update and removes expired sessions. Returns a function
 * that stops the timer.
 */
function startPeriodicUpdates(wiki: RunningWiki): () => void {
  let timer: NodeJS.Timeout;
  const schedule = (): void => {
    timer = setTimeout(tick, QUARTER_HOUR_MS - (Date.now() % QUARTER_HOUR_MS) + 1000).unref();
  };
  const tick = (): void => {
    wiki.sessions.removeExpired();
    wiki.update().catch((error) => wiki.log.error("update.failed", error));
    schedule();
  };
  schedule();
  return () => clearTimeout(timer);
}

/** Brings a site's output up to date, and serves it. */
export async function startServer(paths: SitePaths, options: ServerOptions): Promise<Server> {
  const cleanupSteps: (() => unknown)[] = [];
  const close = async (): Promise<void> => {
    for (const step of cleanupSteps.splice(0).reverse()) {
      try {
        await step();
      } catch (error) {
        options.log.error("stop.failed", error);
      }
    }
  };
  try {
    // The database is opened first, because opening the site recreates `state/`, which would hide its loss.
    const store = await openDatabase(paths);
    cleanupSteps.push(() => store.close());
    const site = await openSite(paths, {
      waitMs: (await isServerRunning(paths.repo)) ? 0 : WAIT_FOR_COMPILER_MS,
      plugins: options.plugins,
    });
    cleanupSteps.push(() => site.close());
    requireAccessPlugins(site.setup.failedPlugins);
    const wiki = new RunningWiki({
      rcs: site.rcs,
      git: site.source,
      setup: site.setup,
      compiler: site.compiler,
      replaceCompiler: (setup) => site.replaceCompiler(setup),
      async prepareSetup(changes) {
        const change = await prepareSetupChange(paths, changes);
        requireAccessPlugins(change.setup.failedPlugins);
        for (const { message } of change.setup.warnings) options.log.warn("setup.warning", { message });
        return { ...change, setup: addPlugins(change.setup, options.plugins) };
      },
      outputFolder: paths.public,
      store,
      log: options.log,
      passwordCost: options.passwordCost,
    });
    cleanupSteps.push(() => wiki.stop());
    const onProgress = (done: number, total: number): void => {
      options.signal?.throwIfAborted();
      options.onProgress?.(done, total);
    };
    const { report, lostFileWarnings } = await updateAndCheckPluginState(paths, (rebuild) =>
      wiki.update({ rebuild, onProgress }),
    );
    options.signal?.throwIfAborted();
    await wiki.start();
    const pushes = new Pushes(wiki);
    const control = await startControl(wiki, pushes, (invitation) => invitePerson(wiki, invitation));
    cleanupSteps.push(() => control.close());
    const app = await buildApp(wiki, pushes);
    cleanupSteps.push(() => stopListening(app));
    wiki.listeningOrigin = await listen(app, options);
    cleanupSteps.push(startPeriodicUpdates(wiki), startRepairingFiles(paths, wiki, store));
    const warmUp = () => warmUpServer(wiki, control, () => cleanupSteps.length === 0);
    return { site, wiki, app, diagnostics: report.diagnostics, lostFileWarnings, warmUp, close };
  } catch (error) {
    await close();
    throw error;
  }
}
