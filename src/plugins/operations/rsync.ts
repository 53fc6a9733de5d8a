import {
  CORE,
  definePlugin,
  defineSetting,
  type Revision,
  type Settings,
  type Wiki,
  WikiError,
} from "hookwiki";
import { getOrCreate } from "hookwiki/util";

const COMMAND = defineSetting("rsync_command", {
  type: "string",
  default: "",
  description: "A shell command that copies the published files elsewhere. It runs in their folder.",
  example: "rsync -a --delete --exclude .hookwiki . user@host:/var/www/wiki/",
  secret: true,
});

const TIME_LIMIT_MS = 30 * 60_000;
const MAX_OUTPUT_LENGTH = 500;

/** Runs `rsync_command`, if it is set. A shell is safe here, because no text from the wiki enters the command. */
export async function runSyncCommand(settings: Settings, outputFolder: string): Promise<void> {
  const command = settings.get(COMMAND);
  if (command === "") return;
  const { spawn } = await import("node:child_process");
  const child = spawn(command, {
    shell: true,
    cwd: outputFolder,
    stdio: ["ignore", "ignore", "pipe"],
    timeout: TIME_LIMIT_MS,
  });
  let output = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    output = (output + text).slice(-MAX_OUTPUT_LENGTH);
  });
  const status = await new Promise<number | string | null>((resolve, reject) => {
    child.on("error", reject).on("close", (code, signal) => resolve(code ?? signal));
  });
  if (status === 0) return;
  const values = { status: String(status), output: output.trim() };
  throw new WikiError("rsync_command failed with status {status}. {output}", values, "unavailable");
}

/** Runs one copy at a time. If updates arrive during a copy, one more copy follows for all of them. */
class Copier {
  #isBehind = true;
  /** The last revision whose output is completely written. */
  #revision: Revision | undefined;
  #running: Promise<void> | undefined;

  constructor(readonly wiki: Wiki) {}

  afterUpdate(revision: Revision | undefined, hasChanged: boolean): void {
    this.#revision = revision;
    this.#isBehind ||= hasChanged;
    if (this.#shouldCopy) this.#running ??= this.#catchUp();
  }

  async finish(): Promise<void> {
    await this.#running;
  }

  /** False while a newer revision still has pages to write. The copy starts once they are written. */
  get #shouldCopy(): boolean {
    return this.#isBehind && this.#revision === this.wiki.revision;
  }

  async #catchUp(): Promise<void> {
    try {
      while (this.#shouldCopy) {
        this.#isBehind = false;
        await runSyncCommand(this.wiki.settings, this.wiki.outputFolder);
      }
    } catch (error) {
      this.#isBehind = true;
      this.wiki.log.error("rsync.failed", error);
    }
    this.#running = undefined;
  }
}

const copiers = new WeakMap<Wiki, Copier>();

export const rsync = definePlugin({
  id: "rsync",
  description: "Runs a command after each update, to publish the site on another host.",
  settings: [COMMAND],
  hooks: {
    checkconfig({ settings, warn }) {
      if (settings.get(CORE.private) && settings.get(COMMAND) !== "") {
        warn("rsync_command copies the pages of a private wiki to where hookwiki cannot guard them.");
      }
    },
    published({ wiki, revision, written, removed }) {
      const copier = getOrCreate(copiers, wiki, () => new Copier(wiki));
      copier.afterUpdate(revision, written.length + removed.length > 0);
    },
    stop: ({ wiki }) => copiers.get(wiki)?.finish(),
  },
});
