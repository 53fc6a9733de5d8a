import { expect, test } from "vitest";
import { definePlugin, defineState, html, message, sourcePath } from "../../src/api/index.ts";
import { useWiki } from "../support/wiki.ts";

const MOTTO = defineState("house", "motto");
const events = [];
const keeps = ({ file }) => (file.name === "kept" ? message("That page stays.") : undefined);

const house = definePlugin({
  id: "house",
  directives: { motto: ({ page }) => page.site.state.get(MOTTO) ?? "" },
  actions: {
    events: { access: "anyone", get: () => ({ json: events }) },
    motto: {
      access: "account",
      async post(request) {
        const { wiki } = request;
        wiki.site.state.set(MOTTO, request.required("text"));
        await wiki.publish();
        return { redirect: wiki.pageUrl("motto") };
      },
    },
  },
  hooks: {
    start: () => void events.push("start"),
    published: ({ rendered }) => void events.push(...rendered),
    stop: () => void events.push("stop"),
    cgi: ({ fields }) => (fields.has("ping") ? { json: "pong" } : undefined),
    auth({ header, wiki }) {
      if (header("x-badge") === "broken") throw new Error("reader is down");
      if (header("x-badge") === "name") return "bob";
      return header("x-badge") === "42" ? wiki.accounts.get("bob") : undefined;
    },
    basicauth: ({ wiki, name, password }) => (password === "house key" ? wiki.accounts.get(name) : undefined),
    sessioncgi: ({ request }) =>
      request.fields.has("whoami") ? { json: request.account?.name ?? "nobody" } : undefined,
    notfound: {
      order: "first",
      run: ({ path }) =>
        path.includes("teapot") ? { title: "Tea", content: html`Short and stout.` } : undefined,
    },
    canedit({ file }) {
      if (file.name === "faulty") throw new Error("oops");
      if (file.name === "muddled") return false;
      return file.name === "locked" ? message("Hands off.") : undefined;
    },
    canremove: keeps,
    canrename: keeps,
    editcontent: ({ content, request }) => content.replace("~~~~", request.account.name),
    formbuilder_setup({ form }) {
      if (form.name !== "prefs") return;
      const press = ({ fields }) => `One ${fields.get("tea")}, coming up.`;
      const buttons = [{ value: "Order", label: "Order", press }];
      form.sections.push({ id: "tea", fields: [{ name: "tea", label: "Tea" }], buttons });
    },
    formbuilder: ({ request }) =>
      request.fields.get("tea") === "coffee" ? { title: "No", content: html`Only tea.` } : undefined,
    rename: ({ from, request }) =>
      from.name === "cup" ? [{ from: request.site.file("saucer"), to: sourcePath("coaster.mdwn") }] : [],
    renamepage: ({ content, oldName, newName }) => content.replace(`see:${oldName}`, `see:${newName}`),
  },
});

const pages = ["index", "kept", "locked", "faulty", "muddled", "cup", "saucer"];
const wiki = useWiki({
  files: {
    ...Object.fromEntries(pages.map((name) => [`${name}.mdwn`, name])),
    "shelf.mdwn": "[[cup]] see:cup",
    "motto.mdwn": "[[!motto]]",
  },
  settings: { add_plugins: ["rename", "remove"] },
  plugins: [house],
});
const signedIn = () => wiki.visitor("alice").signIn();

test("basicauth lets a git client in with a secret of the plugin's own", async () => {
  async function statusWith(secret) {
    const headers = { authorization: `Basic ${btoa(`alice:${secret}`)}` };
    return (await wiki.visitor().go("wiki.git/info/refs?service=git-receive-pack", { headers })).status;
  }
  expect([await statusWith("house key"), await statusWith("hairpin")]).toEqual([200, 401]);
});

test("cgi and notfound answer requests", async () => {
  expect((await wiki.visitor().open("ping=1")).html).toBe('"pong"');
  expect((await wiki.read("teapot")).content).toBe("Short and stout.");
});

test("auth says who is there, sessioncgi sees it, and a failing auth lets nobody in", async () => {
  const ask = (badge) => wiki.visitor().go(wiki.cgi("do=events&whoami=1"), { headers: { "x-badge": badge } });
  expect((await ask("42")).html).toBe('"bob"');
  expect((await ask("7")).html).toBe('"nobody"');
  expect((await ask("broken")).status).toBe(500);
  expect((await ask("name")).status).toBe(500);
  expect(JSON.stringify(wiki.log)).toContain("auth hook of the plugin house failed: what it returned is not");
});

test("canedit refuses, and so does one that fails or answers nonsense", async () => {
  const alice = await signedIn();
  const save = (page) =>
    alice.post({ do: "edit", page, rcsinfo: wiki.head(), editcontent: "new", _submit: "Save Page" });
  expect((await save("locked")).text).toContain("Hands off.");
  expect((await save("faulty")).status).toBe(500);
  expect((await save("muddled")).status).toBe(403);
  expect(JSON.stringify(wiki.log)).toContain("the canedit hook of the plugin house failed: oops");
  expect(wiki.git("rev-list", "--count", "main")).toBe("1");
});

test("canremove and canrename keep a page where it is", async () => {
  const alice = await signedIn();
  const fields = { page: "kept", rcsinfo: wiki.head() };
  expect((await alice.post({ ...fields, do: "remove", _submit: "Remove" })).text).toContain(
    "That page stays.",
  );
  const renaming = await alice.post({ ...fields, do: "rename", new_name: "moved", _submit: "Rename" });
  expect(renaming.text).toContain("That page stays.");
  expect(wiki.stored("kept.mdwn")).toBe("kept");
});

test("editcontent changes what is saved", async () => {
  expect((await wiki.visitor("alice").edit("index", "By ~~~~")).content).toBe("By alice");
});

test("formbuilder_setup adds to a form, and formbuilder may answer for it", async () => {
  const alice = wiki.visitor("alice");
  const form = await alice.open("do=prefs");
  expect((await alice.press(form, "Order", { tea: "oolong" })).text).toContain("One oolong, coming up.");
  expect((await alice.press(form, "Order", { tea: "coffee" })).content).toBe("Only tea.");
});

test("rename takes another page along, and renamepage mends the pages that link", async () => {
  const alice = wiki.visitor("alice");
  await alice.press(await alice.open("do=rename&page=cup"), "Rename", {
    new_name: "mug",
    redirect: undefined,
  });
  expect((await wiki.read("coaster")).content).toBe("saucer");
  expect((await wiki.read("shelf")).content).toContain("see:mug");
});

test("an action's state shows at once and outlives the server, whose start, work and stop are told", async () => {
  expect((await (await signedIn()).post({ do: "motto", text: "Drink up." })).content).toBe("Drink up.");
  await expect.poll(() => events.at(-1)).toBe("motto");
  await wiki.stop();
  await wiki.start();
  await wiki.commit({ "motto.mdwn": "Still: [[!motto]]" });
  expect((await wiki.read("motto")).content).toBe("Still: Drink up.");
  expect((await wiki.visitor().open("do=events")).html).toContain('"motto","stop","start"');
});
