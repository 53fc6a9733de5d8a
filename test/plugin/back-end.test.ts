import { readdirSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { definePlugin, message, testPlugin } from "../../src/api/index.ts";
import { createSettings } from "../../src/setup/index.ts";
import { Clone, scratchFolder } from "../support/git.ts";
import { readIn, tutorialPlugin } from "../support/plugins.ts";
import { useWiki } from "../support/wiki.ts";

const ledger = await tutorialPlugin("ledger");
const ANN = { name: "Ann", email: "ann@example.org" };

describe("the manual's back end keeps a served wiki", () => {
  const folder = scratchFolder();
  const store = ledger.rcs({ settings: createSettings({ ledger: folder }) });
  const newest = async () => (await store.log()).at(-1);
  /** As someone would who uses the version control system itself. */
  async function commitOutside(files) {
    const changes = Object.entries(files).map(([path, text]) => ({ path, content: Buffer.from(text) }));
    await store.commit({ parent: (await newest())?.revision, author: ANN, message: "outside", changes });
  }
  async function publishOutside(files) {
    await commitOutside(files);
    await wiki.running.publish();
  }

  let duringCheck = async () => {};
  const guard = definePlugin({
    id: "guard",
    hooks: {
      async checkcontent({ diff }) {
        await duringCheck();
        return diff.includes("coffee") ? message("No coffee.") : undefined;
      },
    },
  });
  const add_plugins = ["remove", "rename", "attachment", "githttp", "history", "diff", "blame"];
  const wiki = useWiki({
    files: { "ingit.mdwn": "Only in git." },
    settings: { ledger: folder, add_plugins },
    plugins: [ledger, guard],
  });
  const alice = wiki.visitor("alice");
  const head = () => wiki.running.revision;

  test("from its first commit, and git is left alone", async () => {
    const form = await alice.open("do=create&page=first");
    const saved = await alice.press(form, "Save Page", { editcontent: "Hello", editmessage: "greet" });
    expect(saved.content).toBe("Hello");
    expect(JSON.parse(readIn(folder, "1"))).toMatchObject({
      author: { name: "alice" },
      message: "greet",
      changes: [{ path: "first.mdwn" }],
    });
    expect((await wiki.read("ingit")).status).toBe(404);
    expect(wiki.git("rev-list", "--count", "main")).toBe("1");
  });

  test("a commit from outside shows by itself, and a bad name is passed over", async () => {
    await commitOutside({ "news.mdwn": "News", "folder//escape.mdwn": "x" });
    await expect.poll(async () => (await wiki.read("news")).content).toBe("News");
    expect(JSON.stringify(wiki.server.site.compiler.getDiagnostics())).toContain("escape.mdwn");
  });

  test("a save is merged with a commit that overtakes it, and a real conflict is shown", async () => {
    await publishOutside({ "list.mdwn": "a\n\nb\n\nc\n" });
    const form = await alice.open("do=edit&page=list");
    duringCheck = async () => {
      duringCheck = async () => {};
      await commitOutside({ "list.mdwn": "a\n\nb\n\nC\n" });
    };
    expect((await alice.press(form, "Save Page", { editcontent: "A\n\nb\n\nc\n" })).content).toBe("A b C");
    const conflict = await alice.press(form, "Save Page", { editcontent: "a\n\nb\n\nsee\n" });
    expect(conflict.fields.editcontent).toMatch(/<<<<<<<.*see.*>>>>>>>/s);
  });

  test("nothing is stored when the gate refuses, or when nothing changes", async () => {
    await publishOutside({ "menu.mdwn": "tea\n" });
    const before = readdirSync(folder);
    expect((await alice.edit("menu", "coffee\n")).text).toContain("No coffee.");
    expect((await alice.edit("menu", "tea\n")).content).toBe("tea");
    expect(readdirSync(folder)).toEqual(before);
  });

  test("history, diffs and blame follow a page through its renaming", async () => {
    await publishOutside({ "cup.mdwn": "one\ntwo\n" });
    const born = head();
    await alice.edit("cup", "one\nthree\n", "count on");
    const edited = head();
    await alice.press(await alice.open("do=rename&page=cup"), "Rename", {
      new_name: "mug",
      redirect: undefined,
    });
    expect((await newest()).changes).toContainEqual(
      expect.objectContaining({ path: "mug.mdwn", from: "cup.mdwn" }),
    );
    expect((await wiki.read("mug")).content).toBe("one three");

    const shown = async (query) => (await alice.open(query)).content;
    expect((await wiki.read("recentchanges")).content).toMatch(/count on.*outside/);
    expect(await shown("do=history&page=mug")).toMatch(/count on.*outside/);
    expect(await shown({ do: "diff", rev: edited.slice(0, 10) })).toMatch(/two.*three/);
    expect(await shown({ do: "diff", page: "mug", from: born, to: head() })).toMatch(/two.*three/);
    expect(await shown("do=blame&page=mug")).toMatch(/outside Ann .* one .*count on alice .* three/);
    expect((await alice.open("do=diff&rev=abcdef0")).status).toBe(404);
    expect(await wiki.running.history.findChanges(edited, head())).toContainEqual(
      expect.objectContaining({ path: "mug.mdwn", kind: "renamed" }),
    );
  });

  test("a removal can be reverted, if the gate agrees", async () => {
    await publishOutside({ "pot.mdwn": "tea", "can.mdwn": "coffee" });
    async function removeAndRevert(page) {
      await alice.press(await alice.open({ do: "remove", page }), "Remove");
      expect((await wiki.read(page)).status).toBe(404);
      return alice.post({ do: "revert", rev: head(), _submit: "Revert" });
    }
    await removeAndRevert("pot");
    expect((await wiki.read("pot")).content).toBe("tea");
    expect((await removeAndRevert("can")).text).toContain("No coffee.");
    expect((await newest()).changes).toEqual([{ path: "can.mdwn", isRemoved: true }]);
  });

  test("git takes no push and offers no clone", async () => {
    const clone = new Clone(wiki.paths.repo);
    clone.commit({ "lost.mdwn": "x" });
    expect(await clone.push()).toMatchObject({
      ok: false,
      output: expect.stringContaining("not kept in git"),
    });
    const reply = await wiki.visitor().go("./wiki.git/info/refs?service=git-upload-pack");
    expect(reply.html).toContain("not kept in git");
  });

  test("a restart finds the same history, and without the plugin git has the wiki again", async () => {
    await publishOutside({ "last.mdwn": "Last" });
    const before = head();
    await wiki.stop();
    await wiki.start();
    expect(head()).toBe(before);

    await wiki.stop();
    wiki.options.plugins = [];
    await wiki.start();
    expect((await wiki.read("ingit")).content).toBe("Only in git.");
    const clone = new Clone(wiki.paths.repo);
    clone.commit({ "kept.mdwn": "x" });
    expect(await clone.push()).toMatchObject({ ok: true });
  });
});

describe("a build", () => {
  const commit = { revision: "r1", author: ANN, time: 0, message: "m", changes: [{ path: "a.mdwn" }] };
  const keeping = (id, methods = {}) =>
    definePlugin({ id, rcs: () => ({ log: async () => [commit], read: async () => "Kept", ...methods }) });

  test("reads a back end in place of the folder, with its dates", async () => {
    const wiki = await testPlugin(keeping("old"), { files: { "a.mdwn": "On disk" } });
    onTestFinished(wiki.close);
    expect(wiki.content("a")).toBe("<p>Kept</p>");
    expect(wiki.file("a/index.html")).toContain("1970-01-01");
  });

  test.each([
    [
      { log: async () => [{ ...commit, time: "noon" }] },
      "rcs.log hook of the plugin old failed: the commit r1 has no valid “time”",
    ],
    [{ read: () => Promise.reject(new Error("oops")) }, "rcs.read hook of the plugin old failed: oops"],
  ])("names a back end that fails", async (methods, error) => {
    await expect(testPlugin(keeping("old", methods))).rejects.toThrow(error);
  });

  test("refuses two back ends", async () => {
    await expect(testPlugin(keeping("b"), { plugins: [keeping("a")] })).rejects.toThrow("a and b both");
  });
});
