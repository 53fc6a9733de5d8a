import { expect, test } from "vitest";
import { EDITING_PLUGINS, PNG } from "../../support/editing.ts";
import { useWiki } from "../../support/wiki.ts";

const wiki = useWiki({
  files: {
    ".obsidian/app.json": '{"attachmentFolderPath": "./assets"}',
    "Drinks/Green tea.md": "---\naliases: [Sencha]\n---\n[pot](../Tools/Pot.md) [[Notes]]",
    "Drinks/Notes.md": "near",
    "Tools/Notes.md": "far",
    "Tools/Pot.md": "pot [[New idea]]",
    "Draft.md": "---\npublish: false\n---\nunfinished",
    "Journal.md":
      '---\nup: "[[Green tea]]"\n---\n[[green tea#Top|Pot]] ![[Green tea]] [a](Green%20tea.md) [[Sencha]] [[Pot|Green tea]] `[[Green tea]]`',
  },
  settings: { add_plugins: [...EDITING_PLUGINS, "obsidian"] },
  users: ["alice"],
});
const alice = wiki.visitor("alice");

async function complete(q) {
  return JSON.parse((await alice.open({ do: "pagenames", q, from: "Journal" })).html).map(({ link }) => link);
}

async function upload(name) {
  const fields = { do: "attachments", page: "Tools/Pot", attachment: new File([PNG], name) };
  await alice.signIn();
  return JSON.parse((await alice.post(fields, { headers: { accept: "application/json" } })).html).links;
}

test("completion gives a bare name, a path where names clash, and a name for an alias", async () => {
  expect(await complete("green t")).toEqual(["Green tea"]);
  expect(await complete("notes")).toEqual(["Drinks/Notes", "Tools/Notes"]);
  expect(await complete("senc")).toEqual(["Green tea|Sencha"]);
  expect(await complete("Green tea|Pot")).toEqual([]);
  expect(await complete("draft")).toEqual([]);
});

test("a missing note is created at the top of the vault, under the name in the link", async () => {
  await alice.signIn();
  const [link] = (await wiki.read("Tools/Pot")).all(({ attribs }) => attribs.href?.includes("New"));
  await alice.press(await alice.go(link.attribs.href), "Save Page", { editcontent: "idea" });
  expect(wiki.stored("New idea.md")).toBe("idea");
});

test("an unpublished note has no page, and the editor opens its text instead of replacing it", async () => {
  expect((await wiki.read("Draft")).status).toBe(404);
  expect((await alice.open({ do: "create", page: "Draft" })).fields.editcontent).toContain("unfinished");
});

test("an upload goes to the vault's attachment folder, and never outside the vault", async () => {
  expect(await upload("my pot.png")).toEqual(["![[my pot.png]]"]);
  expect(wiki.stored("Tools/assets/my pot.png")).toBeDefined();
  await wiki.commit({ ".obsidian/app.json": '{"attachmentFolderPath": "../.obsidian/plugins"}' });
  await upload("lid.png");
  expect(wiki.stored("lid.png")).toBeDefined();
});

test("a rename rewrites the targets of links, and not their texts or code", async () => {
  const form = await alice.open({ do: "rename", page: "Drinks/Green tea" });
  await alice.press(form, "Rename", { new_name: "Tools/Tea (green)", redirect: undefined });
  expect(wiki.stored("Journal.md")).toBe(
    '---\nup: "[[Tea (green)]]"\n---\n[[Tea (green)#Top|Pot]] ![[Tea (green)]] [a](Tea%20%28green%29.md) [[Sencha]] [[Pot|Green tea]] `[[Green tea]]`',
  );
  expect(wiki.stored("Tools/Tea (green).md")).toContain("[pot](../Tools/Pot.md) [[Drinks/Notes]]");
});

test("a picture that waits to be saved shows in a note's preview", async () => {
  await wiki.commit({ ".obsidian/app.json": '{"attachmentFolderPath": "assets"}' });
  const form = await alice.open({ do: "edit", page: "Tools/Notes" });
  const attached = await alice.press(form, "Upload Attachment", {
    attachment: new File([PNG], "my jug.png"),
  });
  const preview = await alice.press(attached, "Preview");
  expect(preview.html).toMatch(/id="preview".*<img[^>]*do=upload/s);
  expect((await alice.press(preview, "Save Page")).html).toContain("assets/my%20jug.png");
});
