import { appendFileSync, readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { useWiki } from "../../support/wiki.ts";

const wiki = useWiki({
  files: { "index.mdwn": "Pages: [[!pagecount pages=index]]" },
  settings: {
    add_plugins: ["websetup", "userlist"],
    account_creation_password: "open sesame",
    websetup_unsafe: ["userdir"],
    websetup_force_plugins: ["tag"],
  },
});
let admin: ReturnType<typeof wiki.visitor>;
const file = () => readFileSync(wiki.paths.setup, "utf8");
const save = async (values) => admin.press(await admin.open("do=setup"), "Save Setup", values);

beforeAll(async () => {
  appendFileSync(wiki.paths.setup, "# Our name\nwikiname: Tea # since 2020\n");
  await wiki.set({});
  admin = await wiki.visitor("admin").signIn();
});

test("only an administrator's preferences lead to the setup and the accounts", async () => {
  expect((await admin.open("do=prefs")).html).toMatch(/do=setup[\s\S]*do=userlist/);
  expect((await wiki.visitor("alice").open("do=prefs")).html).not.toContain("do=setup");
  expect((await admin.open("do=userlist&q=ALI")).content).toMatch(
    /Find alice [^·]*· 0 changes · Manage alice · Ban alice$/,
  );
});

test("an administrator's preferences lead to a page of any plugin that has one", async () => {
  await wiki.set({ add_plugins: [] });
  const { html } = await admin.open("do=prefs");
  await wiki.set({ add_plugins: ["websetup", "userlist"] });
  expect(html).toContain("do=webhooks");
  expect(html).not.toContain("do=setup");
});

test("the page shows no secret, and saving it untouched changes nothing", async () => {
  const before = file();
  const shown = await save({});
  expect(shown.content).toContain("Nothing was changed");
  expect(shown.html).not.toContain("<h2>Upstream");
  expect(shown.html).not.toContain("sesame");
  expect(file()).toBe(before);
});

test("a change is in force at once, keeps the file's comments, and is not undone by an older form", async () => {
  const [before, older] = [file(), await admin.open("do=setup")];
  await save({ wikiname: "Coffee: #1" });
  expect(file()).toBe(before.replace("wikiname: Tea", "wikiname: 'Coffee: #1'"));
  await admin.press(older, "Save Setup", { banned_users: "bob\n\ncarol", discussion: undefined });
  expect((await wiki.read("index")).text).toContain("Coffee: #1");
  expect(file()).toMatch(/discussion: 0\n/);
  expect(wiki.running.settings.raw("banned_users")).toEqual(["bob", "carol"]);
});

test("plugins are turned on and off", async () => {
  await save({ "enable.pagecount": "1", "enable.history": undefined });
  expect((await wiki.read("index")).content).toBe("Pages: 1");
  expect((await admin.open("do=history&page=index")).status).toBe(404);
});

test("a secret is removed only when that is asked for", async () => {
  expect(file()).toContain("open sesame");
  await save({ "clear.account_creation_password": "1" });
  expect(file()).not.toContain("open sesame");
});

test.each([
  ["timezone", "Mars/Olympus"],
  ["locked_pages", "a and ("],
  ["locked_pages", "nonsense(a)"],
  ["newcomer_changes", "many"],
  ["banned_users", "ip(192.0.2.*"],
  ["banned_users", "ip(127.*)"],
  ["banned_users", "Admin"],
  ["libdir", "/tmp"],
  ["adminuser", "alice"],
  ["userdir", "people"],
  ["enable.rawhtml", "1"],
  ["enable.tag", "1"],
])("%s = %s is refused by name, and nothing changes", async (key, value) => {
  const before = file();
  const shown = await save({ wikiname: "Typed", [key]: value });
  expect(shown.alert).toContain(key);
  expect(shown.fields.wikiname).toBe("Typed");
  expect(file()).toBe(before);
  expect((await wiki.read("index")).text).not.toContain("Typed");
});
