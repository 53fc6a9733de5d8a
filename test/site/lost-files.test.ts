import { existsSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { definePlugin, defineState } from "../../src/plugin/index.ts";
import { hookwiki } from "../support/command.ts";
import { Clone, scratchFolder } from "../support/git.ts";
import { readTree } from "../support/site.ts";
import { useWiki } from "../support/wiki.ts";

const remove = (...parts) => rmSync(path.join(...parts), { recursive: true, force: true });
const eventually = (read) => expect.poll(read, { timeout: 30_000 });

describe("a stopped site", () => {
  const wiki = useWiki({ files: { "a.mdwn": "a", "b.mdwn": "b" } });
  const { root, repo, state } = wiki.paths;
  const database = path.join(state, "wiki.db");
  const backUp = () => hookwiki("backup", root, path.join(scratchFolder(), "backup"));
  const removeDatabase = () => {
    for (const suffix of ["", "-wal", "-shm"]) remove(database + suffix);
  };
  let sound: Buffer;

  test("keeps an undamaged database, even when it is asked for a new one", async () => {
    await wiki.visitor("alice").edit("a", "edited");
    await wiki.stop();
    sound = readFileSync(database);
    expect((await hookwiki("refresh", root, "--new-database")).stderr).toContain("is sound");
    expect(await hookwiki("refresh", root)).toMatchObject({ status: 0, stderr: "" });
  });

  test.each([
    ["missing", "missing", () => {}],
    ["empty", "empty", () => writeFileSync(database, "")],
    ["overwritten", "damaged", () => writeFileSync(database, "not a database ".repeat(100))],
    ["cut short", "damaged", () => writeFileSync(database, sound.subarray(0, sound.length / 2))],
    ["damaged inside", "damaged", () => writeFileSync(database, Buffer.from(sound).fill(7, 8192, 12_288))],
  ])("reports a database that is %s", async (_, fault, spoil) => {
    removeDatabase();
    spoil();
    const stderr = expect.stringContaining(`wiki.db, is ${fault}`);
    await expect(wiki.start()).rejects.toThrow(`wiki.db, is ${fault}`);
    expect(await backUp()).toMatchObject({ status: 1, stderr });
    expect(await hookwiki("user", "list", root)).toMatchObject({ status: 1, stderr });
    expect(await hookwiki("refresh", root)).toMatchObject({ status: 0, stderr });
  });

  test.each([
    ["its web edits", () => remove(state, "cache")],
    ["the loss of all of state/", () => remove(state)],
  ])("that the first release made is known to have had a database by %s", async (_, lose) => {
    removeDatabase();
    lose();
    remove(repo, "hookwiki-has-wiki.db");
    const yesterday = new Date(Date.now() - 86_400_000);
    utimesSync(path.join(repo, "HEAD"), yesterday, yesterday);
    expect((await hookwiki("refresh", root)).stderr).toContain("wiki.db, is missing");
    await expect(wiki.start()).rejects.toThrow("wiki.db, is missing");
  });

  test("can start again with no accounts, and keeps the administrator's name from strangers", async () => {
    writeFileSync(database, "not a database ".repeat(100));
    expect(await hookwiki("refresh", root, "--new-database")).toMatchObject({ status: 0, stderr: "" });
    expect(readdirSync(state).filter((name) => name.startsWith("damaged-"))).not.toEqual([]);
    await wiki.start();
    const stranger = { name: "Admin", password: "a long password", isSelfRegistered: true };
    await expect(wiki.running.accounts.create(stranger)).rejects.toThrow("is taken");
    await wiki.stop();
  });

  test("without its manifest, unpublishes what the cache lists and warns of the other files each time", async () => {
    remove(state, "manifest");
    writeFileSync(path.join(wiki.paths.public, "unknown.html"), "");
    const clone = new Clone(repo);
    clone.commit({ "b.mdwn": null });
    wiki.git("fetch", "-q", clone.folder, "main:main");
    await wiki.start();
    expect((await wiki.read("b")).status).toBe(404);
    expect((await hookwiki("refresh", root)).stderr).toContain(
      "1 file that the wiki does not have: unknown.html.",
    );
  });
});

describe("a running server", () => {
  const COUNT = defineState<number>("counter", "count");
  const counter = definePlugin({
    id: "counter",
    hooks: { savestate: ({ site }) => site.state.set(COUNT, 1) },
  });
  const wiki = useWiki({ files: { "a.mdwn": "a", "b.mdwn": "b" }, plugins: [counter] });
  const { root, repo, state } = wiki.paths;

  test("writes a deleted page again when it is refreshed", async () => {
    remove(wiki.paths.public, "a");
    await hookwiki("refresh", root);
    expect(existsSync(path.join(wiki.paths.public, "a/index.html"))).toBe(true);
  });

  test("puts back public/, state/ and the hooks, and goes on storing accounts", async () => {
    const published = readTree(wiki.paths.public);
    for (const folder of [wiki.paths.public, state, path.join(repo, "hooks")]) remove(folder);
    await eventually(() => wiki.log.filter(({ event }) => event === "file.repaired").length).toBe(3);
    expect(readTree(wiki.paths.public)).toEqual(published);
    expect(readdirSync(state)).toEqual(expect.arrayContaining(["wiki.db", "manifest", "plugin-state.json"]));
    expect(readdirSync(path.join(repo, "hooks")).sort()).toEqual([
      "post-receive",
      "pre-receive",
      "proc-receive",
    ]);

    await wiki.running.accounts.create({ name: "carol", isSelfRegistered: false });
    expect((await hookwiki("user", "list", root)).stdout).toMatch(/alice.*carol/s);
  });

  test("reports once, at its next start, that the plugins' state was lost", async () => {
    await wiki.stop();
    remove(state, "plugin-state.json");
    expect((await wiki.start()).server.lostFileWarnings).toMatchObject([
      { message: expect.stringContaining("plugin-state.json is lost") },
    ]);
    await wiki.stop();
    expect((await wiki.start()).server.lostFileWarnings).toEqual([]);
  });
});
