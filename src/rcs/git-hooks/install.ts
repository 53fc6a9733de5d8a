import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import path from "node:path";
import { WikiError } from "../../base/errors.ts";
import { isExecutable } from "../../base/files.ts";
import { installedPath } from "../../base/installation.ts";
import type { Settings } from "../../setup/index.ts";
import { writeDurably } from "../disk/durable.ts";
import { clearStaleLocks } from "../git/branch.ts";
import { runGit } from "../git/process/run.ts";
import { PROPOSAL_CONFIG, PUSH_RULES_FILE, readPushRules } from "./push-rules.ts";

const HOOKS = ["pre-receive", "proc-receive", "post-receive"];
const REFUSAL_FILE = "hookwiki-unused";
const INSTALLED_MARKER = "# Installed by hookwiki";

const quoteForShell = (text: string) => `'${text.replaceAll("'", "'\\''")}'`;
const readIfExists = (file: string) => (existsSync(file) ? readFileSync(file, "utf8") : undefined);

function buildHookScript(hook: string): string {
  return readFileSync(installedPath("hooks", hook), "utf8")
    .replace("@NODE@", () => quoteForShell(process.execPath))
    .replace("@PROGRAM@", () => quoteForShell(installedPath("dist", "hook.js")));
}

/** Returns whether git will run our hooks. Git skips a hook that is not executable, and accepts the push. */
export function areHooksInstalled(gitDir: string): boolean {
  return HOOKS.every((hook) => {
    const file = path.join(gitDir, "hooks", hook);
    return isExecutable(file) && readIfExists(file) === buildHookScript(hook);
  });
}

async function installHook(gitDir: string, hook: string): Promise<void> {
  const file = path.join(gitDir, "hooks", hook);
  const [old, script] = [readIfExists(file), buildHookScript(hook)];
  if (old === script && isExecutable(file)) return;
  if (old !== undefined && !old.includes(INSTALLED_MARKER)) {
    if (existsSync(`${file}.local`)) {
      throw new WikiError(
        "{file} is not hookwiki's hook. Move what it does into {file}.local, and remove it.",
        { file },
      );
    }
    renameSync(file, `${file}.local`);
  }
  mkdirSync(path.dirname(file), { recursive: true });
  await writeDurably(file, script, 0o755);
}

async function addProposalConfig(gitDir: string): Promise<void> {
  const config = readFileSync(path.join(gitDir, "config"), "utf8").toLowerCase();
  for (const [key, value] of Object.entries(PROPOSAL_CONFIG)) {
    const line = `${key.replace("receive.", "")} = ${value}`.toLowerCase();
    if (!config.includes(line)) await runGit(["config", "--add", key, value], { gitDir });
  }
}

/**
 * Installs the hooks, or repairs them and removes stale locks after a crash, a move or an upgrade. With
 * `settings`, it also copies the push rules to a file that every pusher can read.
 */
export async function installHooks(gitDir: string, settings?: Settings): Promise<void> {
  for (const hook of HOOKS) await installHook(gitDir, hook);
  await addProposalConfig(gitDir);
  const file = path.join(gitDir, PUSH_RULES_FILE);
  const rules = settings && `${JSON.stringify(readPushRules((key) => settings.raw(key)))}\n`;
  if (rules !== undefined && rules !== readIfExists(file)) await writeDurably(file, rules, 0o644);
  await clearStaleLocks(gitDir);
}

/** Makes `pre-receive` refuse every push with this reason. A reason of undefined allows pushes again. */
export async function setPushRefusal(gitDir: string, reason: string | undefined): Promise<void> {
  const file = path.join(gitDir, REFUSAL_FILE);
  if (reason === undefined) rmSync(file, { force: true });
  else await writeDurably(file, `${reason}\n`, 0o644);
}
