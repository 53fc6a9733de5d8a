import { describe, expect, test } from "vitest";
import { definePlugin } from "../../../src/plugin/index.ts";
import { EDITING_PLUGINS, PNG } from "../../support/editing.ts";
import { useWiki } from "../../support/wiki.ts";

const signer = definePlugin({
  id: "signer",
  hooks: {
    formbuilder_setup({ form }) {
      const fields = [{ name: "signature", label: "Signature" }];
      if (form.name === "edit") form.sections.push({ id: "signer", fields, buttons: [] });
    },
    editcontent: ({ content, request }) => content + (request.fields.get("signature") ?? ""),
  },
});

const wiki = useWiki({
  files: {
    "index.mdwn": "front",
    "a/b.mdwn": "[[wanted]]",
    "tea.mdwn": "green\n\nblack\n",
    "locked.mdwn": "locked",
    "raw.mdwn": "raw",
    "blog.mdwn":
      '[[!inline pages="blog/*" rootpage=blog]] [[!edittemplate template=skeleton match="blog/*"]]',
    "skeleton.md": "About <TMPL_VAR name>",
  },
  settings: {
    add_plugins: [...EDITING_PLUGINS, "txt"],
    locked_pages: "locked or locked/* or wanted",
    htmlscrubber_skip: "raw",
  },
  plugins: [signer],
});
const alice = wiki.visitor("alice");
const optionsOf = (form, name) =>
  form.all(({ parent }) => parent?.attribs?.name === name).map(({ attribs }) => attribs.value);

describe("the editor", () => {
  test("Show changes gives the author's own changes, and keeps the text and its base", async () => {
    const form = await alice.open("do=edit&page=tea");
    await wiki.commit({ "tea.mdwn": "green\n\nblack\n\nfrom bob\n" });
    const shown = await alice.press(form, "Diff", { editcontent: "<white>\n\nblack\n" });
    expect(shown.html).toMatch(/<del>.*green.*<ins>.*white/s);
    expect(shown.content).not.toContain("from bob");
    expect(shown.fields).toMatchObject({ editcontent: "<white>\n\nblack\n", rcsinfo: form.fields.rcsinfo });
  });

  test("a page that was removed meanwhile is explained, and saving brings it back", async () => {
    await wiki.commit({ "brief.txt": "one" });
    const form = await alice.open("do=edit&page=brief");
    await wiki.commit({ "brief.txt": null });
    const again = await alice.press(form, "Save Page", { editcontent: "mine" });
    expect(again.content).toContain("Someone removed or renamed this page");
    await alice.press(again, "Save Page");
    expect(wiki.stored("brief.txt")).toBe("mine");
  });

  test("a form whose base has left the history can still be saved", async () => {
    const form = await alice.open("do=edit&page=index");
    const again = await alice.press(form, "Save Page", { editcontent: "kept", rcsinfo: "a".repeat(40) });
    expect(again.alert).not.toBe("");
    await alice.press(again, "Save Page");
    expect(wiki.stored("index.mdwn")).toBe("kept");
  });

  test("a plugin can add a field to it", async () => {
    const form = await alice.open("do=create&page=signed");
    expect(form.fields.signature).toBe("");
    await alice.press(form, "Save Page", { editcontent: "text ", signature: "by me" });
    expect(wiki.stored("signed.mdwn")).toBe("text by me");
  });
});

describe("creating", () => {
  test("offers the open locations that the link would find and the formats, also after a preview", async () => {
    const form = await alice.open("do=create&page=wanted&from=a/b");
    expect(optionsOf(form, "page")).toEqual(["a/wanted", "a/b/wanted"]);
    const again = await alice.press(form, "Preview", { page: "a/b/wanted", type: "txt", editcontent: "x" });
    expect(optionsOf(again, "page")).toEqual(["a/wanted", "a/b/wanted"]);
    await alice.press(again, "Save Page");
    expect(wiki.stored("a/b/wanted.txt")).toBe("x");
  });

  test("an offer to create a page that exists by now opens that page", async () => {
    expect((await alice.open("do=create&from=a/b&page=b")).title).toBe("Editing a/b");
  });

  test("a discussion page goes below its page", async () => {
    expect((await alice.open("do=create&from=a/b&page=a/b/discussion")).fields.page).toBe("a/b/discussion");
    expect((await alice.open("do=create&from=a/b&page=Discussion")).fields.page).toBe("a/b/Discussion");
  });

  test("a blog's form starts a post from the template, and never opens an older post", async () => {
    const query = { do: "blog", from: "blog", subpage: "1", title: "Tea/milk?" };
    const form = await alice.open(query);
    expect(form.fields).toMatchObject({ editcontent: "About blog/Tea__47__milk__63__", type: "md" });
    expect((await alice.press(form, "Save Page")).title).toBe("Tea/milk?");
    expect((await alice.open(query)).fields.page).toBe("blog/Tea__47__milk__63__1");
  });

  test("goto leads to a page or offers it, and getsource gives its text", async () => {
    expect((await alice.open("do=goto&page=A/B")).url.pathname).toBe("/a/b/");
    const missing = await alice.open("do=goto&page=no such");
    expect([missing.status, missing.html]).toEqual([
      404,
      expect.stringContaining("do=create&amp;page=no_such"),
    ]);
    const source = await wiki.visitor().open("do=getsource&page=a/b");
    expect([source.html, source.headers.get("content-type")]).toEqual([
      "[[wanted]]",
      "text/plain; charset=utf-8",
    ]);
    expect((await wiki.read("a/b")).html).toContain("do=getsource");
  });
});

