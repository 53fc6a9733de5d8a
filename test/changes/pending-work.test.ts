import { readFileSync } from "node:fs";
import path from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { OutputFolder } from "../../src/compiler/output/folder.ts";
import { defineState } from "../../src/plugin/index.ts";
import { buildSite } from "../support/site.ts";
import { useWiki } from "../support/wiki.ts";

/** More pages than make a change widespread. */
const NOTES = Array.from({ length: 205 }, (_, number) => `notes/${number}`);
const calls = [];
const beforeFormat = vi.fn();
const listFiles = (hook) => (call) => void calls.push([hook, call.files.map(({ name }) => name)]);
const wiki = useWiki({
  files: {
    "index.mdwn": "Welcome.",
    "sidebar.mdwn": "Side.",
    "templates/stamp.mdwn": "walnut",
    "templates/quote.mdwn": "oolong",
    "quoting.mdwn": "[[!template id=quote]]",
    "blog.mdwn": '[[!if test="post" then="""[[!inline pages="post"]]"""]]',
    "list.mdwn": '[[!inline pages="post" feedfile=news]]',
    ...Object.fromEntries(NOTES.map((name) => [`${name}.mdwn`, "[[!template id=stamp]]"])),
  },
  settings: { add_plugins: ["sidebar", "search", "template"], rss: true, url: "http://localhost" },
  users: [],
  plugins: [
    {
      id: "listener",
      hooks: {
        format: async ({ page, content }) => {
          await beforeFormat(page.name);
          return content;
        },
        changes: listFiles("changes"),
        delete: listFiles("delete"),
        published: ({ written }) => void calls.push(["published", written]),
      },
    },
  ],
});

const createChange = (files) => ({
  actor: { user: "admin", isAdmin: true, via: "web", ip: "127.0.0.1" },
  base: wiki.running.revision,
  message: "edit",
  edits: Object.entries(files).map(([path, content]) => ({
    kind: content ? "write" : "remove",
    path,
    content,
  })),
});
const readDisk = (file) => readFileSync(path.join(wiki.paths.public, file), "utf8");
const get = (address, headers = {}) => fetch(`${wiki.running.listeningOrigin}/${address}`, { headers });
const getText = async (address) => (await get(address)).text();
const countPending = () => wiki.running.publisher.compiler.pendingCount;

let resume = () => {};

/** Saves, and stops the background work until `resume` is called. */
async function saveAndPause(files) {
  resume();
  await wiki.running.save(createChange(files));
  const resumed = new Promise((resolve) => (resume = resolve));
  void wiki.running.publisher.queue.add(() => resumed);
}

async function finish() {
  resume();
  await wiki.running.publisher.drain();
  await wiki.running.pluginLifecycle.drain();
}

afterEach(async () => {
  vi.restoreAllMocks();
  await finish();
  calls.length = 0;
});

test("a save writes its own page, and a reader gets any other page new, although it was cached", async () => {
  const etag = (await get("notes/7/")).headers.get("etag");
  await saveAndPause({ "sidebar.mdwn": "New side." });
  expect(readDisk("sidebar/index.html")).toContain("New side.");
  expect(readDisk("notes/7/index.html")).not.toContain("New side.");

  const response = await get("notes/7/", { "if-none-match": etag });
  expect([response.status, await response.text()]).toEqual([200, expect.stringContaining("New side.")]);
  expect([(await get("no/such/page/")).status, (await get("style.css")).status]).toEqual([404, 200]);
  expect(countPending()).toBeGreaterThan(200);
});

test("a reader does not wait for a slow page that is being written", async () => {
  let release: () => void;
  await saveAndPause({ "sidebar.mdwn": "Slow side." });
  beforeFormat.mockImplementation((name) =>
    name === "notes/3" ? new Promise((resolve) => (release = resolve)) : undefined,
  );
  resume();
  await vi.waitUntil(() => release, 30_000);
  beforeFormat.mockReset();
  const unwritten = NOTES.find(
    (name) => name !== "notes/3" && !readDisk(`${name}/index.html`).includes("Slow side."),
  );
  expect(await getText(`${unwritten}/`)).toContain("Slow side.");
  expect(readDisk("notes/3/index.html")).not.toContain("Slow side.");
  release();
});

test("a feed that a pending page adds, changes or drops is right at once", async () => {
  expect((await get("blog/index.rss")).status).toBe(404);
  await saveAndPause({ "post.mdwn": "First post." });
  expect(await getText("blog/index.rss")).toContain("First post.");
  await saveAndPause({ "post.mdwn": "Better post." });
  expect(await getText("blog/index.rss")).toContain("Better post.");
  await saveAndPause({ "post.mdwn": null });
  expect([(await get("blog/index.rss")).status, (await get("post/")).status]).toEqual([404, 404]);
});

