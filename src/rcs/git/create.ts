import { existsSync } from "node:fs";
import { appendFile, rm } from "node:fs/promises";
import path from "node:path";
import { WikiError } from "../../base/errors.ts";
import { requireValid } from "../../names/index.ts";
import { GitError, runGit } from "./program.ts";
import { MAIN, Repository } from "./repository.ts";

export const SUBDIR_KEY = "hookwiki.subdir";

const CONFIGURATION = `[core]
\t# A push is acknowledged only once it is on the disk.
\tfsync = committed,reference
\t# A pusher's own configuration may send git to other hooks.
\thooksPath = hooks
[receive]
\tfsckObjects = true
\t# hookwiki does this, and spares the pusher the wait.
\tautogc = false
`;

export interface CreateOptions {
  /** A repository, bundle or URL whose current branch becomes `main`. It is only read. */
  readonly from?: string | undefined;
  /** The folder of the repository that holds the wiki. */
  readonly subdir?: string | undefined;
}

async function fetchHistory(gitDir: string, from: string): Promise<void> {
  const source = existsSync(from) ? path.resolve(from) : from;
  const options = ["--quiet", "--no-tags", "--update-shallow", "--no-write-fetch-head"];
  try {
    await runGit(["-c", "fetch.unpackLimit=1", "fetch", ...options, "--", source, `HEAD:${MAIN}`], {
      gitDir,
    });
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    if (error.stderr.includes("couldn't find remote ref")) {
      throw new WikiError("{from} has no commits on its current branch.", { from }, "missing");
    }
    throw new WikiError("{from} cannot be read as a git repository. {reason}", { from, reason: error });
  }
}

async function requireFolder(gitDir: string, subdir: string, from: string): Promise<void> {
  const repository = new Repository(gitDir, subdir);
  try {
    if (await repository.wikiTree(await repository.resolve(MAIN))) return;
    throw new WikiError("{from} has no folder “{subdir}”.", { from, subdir }, "missing");
  } finally {
    await repository.close();
  }
}

/** Makes a bare repository whose branch is `main`. If that fails, it leaves nothing behind. */
export async function createRepository(folder: string, options: CreateOptions = {}): Promise<void> {
  const gitDir = path.resolve(folder);
  const subdir = path.posix.normalize(options.subdir ?? "").replace(/^\.\/?$|\/$/, "");
  if (subdir !== "") requireValid(subdir, { dotFiles: true });
  if (existsSync(gitDir)) throw new WikiError("{folder} already exists.", { folder }, "conflict");
  try {
    await runGit([
      "init",
      "--quiet",
      "--bare",
      "--template=",
      "--initial-branch=main",
      "--object-format=sha1",
      gitDir,
    ]);
    await appendFile(path.join(gitDir, "config"), CONFIGURATION);
    if (subdir !== "") await runGit(["config", "--", SUBDIR_KEY, subdir], { gitDir });
    if (options.from === undefined) return;
    await fetchHistory(gitDir, options.from);
    if (subdir !== "") await requireFolder(gitDir, subdir, options.from);
  } catch (error) {
    await rm(gitDir, { recursive: true, force: true });
    throw error;
  }
}
