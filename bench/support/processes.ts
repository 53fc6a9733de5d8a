import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export const HOOKWIKI = [process.execPath, path.resolve("dist/hookwiki.js")];

const root = mkdtempSync(path.join(tmpdir(), "hookwiki-bench-"));
// nginx's worker is another user.
chmodSync(root, 0o755);
const running = new Set();

export function scratch() {
  const folder = mkdtempSync(path.join(root, "x"));
  chmodSync(folder, 0o755);
  return folder;
}

export const isInstalled = (program) => spawnSync("which", [program]).status === 0;

export function run([program, ...args], options = {}) {
  return execFileSync(program, args, { encoding: "utf8", stdio: "pipe", maxBuffer: 2 ** 30, ...options });
}

export const git = (folder, ...args) =>
  run(["git", "-C", folder, "-c", "user.name=bench", "-c", "user.email=bench@example.org", ...args]);

/** Runs a command to its end, and gives its wall time and peak memory. */
export function measured(command) {
  const report = path.join(root, "time");
  const start = performance.now();
  run(["time", "-f", "%M", "-o", report, ...command]);
  return { time: performance.now() - start, memory: Number(readFileSync(report, "utf8")) * 1024 };
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Starts a server, and returns once it has served `url`. */
export async function startServer([program, ...args], url) {
  const child = spawn(program, args, { stdio: "ignore" });
  const exited = once(child, "exit");
  const server = {
    /** Resident bytes. */
    memory: () => Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))[1]) * 1024,
    /** Waits for the work that follows a start, such as filling the search index. */
    async untilIdle() {
      const ticks = () => readFileSync(`/proc/${child.pid}/stat`, "utf8").split(" ").slice(13, 15).join();
      for (let before = "", tries = 0; before !== ticks() && tries < 1200; tries++) {
        before = ticks();
        await sleep(500);
      }
    },
    async stop() {
      running.delete(server);
      child.kill();
      await exited;
    },
  };
  running.add(server);
  const deadline = Date.now() + 600_000;
  while (!(await fetch(url).catch(() => undefined))?.ok) {
    if (child.exitCode !== null || Date.now() > deadline)
      throw new Error(`${program} ${args.join(" ")} did not start`);
    await sleep(10);
  }
  return server;
}

export async function cleanUp() {
  for (const server of running) await server.stop();
  rmSync(root, { recursive: true, force: true });
}