describe("attachments", () => {
  const file = (name, content = PNG) => new File([content], name);
  const upload = async (attachment, page = "tea") =>
    alice.press(await alice.open({ do: "edit", page }), "Upload Attachment", {
      attachment,
      editcontent: "typed",
    });

  test("without script, a file is attached and its link joins the unsaved text", async () => {
    const shown = await upload([file("C:\\my photo.PNG"), file("paper.pdf", "%PDF-1.4\n")]);
    expect(shown.fields.editcontent).toBe("typed\n\n[[!img my_photo.PNG]]\n\n[[paper.pdf]]\n");
    expect(wiki.stored("tea.mdwn")).not.toContain("typed");
    expect((await alice.press(shown, "Save Page")).html).toContain('src="my_photo.PNG"');
    expect((await alice.open("do=attachments&page=tea")).content).toMatch(/my_photo\.PNG.*paper\.pdf/);
  });

  test("they can be renamed, with their links, and removed", async () => {
    await wiki.commit({ "pots.mdwn": "[[!img a.png]]", "pots/a.png": PNG });
    const form = await alice.open("do=rename&page=pots/a.png");
    expect((await alice.press(form, "Rename", { new_name: "pots/b.png" })).content).toContain(
      "[[!img b.png]]",
    );
    expect(wiki.stored("pots.mdwn")).toBe("[[!img b.png]]");
    await alice.press(await alice.open("do=remove&page=pots/b.png"), "Remove");
    expect(wiki.git("ls-tree", "main", "pots/")).toBe("");
  });

  test("a locked page takes none", async () => {
    await wiki.commit({ "wanted.mdwn": "locked, but what is below it is not" });
    const shown = await alice.post({ do: "attachments", page: "wanted", attachment: file("x.png") });
    expect(shown.alert).toMatch(/wanted is locked/);
  });

  test("a file that is chosen is attached when the page is saved", async () => {
    const form = await alice.open("do=create&page=fresh");
    const shown = await alice.press(form, "Save Page", {
      attachment: file("x.png"),
      editcontent: "[[x.png]]",
    });
    expect(shown.html).toContain('src="x.png"');
  });

  test.each([
    [
      "a page of HTML named like an image",
      () => file("x.png", "<html><script>alert(1)</script>"),
      /text\/html/,
    ],
    ["an image named like a program", () => file("x.exe"), /not allowed/],
    ["SVG", () => file("x.svg", "<svg></svg>"), /only an administrator/],
    ["a large image", () => file("x.png", Buffer.concat([PNG, Buffer.alloc(10 << 20)])), /up to 10 MB/],
    ["a page", () => file("x.mdwn", "text"), /not allowed/],
    ["a dot file", () => file(".htaccess"), /starts with a dot/],
    ["an empty file", () => file("x.png", ""), /is empty/],
    ["no file", () => undefined, /Choose a file/],
  ])("%s is refused, and the text comes back", async (_, make, reason) => {
    const before = wiki.head();
    const shown = await upload(make());
    expect(shown.alert).toMatch(reason);
    expect(shown.fields.editcontent).toBe("typed");
    expect(wiki.head()).toBe(before);
  });

  test("allowed_attachments decides by size, type, name and person, for pushes too", async () => {
    const rule = "(mimetype(text/*) and minsize(3) and maxsize(0.5kb) and !ispage()) or user(bob)";
    await wiki.set({ allowed_attachments: rule });
    expect((await upload(file("ok.csv", "x".repeat(512)))).alert).toBe("");
    for (const refused of [
      file("a.csv", "x".repeat(513)),
      file("a.csv", "x"),
      file("a.png"),
      file("a.txt", "text"),
    ]) {
      expect((await upload(refused)).alert, refused.name).toContain(rule);
    }
    const push = (user, path) =>
      wiki.running.check({
        actor: { user, isAdmin: false, via: "push" },
        message: "m",
        edits: [{ kind: "write", path, content: PNG }],
      });
    await expect(push("alice", "a.png")).rejects.toThrow(rule);
    await expect(push("bob", "a.png")).resolves.toBeUndefined();
    await expect(push("bob", "a.xsd")).rejects.toThrow(/only an administrator/);
  });
});

test.each(["rename", "remove"])(
  "a visitor is asked to sign in to %s a page that only administrators may change",
  async (action) => {
    const form = await wiki.visitor().open(`do=${action}&page=raw`);
    expect(form.fields).toMatchObject({ do: "signin", "then.page": "raw" });
  },
);
