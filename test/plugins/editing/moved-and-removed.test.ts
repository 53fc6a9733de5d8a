import { expect, test } from "vitest";
import { EDITING_PLUGINS, PNG } from "../../support/editing.ts";
import { useWiki } from "../../support/wiki.ts";

const wiki = useWiki({
  files: {
    "Notes__58___March.mdwn": "![](/Notes__58___March/cup.png)\n",
    "Notes__58___March/cup.png": PNG,
    "tea.mdwn": "Green.\n",
    "tea/cup.png": PNG,
    "pot.mdwn": "Stout.\n",
    "locked.mdwn": "Fixed.\n",
  },
  settings: {
    add_plugins: [...EDITING_PLUGINS, "comments"],
    comments_pagespec: "tea",
    locked_pages: "locked",
  },
});
const [alice, bob] = [wiki.visitor("alice"), wiki.visitor("bob")];

test("a rename leaves a redirect and shows as a move, though all of the page's text changed", async () => {
  const form = await alice.open({ do: "rename", page: "Notes__58___March" });
  expect(form.fields.new_name).toBe("Notes: March");
  expect((await alice.press(form, "Rename")).alert).toContain("name it has now");
  await alice.press(form, "Rename", { new_name: "April", editmessage: "A month late" });
  expect(wiki.stored("April.mdwn")).toBe("![](/April/cup.png)");
  expect(wiki.stored("Notes__58___March.mdwn")).toContain('redir="/April"');
  const { content } = await alice.open("do=history&page=April");
  expect(content).toContain("renamed from Notes: March");
  expect(content).not.toContain("Renamed:");
  expect((await alice.open("do=recentchanges")).content).toContain("April renamed from Notes: March");
});

test("a page can be renamed back over its redirect, with all its history", async () => {
  await alice.press(await alice.open("do=rename&page=April"), "Rename", { new_name: "Notes: March" });
  const log = await wiki.running.history.fileLog("Notes__58___March.mdwn");
  expect(log.map(({ change }) => change.kind)).toEqual(["renamed", "renamed", "added"]);
});

test("the page's menu offers to rename and remove only a page that may be changed", async () => {
  const readMenu = async (page) => JSON.parse((await alice.open({ do: "menudata", page })).html).page;
  expect(await readMenu("pot")).toMatch(/do=rename.*do=remove/s);
  expect(await readMenu("locked")).not.toMatch(/do=rename|do=remove/);
});

test("a removed page's address names who removed it, and restores it with its comments and files", async () => {
  await bob.press(await bob.open("do=comment&page=tea"), "Post comment", { editcontent: "Nice." });
  const before = wiki.head();
  await alice.press(await alice.open("do=remove&page=tea"), "Remove", { attachments: "1" });
  const admin = await wiki.visitor("admin").signIn();
  const missing = await admin.go("tea/");
  expect([missing.status, missing.content]).toEqual([404, expect.stringContaining("removed by alice")]);
  expect((await admin.press(missing, "Restore")).text).toMatch(/Green.*Nice/);
  expect(wiki.git("diff", before, "main")).toBe("");
});

test("someone who may not write others' comments restores the page and its files", async () => {
  await alice.press(await alice.open("do=remove&page=tea"), "Remove", { attachments: "1" });
  await bob.press(await bob.go("tea/"), "Restore");
  expect(wiki.git("show", "--format=", "--name-only", "main")).toBe("tea.mdwn\ntea/cup.png");
});

test("restoring a page undoes nothing else of the commit that removed it", async () => {
  await wiki.commit({ "pot.mdwn": null, "tea.mdwn": "Black.\n" });
  await bob.press(await bob.go("pot/"), "Restore");
  expect([wiki.stored("pot.mdwn"), wiki.stored("tea.mdwn")]).toEqual(["Stout.", "Black."]);
});
