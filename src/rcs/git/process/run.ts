import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { getErrorCode, WikiError } from "../../../base/errors.ts";
import { signalGroup } from "../../../base/processes.ts";
import { createEnvironment, type GitConfig } from "./environment.ts";

export interface GitOptions {
  /** The repository. Without it, git is run in the current folder. */
  readonly gitDir?: string | undefined;
  readonly env?: Readonly<Record<string, string>> | undefined;
  /** Settings for this one call. They go through the environment, which other users cannot read. */
  readonly config?: GitConfig | undefined;
  /** Stops git and its child processes, such as `ssh`. */
  readonly signal?: AbortSignal | undefined;
  /** Git and its child processes are stopped after this time. */
  readonly timeLimitMs?: number | undefined;
}

/** Matches advice and notices from git and SSH, which do not name the cause of a failure. */
const NOISE = /^(hint|warning):|^@+$|^Please make sure you have|^and the repository exists/i;
const MAX_CAUSE_LINES = 4;

/** Keeps the lines around `fatal` too. SSH prints the cause before that line, and git may print a fix after it. */
function describeFailure(stderr: string): string {
  if (stderr.includes("mismatched algorithms")) return "one repository uses SHA-256, and the other SHA-1";
  const lines = stderr.split("\n").map((line) => line.trim());
  const causes = lines.filter((line) => line !== "" && !NOISE.test(line));
  const fatal = causes.findIndex((line) => /^(fatal|error): /.test(line));
  const start = Math.max(0, fatal - MAX_CAUSE_LINES + 1);
  return causes
    .slice(start, start + MAX_CAUSE_LINES)
    .map((line) => line.replace(/^(fatal|error): /, ""))
    .join(" ");
}

export class GitError extends WikiError {
  constructor(
    readonly stderr: string,
    readonly status: number | null,
    readonly stdout = "",
  ) {
    const reason = describeFailure(stderr) || "it was stopped";
    super("Git failed: {reason}", { reason }, "unavailable");
  }
}

/** Explains why git could not be started. */
export function explainStartFailure(error: Error): Error {
  if (getErrorCode(error) !== "ENOENT") return error;
  return new WikiError("The git program or its repository is missing. Is git installed?", {}, "unavailable");
}

export function spawnGit(args: readonly string[], options: GitOptions = {}): ChildProcessWithoutNullStreams {
  const { gitDir, env, config, signal, timeLimitMs } = options;
  const child = spawn("git", gitDir === undefined ? args : ["--git-dir=.", ...args], {
    cwd: gitDir,
    env: { ...createEnvironment(args, config), ...env },
    // In its own process group, git is not interrupted by Ctrl-C, so a stopping server can finish its work.
    detached: true,
  });
  // If git closes its input, its exit status reports the cause.
  child.stdin.on("error", () => {});
  const stop = () => signalGroup(child.pid, "SIGTERM");
  if (signal?.aborted) stop();
  signal?.addEventListener("abort", stop);
  const timer = timeLimitMs === undefined ? undefined : setTimeout(stop, timeLimitMs);
  child.on("close", () => {
    clearTimeout(timer);
    signal?.removeEventListener("abort", stop);
  });
  return child;
}

/** Returns git's output, or throws a `GitError`. */
export function runGit(
  args: readonly string[],
  options: GitOptions & { readonly input?: string | Buffer } = {},
): Promise<string> {
  const child = spawnGit(args, { ...options, env: { GIT_FLUSH: "0", ...options.env } });
  const stdout: Buffer[] = [];
  const stderr: Buffer[] = [];
  child.stdout.on("data", (chunk) => stdout.push(chunk));
  child.stderr.on("data", (chunk) => stderr.push(chunk));
  child.stdin.end(options.input);
  return new Promise((resolve, reject) => {
    child.on("error", (error) => reject(explainStartFailure(error)));
    child.on("close", (status) => {
      const output = Buffer.concat(stdout).toString();
      if (status === 0) resolve(output);
      else reject(new GitError(Buffer.concat(stderr).toString(), status, output));
    });
  });
}

/** Like `runGit`, but trims the last line end, and returns undefined for exit status 1, which means “not found”. */
export async function queryGit(args: readonly string[], options: GitOptions): Promise<string | undefined> {
  try {
    return (await runGit(args, options)).replace(/\n$/, "");
  } catch (error) {
    if (error instanceof GitError && error.status === 1) return undefined;
    throw error;
  }
}
