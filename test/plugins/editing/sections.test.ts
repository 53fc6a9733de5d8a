import { expect, test } from "vitest";
import { EDITING_PLUGINS } from "../../support/editing.ts";
import { useWiki } from "../../support/wiki.ts";

const NOTES = `---
title: Notes
---
Intro

## Tea

\`\`\`sh
# Tea
\`\`\`

### Green

leaf


Tea
---

again

## Q & [[the pot|pot]]
last
`;

const wiki = useWiki({
  files: {
    "pot.mdwn": "## Lid\n",
    "notes.mdwn": NOTES,
    "all.mdwn": '## Lid\n\n[[!inline pages="pot" rss=yes]]\n\n## After\n',
  },
  settings: {
    add_plugins: [...EDITING_PLUGINS, "sectionlinks", "proposals", "singletitle"],
    allowrss: true,
    url: "http://wiki.example.org/",
  },
});
const [alice, bob] = [wiki.visitor("alice"), wiki.visitor("bob")];
const listLinked = async (page) =>
  [...(await alice.go(`${page}/`)).html.matchAll(/&amp;section=([^"]*)/g)].map(([, anchor]) => anchor);

async function openSection(page, section, text = NOTES) {
  await wiki.commit({ [`${page}.mdwn`]: text });
  return alice.open({ do: "edit", page, section });
}

test("each heading's link opens its section, with its subsections", async () => {
  const forms = await Promise.all(
    (await listLinked("notes")).map((section) => alice.open({ do: "edit", page: "notes", section })),
  );
  expect(forms.map(({ fields }) => fields.editcontent)).toEqual([
    "## Tea\n\n```sh\n# Tea\n```\n\n### Green\n\nleaf",
    "### Green\n\nleaf",
    "Tea\n---\n\nagain",
    "## Q & [[the pot|pot]]\nlast",
  ]);
});

test("inlined copies and feeds have no links to sections", async () => {
  expect(await listLinked("all")).toEqual(["lid", "after"]);
  const feed = (await alice.go("all/index.rss")).html;
  expect([feed.includes("Lid"), feed.includes("section=")]).toEqual([true, false]);
});

test("a section goes through a preview, and merges with a change that moved it", async () => {
  const form = await openSection("merged", "tea-1");
  await bob.edit("merged", (text) => text.replace("Intro", "## Tea\n\nnew"));
  const preview = await alice.press(form, "Preview", { editcontent: "## Coffee\n" });
  expect(preview.fields).toMatchObject({ section: "tea-1", editcontent: "## Coffee\n" });
  await alice.press(preview, "Save Page");
  expect(wiki.stored("merged.mdwn")).toBe(
    NOTES.replace("Intro", "## Tea\n\nnew").replace("Tea\n---\n\nagain", "## Coffee").trim(),
  );
});

test.each([
  ["a conflict", "clash", () => bob.edit("clash", (text) => text.replace("leaf", "theirs"))],
  ["a rename", "moved", () => wiki.commit({ "moved.mdwn": null, "moved2.mdwn": NOTES })],
  ["a removal", "gone", () => wiki.commit({ "gone.mdwn": null })],
])("after %s, the form has the whole page with the section's new text", async (_, page, interfere) => {
  const form = await openSection(page, "green");
  await interfere();
  const { status, fields } = await alice.press(form, "Save Page", { editcontent: "### Green\n\nmine" });
  expect([status, fields.section]).toEqual([409, undefined]);
  expect(fields.editcontent).toMatch(/Intro.*mine.*last/s);
});

test("an unknown section opens the whole page, and is not saved over it", async () => {
  const form = await alice.open({ do: "edit", page: "notes", section: "none" });
  expect([form.fields.editcontent, form.fields.section]).toEqual([NOTES, undefined]);
  const refused = await alice.press(form, "Save Page", { section: "none", editcontent: "short" });
  expect([refused.status, refused.fields.editcontent, wiki.stored("notes.mdwn")]).toEqual([
    409,
    "short",
    NOTES.trim(),
  ]);
});

test("a section kept as a draft is the whole page, which another section's link continues", async () => {
  const form = await openSection("drafted", "green");
  await alice.press(form, "Save Page", { editcontent: "### Green\n\nmine", propose: "draft" });
  const { fields } = await alice.open({ do: "edit", page: "drafted", section: "tea-1" });
  expect([fields.editcontent, fields.section]).toEqual([NOTES.replace("leaf", "mine"), undefined]);
});

test.each([
  ["Q&A", "Q-A"],
  ['TCP/IP: Ann\'s "notes"', "TCP-IP_Anns_notes"],
  ["Q/A", "Q-A_2"],
])("a new page titled %s is at %s, and shows the title once", async (title, name) => {
  const form = await alice.open({ do: "newpage", page: title });
  expect(form.all("option").filter(({ children }) => children[0].data.includes("Markdown"))).toHaveLength(1);
  const page = await alice.press(form, "Save Page", { editcontent: `# ${title}\n\nText\n` });
  expect([page.url.pathname, page.title]).toEqual([`/${name}/`, expect.stringContaining(title)]);
  expect(page.all("h1").map(({ attribs }) => "hidden" in attribs)).toEqual([false, true]);
  expect((await alice.open({ do: "newpage", page: title })).fields).toMatchObject({ do: "edit", page: name });
});

test("a title that its name shows is not stored", async () => {
  await alice.press(await alice.open({ do: "newpage", page: "Green tea" }), "Save Page", {
    editcontent: "a\n",
  });
  expect(wiki.stored("Green_tea.mdwn")).toBe("a");
});
