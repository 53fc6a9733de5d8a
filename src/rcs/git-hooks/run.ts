import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { userInfo } from "node:os";
import path from "node:path";
import { isReadable } from "../../base/files.ts";
import { askServer, type HookRequest, type ServerReply, TICKET_VARIABLE } from "../ipc/socket.ts";
import {
  isProposalPush,
  isTrusted,
  PUSH_RULES_FILE,
  PUSH_RULES_VERSION,
  type PushRules,
  readPushRules,
  type UnixUser,
} from "./push-rules.ts";

// Git runs a hook in the repository. These paths are relative to it, so that a site can be moved.
const REPOSITORY = ".";
const OBJECTS = "objects";
const SITE = "..";
const SETUP = "../wiki.setup";
const STATE = "../state";

const refuse = (line: string): ServerReply => ({ ok: false, lines: [line] });

function getCurrentUser(): UnixUser {
  const uid = process.getuid?.() ?? -1;
  try {
    return { name: userInfo().username, uid };
  } catch {
    // In a container, a user often has no name.
    return { name: String(uid), uid };
  }
}

async function loadPushRules(): Promise<PushRules> {
  if (isReadable(SETUP)) {
    const { readSetupText } = await import("../../setup/file.ts");
    const { parseSetup } = await import("../../setup/parse.ts");
    const { values } = parseSetup(await readSetupText(SETUP), "wiki.setup");
    return readPushRules((key) => values[key]);
  }
  const rules = JSON.parse(readFileSync(PUSH_RULES_FILE, "utf8"));
  if (rules.version === PUSH_RULES_VERSION) return rules;
  throw new Error("The site was last run by another version of hookwiki. Start its server, then push again.");
}

async function checkWithoutServer({ push, user, ticket }: HookRequest): Promise<ServerReply> {
  const rules = await loadPushRules();
  if (rules.isMirror) return refuse("This wiki is a mirror. Push to the wiki that it follows.");
  if (ticket === undefined && isTrusted(rules, user) && !isProposalPush(push)) return { ok: true, lines: [] };
  return refuse("The wiki's server must check this push, and it is not running. Push again later.");
}

async function publishWithoutServer({ user, ticket }: HookRequest): Promise<ServerReply> {
  // Only the site's owner may compile it. If root did, the server could not replace the files that root wrote.
  const isOwner = statSync(existsSync(STATE) ? STATE : SITE).uid === user.uid;
  if (ticket !== undefined || !isReadable(SETUP) || !isOwner) {
    return {
      ok: true,
      lines: ["The push is stored, and will be published when the wiki's server next starts."],
    };
  }
  const { spawnSync } = await import("node:child_process");
  const { installedPath } = await import("../../base/installation.ts");
  const program = installedPath("dist", "hookwiki.js");
  const { status } = spawnSync(process.execPath, [program, "refresh", SITE], { stdio: ["ignore", 2, 2] });
  // The repository sets `receive.autogc = false`, so git does not collect garbage by itself.
  spawnSync("git", ["gc", "--auto", "--quiet"], { stdio: "ignore" });
  return status === 0
    ? { ok: true, lines: [] }
    : refuse("The push is stored, but publishing it reported errors.");
}

function emptyFolder(folder: string): void {
  for (const name of readdirSync(folder)) rmSync(path.join(folder, name), { recursive: true });
}

/** Runs a git hook with the given standard input. A push waits for this module to load, so it imports little. */
export async function runHook(command: HookRequest["command"], input: string): Promise<ServerReply> {
  const updates = input
    .split("\n")
    .filter((line) => line !== "")
    .map((line) => {
      const [from = "", to = "", ref = ""] = line.split(" ");
      return { ref, from, to };
    });
  const { env } = process;
  const options = Array.from(
    { length: Number(env.GIT_PUSH_OPTION_COUNT ?? 0) },
    (_, index) => env[`GIT_PUSH_OPTION_${index}`] ?? "",
  );
  const push = { updates, quarantine: env.GIT_QUARANTINE_PATH, options };
  // Git makes this folder readable only by the pusher, but the server may run as another user.
  if (push.quarantine) chmodSync(push.quarantine, statSync(OBJECTS).mode & 0o777);
  const request = {
    command,
    push,
    user: getCurrentUser(),
    ticket: env[TICKET_VARIABLE] || undefined,
  };
  const withoutServer = command === "pre-receive" ? checkWithoutServer : publishWithoutServer;
  const reply = await ((await askServer(REPOSITORY, request)) ?? withoutServer(request));
  // The server has stored the proposal. Git would now move its objects into the repository, where anyone who
  // knew their ids could fetch them.
  if (push.quarantine && isProposalPush(push)) emptyFolder(push.quarantine);
  return reply;
}
