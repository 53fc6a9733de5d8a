// The server's side of `publish_by_pipes` in hooks/post-receive. A shell cannot use a socket, but it can use named
// pipes, which saves starting Node.
// With only the socket, `git push` to docwiki takes 295 ms instead of 122 ms.
import { execFile } from "node:child_process";
import { closeSync, constants, openSync, rmSync, writeFileSync } from "node:fs";
import { Socket } from "node:net";
import path from "node:path";
import { promisify } from "node:util";
import { getErrorCode } from "../../base/errors.ts";
import { shareLikeRepository } from "./socket.ts";

const ASK = "hookwiki.ask";
const ANSWER = "hookwiki.answer";
/** A lock file. It is created by the hook that is using the pipes, or by the server while it creates them. */
const TAKEN = "hookwiki.taken";
/** A request is the old and the new commit id. It is short enough for a pipe to deliver atomically. */
const REQUEST = /^([0-9a-f]{40}) ([0-9a-f]{40})\n/;
/** The delay before new pipes are created. Running `mkfifo` at once would slow the push that was just answered. */
const RENEW_AFTER_MS = 20;

/** Publishes a push that moved `main`, and returns the lines to show the pusher. */
type Publish = (from: string, to: string) => Promise<readonly string[]>;

/** Opens the write end without blocking and keeps no read end, so that a write fails if the hook has exited. */
function openToWrite(pipe: string): number {
  const reader = openSync(pipe, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW);
  try {
    return openSync(pipe, constants.O_WRONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW);
  } finally {
    closeSync(reader);
  }
}

/**
 * Answers one push at a time. Each push gets new pipes, so that no hook can read another hook's reply. A hook
 * that finds no pipes or gets no reply uses the socket instead, so only speed depends on this class.
 */
export class PushPipes {
  readonly #gitDir: string;
  readonly #publish: Publish;
  readonly #open: Socket[] = [];
  #work: Promise<void> = Promise.resolve();
  #isClosed = false;

  /** The caller must own the site lock. */
  constructor(gitDir: string, publish: Publish) {
    this.#gitDir = gitDir;
    this.#publish = publish;
  }

  /** Creates the pipes. It does nothing on a system or a disk that has no named pipes. */
  open(): Promise<void> {
    if (!this.#isClosed) this.#work = this.#renew().catch(() => this.#closePipes());
    return this.#work;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#work;
    this.#closePipes();
    this.#remove(ASK, ANSWER, TAKEN);
  }

  async #renew(): Promise<void> {
    this.#takeLock();
    this.#closePipes();
    this.#remove(ASK, ANSWER);
    await promisify(execFile)("mkfifo", ["-m", "600", ANSWER, ASK], { cwd: this.#gitDir });
    const answer = this.#keep(new Socket({ fd: openToWrite(this.#getPath(ANSWER)), readable: false }));
    const fd = openSync(this.#getPath(ASK), constants.O_RDWR | constants.O_NOFOLLOW);
    this.#keep(new Socket({ fd, writable: false })).once("data", (request) => {
      if (!this.#isClosed) this.#work = this.#answer(String(request), answer);
    });
    for (const pipe of [ANSWER, ASK]) shareLikeRepository(this.#gitDir, pipe);
    this.#remove(TAKEN);
  }

  async #answer(request: string, answer: Socket): Promise<void> {
    const [, from, to] = REQUEST.exec(request) ?? [];
    const lines = from && to && (await this.#publish(from, to).catch(() => undefined));
    const reply = lines ? `${[to, ...lines].join("\n")}\n` : "";
    answer.write(reply, () => {
      answer.destroy();
      setTimeout(() => this.open(), RENEW_AFTER_MS).unref();
    });
  }

  /** Takes the lock file. A request written before the server opens the pipe would be lost, and the hook would hang. */
  #takeLock(): void {
    try {
      writeFileSync(this.#getPath(TAKEN), "", { flag: "wx" });
    } catch (error) {
      if (getErrorCode(error) !== "EEXIST") throw error;
    }
  }

  #keep(pipe: Socket): Socket {
    // Errors are ignored, because the hook may be killed at any moment.
    this.#open.push(pipe.on("error", () => {}));
    return pipe;
  }

  #closePipes(): void {
    for (const pipe of this.#open.splice(0)) pipe.destroy();
  }

  #remove(...names: string[]): void {
    for (const name of names) rmSync(this.#getPath(name), { force: true });
  }

  #getPath(name: string): string {
    return path.join(this.#gitDir, name);
  }
}
