import { expect, test } from "vitest";
import { EDITING_PLUGINS, PNG } from "../../support/editing.ts";
import { useWiki } from "../../support/wiki.ts";

const wiki = useWiki({ settings: { add_plugins: [...EDITING_PLUGINS, "comments"], comments_pagespec: "*" } });
const [alice, bob] = [wiki.visitor("alice"), wiki.visitor("bob")];
const textOf = (page) => `about ${page}\n\none\n\ntwo\n\nthree\n\nfour`;
const rename = async (page, new_name, redirect = undefined) =>
  bob.press(await bob.open({ do: "rename", page }), "Rename", { new_name, redirect });
const photo = () => new File([PNG], "photo.png");

async function formFor(action, page) {
  await wiki.commit({ [`${page}.mdwn`]: textOf(page) });
  return alice.open({ do: action, page });
}

test.each([
  ["on the web", "a", "a2.mdwn", () => rename("a", "a2")],
  ["with a redirect", "b", "b2.mdwn", () => rename("b", "b2", "1")],
  [
    "twice, and edited",
    "c",
    "c3.mdwn",
    async () => {
      await rename("c", "c2", "1");
      await bob.edit("c2", (text) => text.replace("four", "theirs"));
      await rename("c2", "c3");
    },
  ],
  [
    "by git, with an edit",
    "d e",
    "d2.mdwn",
    () => wiki.commit({ "d e.mdwn": null, "d2.mdwn": `${textOf("d e")}\n\ntheirs`, "d1.mdwn": "unrelated" }),
  ],
  [
    "by git, with an edit and a redirect",
    "f",
    "f2.mdwn",
    () => wiki.commit({ "f.mdwn": '[[!meta redir="f2"]]', "f2.mdwn": `${textOf("f")}\n\ntheirs` }),
  ],
  ["to another extension", "g", "g.md", () => wiki.commit({ "g.mdwn": null, "g.md": textOf("g") })],
])("an edit of a page that was renamed %s is offered for the new name", async (_, page, path, move) => {
  const form = await formFor("edit", page);
  await move();
  const [before, theirs] = [wiki.head(), wiki.stored(path)];
  const told = await alice.press(form, "Save Page", { editcontent: textOf(page).replace("one", "mine") });
  expect([told.status, told.alert, wiki.head()]).toEqual([
    409,
    expect.stringContaining("was renamed to"),
    before,
  ]);
  await alice.press(told, "Save Page");
  expect(wiki.git("diff", "--name-only", before, "main")).toBe(path);
  expect(wiki.stored(path)).toBe(theirs.replace("one", "mine"));
});

test("a preview moves the form to the new name, and marks a conflict", async () => {
  const form = await formFor("edit", "h");
  await rename("h", "h2");
  await bob.edit("h2", (text) => text.replace("one", "theirs"));
  const shown = await alice.press(form, "Preview", { editcontent: textOf("h").replace("one", "mine") });
  expect(shown.fields).toMatchObject({
    page: "h2",
    editcontent: expect.stringMatching(/yours\nmine\n=+\ntheirs/),
  });
});

test("a removed page whose name has a space is not made again unasked", async () => {
  const form = await formFor("edit", "i j");
  await wiki.commit({ "i j.mdwn": null, "other.mdwn": "other words" });
  const told = await alice.press(form, "Save Page", { editcontent: "mine" });
  expect([told.status, told.fields.editcontent, wiki.stored("i_j.mdwn")]).toEqual([409, "mine", undefined]);
});

test("a comment and an upload go to the new name, not to the redirect", async () => {
  const comment = await formFor("comment", "k");
  const [files, editor] = [await alice.open("do=attachments&page=k"), await alice.open("do=edit&page=k")];
  await rename("k", "k2", "1");
  expect((await alice.press(comment, "Post comment", { editcontent: "hello" })).url.pathname).toBe("/k2/");
  await alice.press(files, "Upload Attachment", { attachment: photo() });
  const again = await alice.press(editor, "Save Page", { attachment: new File([PNG], "other.png") });
  await alice.press(again, "Save Page");
  expect(wiki.git("ls-tree", "--name-only", "main", "k/", "k2/")).toMatch(
    /^k2\/comment_1\S+\nk2\/other.png\nk2\/photo.png$/,
  );
});

test("a comment and an upload for a removed page are refused, and the text comes back", async () => {
  const [comment, files] = [await formFor("comment", "l"), await alice.open("do=attachments&page=l")];
  const before = await wiki.commit({ "l.mdwn": null });
  const told = await alice.press(comment, "Post comment", { editcontent: "hello" });
  expect([told.alert, told.fields.editcontent]).toEqual([expect.stringContaining("was removed"), "hello"]);
  expect((await alice.press(files, "Upload Attachment", { attachment: photo() })).alert).toContain(
    "was removed",
  );
  expect(wiki.head()).toBe(before);
});

test.each([
  ["Rename", "m", { new_name: "m3", redirect: undefined }],
  ["Remove", "n", {}],
])("%s asks again for the page under its new name", async (button, page, values) => {
  const form = await formFor(button.toLowerCase(), page);
  await rename(page, `${page}2`, "1");
  const told = await alice.press(form, button, values);
  expect([told.status, told.fields.page]).toEqual([409, `${page}2`]);
  await alice.press(told, button);
  expect([wiki.stored(`${page}.mdwn`), wiki.stored(`${page}2.mdwn`)]).toEqual([
    expect.stringContaining("redir"),
    undefined,
  ]);
});

test("restoring a revision asks again for the page under its new name", async () => {
  const rev = await wiki.commit({ "o.mdwn": "older" });
  await wiki.commit({ "o.mdwn": "newer" });
  const form = await alice.open({ do: "restore", page: "o", rev });
  await rename("o", "o2", "1");
  const told = await alice.press(form, "Restore");
  expect([told.status, told.fields.page]).toEqual([409, "o2"]);
  await alice.press(told, "Restore");
  expect([wiki.stored("o.mdwn"), wiki.stored("o2.mdwn")]).toEqual([
    expect.stringContaining("redir"),
    "older",
  ]);
});
