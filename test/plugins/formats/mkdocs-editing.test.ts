import { expect, test } from "vitest";
import { EDITING_PLUGINS, PNG } from "../../support/editing.ts";
import { useWiki } from "../../support/wiki.ts";

const wiki = useWiki({
  files: {
    "mkdocs.yml": "site_name: Tea",
    "docs/index.md": "[brew](guide/brew.md)\n\n!!! note\n\n    [again](guide/brew.md)\n",
    "docs/guide/README.md": "# Guide",
    "docs/guide/brew.md": "# Brew\n\n[up](README.md)",
  },
  settings: { add_plugins: [...EDITING_PLUGINS, "mkdocs"], pagedir: "docs", default_pageext: "md" },
});
const alice = wiki.visitor("alice");

test("a folder's page is previewed, and saved in its own file", async () => {
  const form = await alice.open({ do: "edit", page: "guide" });
  const editcontent = "# Guide\n\n??? tip\n    *Warm* the pot";
  expect((await alice.press(form, "Preview", { editcontent })).html).toContain("<summary>Tip</summary>");
  await alice.press(form, "Save Page", { editcontent });
  expect(wiki.stored("docs/guide/README.md")).toBe(editcontent);
});

test("a new page and its attachment are kept in the docs folder", async () => {
  const form = await alice.open({ do: "create", page: "guide/pour" });
  await alice.press(form, "Save Page", { editcontent: "# Pour", attachment: new File([PNG], "cup.png") });
  expect(wiki.git("ls-tree", "-r", "--name-only", "main").split("\n")).toEqual(
    expect.arrayContaining(["docs/guide/pour.md", "docs/guide/pour/cup.png"]),
  );
  expect((await wiki.read("guide/pour")).title).toBe("Pour");
});

test("a renamed page stays in the docs folder, and links follow it", async () => {
  await alice.press(await alice.open({ do: "rename", page: "guide/brew" }), "Rename", {
    new_name: "steep",
    redirect: undefined,
  });
  expect(wiki.stored("docs/steep.md")).toContain("[up](guide/README.md)");
  expect(wiki.stored("docs/index.md")).toBe("[brew](steep.md)\n\n!!! note\n\n    [again](steep.md)");
});