test("a search shows no old text, and does not wait for the pages of a widespread change", async () => {
  const search = (q) => getText(`wiki.cgi?do=search&q=${q}`);
  // Only a complete index lets a search offer to create a page.
  await vi.waitUntil(async () => (await search("unheard")).includes("page=unheard"), 30_000);
  expect(await search("walnut+title:204")).toContain("/notes/204/");
  await saveAndPause({ "templates/stamp.mdwn": "hazel", "templates/quote.mdwn": "sencha" });
  expect(await search("sencha")).toContain("/quoting/");
  expect(await search("oolong")).not.toContain("/quoting/");
  expect(await search("walnut+title:204")).not.toContain("/notes/204/");
  expect(countPending()).toBeGreaterThan(200);
  await finish();
  await vi.waitUntil(async () => (await search("hazel+title:203")).includes("/notes/203/"), 30_000);
});

test("plugins hear of overlapping saves once, when all is written, and of all their files", async () => {
  await saveAndPause({ "sidebar.mdwn": "Third side.", "list.mdwn": null });
  await saveAndPause({ "index.mdwn": "Hello." });
  expect(calls).toEqual([]);
  await finish();
  expect(calls).toEqual([
    ["delete", ["list"]],
    ["changes", expect.arrayContaining(["sidebar", "index", "list"])],
    [
      "published",
      expect.arrayContaining(["sidebar/index.html", ...NOTES.map((name) => `${name}/index.html`)]),
    ],
  ]);
});

test.each([
  ["submit", (text) => wiki.running.submit(createChange({ "sidebar.mdwn": text }))],
  ["a push", (text) => wiki.commit({ "sidebar.mdwn": text })],
])("%s returns only when every page is written", async (text, change) => {
  await change(`By ${text}.`);
  expect(NOTES.filter((name) => !readDisk(`${name}/index.html`).includes(`By ${text}.`))).toEqual([]);
});

test("work that has been pending for a minute is finished before the next save", async () => {
  await saveAndPause({ "sidebar.mdwn": "Overdue." });
  const now = performance.now.bind(performance);
  vi.spyOn(performance, "now").mockImplementation(() => now() + 61_000);
  const finished = wiki.running.publisher.waitUntilFinished();
  await saveAndPause({ "index.mdwn": "Later." });
  expect(readDisk("notes/204/index.html")).toContain("Overdue.");
  await finished;
});

test("a failure in the background is logged, fails the health check, and is retried", async () => {
  await saveAndPause({ "sidebar.mdwn": "After the failure." });
  const write = vi.spyOn(OutputFolder.prototype, "write").mockImplementation(() => {
    throw new Error("no space left");
  });
  resume();
  await vi.waitUntil(() => wiki.log.some(({ event }) => event === "update.failed"), 30_000);
  expect((await get(".health")).status).toBe(503);
  write.mockRestore();
  await vi.waitUntil(() => calls.some(([hook]) => hook === "published"), 30_000);
  expect((await get(".health")).status).toBe(200);
  expect(readDisk("notes/204/index.html")).toContain("After the failure.");
  expect(calls.at(-1)[1]).toContain("sidebar/index.html");
});

test("a server that stops writes its pending pages first, and tells its plugins", async () => {
  await wiki.running.save(createChange({ "sidebar.mdwn": "Last side." }));
  await wiki.stop();
  expect(readDisk("notes/204/index.html")).toContain("Last side.");
  expect(calls.at(-1)).toEqual(["published", expect.arrayContaining(["notes/204/index.html"])]);
});

test("a change of a plugin's state reaches its pages although the program is killed while they are pending", async () => {
  const [COLOUR, OTHER] = ["colour", "other"].map((key) => defineState("paint", key));
  const paint = { id: "paint", directives: { paint: ({ page }) => page.site.state.get(COLOUR) ?? "none" } };
  const site = await buildSite({ "wall.mdwn": "[[!paint ]]" }, {}, [paint]);
  await site.restart();
  await site.update({ "other.mdwn": "Other." });
  site.compiler.site.state.set(COLOUR, "blue");
  await site.compiler.startUpdate();
  // This writes the state file while the page is pending.
  site.compiler.site.state.set(OTHER, 1);
  expect(site.content("wall")).toContain("none");
  await site.restart();
  await site.update();
  expect(site.content("wall")).toContain("blue");
});
