import { expect, test } from "vitest";
import { EDITING_PLUGINS, PNG } from "../../support/editing.ts";
import { useWiki } from "../../support/wiki.ts";

const DECOMPOSED = "café".normalize("NFD");
const wiki = useWiki({
  files: {
    "index.mdwn": "[[Notes: March]] [[!tag lang:en]]",
    "Blog/2020/first.mdwn": "first",
    [`${DECOMPOSED}/menu.mdwn`]: "menu",
    "old:page.mdwn": "old",
    "old:page/sub.mdwn": "sub",
    "Inc..mdwn": "company",
    "Masse.mdwn": "mass",
    "files/data.csv": "1",
  },
  settings: { add_plugins: [...EDITING_PLUGINS, "comments", "tag"], comments_pagespec: "*", tagbase: "tags" },
});
const alice = wiki.visitor("alice");
const create = async (page) =>
  alice.press(await alice.open({ do: "create", page }), "Save Page", { editcontent: `about ${page}` });
const comment = async (page) =>
  alice.press(await alice.open({ do: "comment", page }), "Post comment", { editcontent: `on ${page}` });
const rename = async (page, new_name) =>
  alice.press(await alice.open({ do: "rename", page }), "Rename", { new_name, redirect: undefined });
const lastAdded = () =>
  wiki
    .git("show", "-z", "--format=", "--name-only", "--no-renames", "--diff-filter=A", "main")
    .split("\0")
    .filter(Boolean);

test.each([
  ["Notes: March", "Notes__58___March.mdwn"],
  ['a<b>"c|d?*', "a__60__b__62____34__c__124__d__63____42__.mdwn"],
  ["aux", "au__120__.mdwn"],
  ["NUL.txt", "NU__76__.txt.mdwn"],
  ["com¹/console", "com__185__/console.mdwn"],
  ["Pens etc./Ink etc.", "Pens_etc__46__/Ink_etc__46__.mdwn"],
  ["blog/2020/second", "Blog/2020/second.mdwn"],
  ["CAFÉ/prices", `${DECOMPOSED}/prices.mdwn`],
  ["Maße", "__77__aße.mdwn"],
  ["old:page/new:page", "old:page/new__58__page.mdwn"],
])("the new page “%s” is kept in %s, and has the title that was typed", async (typed, path) => {
  const shown = await create(typed);
  expect(lastAdded()).toEqual([path]);
  expect([shown.title, shown.content]).toEqual([typed.split("/").at(-1), expect.stringContaining("about")]);
});

test("a link finds the page that was made for it", async () => {
  expect((await wiki.read("index")).html).toContain('href="Notes__58___March/">Notes: March</a>');
});

test.each([
  ["git~1", /git's own/],
  ["x".repeat(201), /limit of 200 characters/],
  ["files/DATA.csv/notes", /would clash with files\/data.csv/],
])("the name %s is refused", async (page, reason) => {
  expect((await alice.open({ do: "create", page })).alert).toMatch(reason);
});

test("a blog post, an upload and a rename get such names too", async () => {
  const post = await alice.open({ do: "blog", from: "blog", title: "Re: tea" });
  await alice.press(post, "Save Page", { editcontent: "post" });
  expect(lastAdded()).toEqual(["Blog/Re__58___tea.mdwn"]);
  const editor = await alice.open({ do: "edit", page: "blog/Re: tea" });
  const attached = await alice.press(editor, "Upload Attachment", { attachment: new File([PNG], "con.png") });
  expect(attached.fields.editcontent).toBe("post\n\n[[!img co__110__.png]]\n");
  await alice.press(attached, "Save Page");
  expect((await rename("blog/Re: tea", "BLOG/prn")).title).toBe("prn");
  expect(lastAdded()).toEqual(["Blog/pr__110__.mdwn", "Blog/pr__110__/co__110__.png"]);
});

test("so does a tag's automatic page, once it is edited", async () => {
  const shown = await alice.edit("tags/lang:en", (text) => `edited ${text}`);
  expect(lastAdded()).toEqual(["tags/lang__58__en.mdwn"]);
  expect([shown.status, shown.content]).toEqual([200, expect.stringMatching(/^edited index/)]);
});

test("an older page keeps its name, and takes edits and comments", async () => {
  await alice.edit("old:page", "edited");
  expect(wiki.stored("old:page.mdwn")).toBe("edited");
  expect((await comment("old:page")).text).toContain("on old:page");
  expect(lastAdded()).toEqual([expect.stringMatching(/^old:page\/comment_1/)]);
  expect((await comment("Inc.")).text).toContain("on Inc.");
  expect(lastAdded()).toEqual([expect.stringMatching(/^Inc__46__\/comment_1/)]);
});

test("renaming takes the folder along when only the spelling changes", async () => {
  await rename("old:page", "Old:Page");
  expect(lastAdded().map((path) => path.split(/[./]/)[0])).toEqual(Array(4).fill("Old__58__Page"));
});

test("comments in a folder that is spelled unlike their page follow the page", async () => {
  expect((await rename("Inc.", "Ltd")).text).toContain("on Inc.");
});
