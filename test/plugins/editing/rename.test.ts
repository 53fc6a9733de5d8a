import { describe, expect, test } from "vitest";
import { definePlugin, message } from "../../../src/plugin/index.ts";
import { EDITING_PLUGINS, PNG } from "../../support/editing.ts";
import { useWiki } from "../../support/wiki.ts";

const COMMENT = '[[!comment format=mdwn username="bob" content="""Well said."""]]\n';

const hooks = definePlugin({
  id: "hooks",
  hooks: {
    canrename: ({ to }) => (to.name === "forbidden" ? message("Not that name.") : undefined),
    canremove: ({ file }) => (file.name === "kept" ? message("It is kept.") : undefined),
    rename: ({ request, from }) =>
      from.name === "hooked" ? [{ from: request.site.file("twin"), to: "twin2.mdwn" }] : undefined,
    renamepage: ({ content, oldName, newName }) => content.replace(`{{${oldName}}}`, `{{${newName}}}`),
  },
});

const wiki = useWiki({
  files: { "index.mdwn": "front", "kept.mdwn": "kept", "locked.mdwn": "locked", "pic.png": PNG },
  settings: {
    add_plugins: [...EDITING_PLUGINS, "comments", "tag", "trail", "camelcase", "template"],
    locked_pages: "locked or */locked",
    comments_pagespec: "*",
    tagbase: "tags",
    url: "http://wiki.example/",
  },
  plugins: [hooks],
});
const alice = wiki.visitor("alice");

async function rename(page, new_name, options = {}) {
  return alice.press(await alice.open({ do: "rename", page }), "Rename", {
    new_name,
    redirect: undefined,
    ...options,
  });
}

describe("renaming", () => {
  test("leaves links in code as they are", async () => {
    const code = "\n\n    [[mint]]\n\n> - ~~~\n>   [[mint]] [x](mint.md)\n>   ~~~";
    await wiki.commit({ "mint.md": "", "herbs.md": `[[mint]]${code}`, "weeds.mdwn": `[[mint]]${code}` });
    await rename("mint", "water mint");
    expect(wiki.stored("herbs.md")).toBe(`[[water mint]]${code}`);
    expect(wiki.stored("weeds.mdwn")).toBe(`[[water_mint]]${code}`);
  });

  test("keeps each form of link working, in the form that it has", async () => {
    await wiki.commit({
      "forms/C# x.md": "# A b\n\n[[./user]] [[../kept.mdwn]]",
      "forms/user.md": "[[./C# x]] [[../forms/C# x.md#A b]] [[C# x.md]] [[t\\|C# x#A b]] [[1]](C%23%20x.md)",
    });
    await rename("forms/C# x", "forms/deep/sharp");
    expect(wiki.stored("forms/user.md")).toBe(
      "[[./deep/sharp]] [[./deep/sharp.md#A b]] [[deep/sharp.md]] [[t\\|deep/sharp#A b]] [[1]](deep/sharp.md)",
    );
    expect(wiki.stored("forms/deep/sharp.md")).toBe("# A b\n\n[[../user]] [[../../kept.mdwn]]");
  });

  test("finds the page that has just one link, however the link spells the name", async () => {
    const pages = {
      "spelled/escaped.mdwn": ["[[!traillink Café__63___NOIR]]", "[[!traillink mocha]]"],
      "spelled/decomposed.mdwn": ['[[!map pages="link(cafe\u0301? noir)"]]', '[[!map pages="link(mocha)"]]'],
      "spelled/encoded.mdwn": ["[a](/Caf%C3%A9__63___noir/)", "[a](/mocha/)"],
      "Café__63___noir/unnamed.mdwn": ["[up](../)", "[up](../../mocha/)"],
    };
    const files = Object.entries(pages).map(([path, [before]]) => [path, before]);
    await wiki.commit({ "Café__63___noir.mdwn": "", ...Object.fromEntries(files) });
    await rename("Café__63___noir", "mocha", { leave_subpages: "1" });
    for (const [path, [, after]] of Object.entries(pages)) expect(wiki.stored(path)).toBe(after);
  });

  test("mends tags in just what counts as front matter", async () => {
    const prose = "---\nOnce upon a time\ntags: sour\n---\nend";
    await wiki.commit({
      "tags/sour.mdwn": "sour",
      "lemon.mdwn": "--- \ntags: [sour]\n...\nlemon",
      "story.mdwn": `${prose} [[tags/sour]]`,
    });
    await rename("tags/sour", "tags/tart");
    expect(wiki.stored("lemon.mdwn")).toBe("--- \ntags: [tart]\n...\nlemon");
    expect(wiki.stored("story.mdwn")).toBe(`${prose} [[tags/tart]]`);
  });

  test("moves subpages, attachments and comments, and mends the links, in one commit", async () => {
    const before = await wiki.commit({
      "tea.mdwn": "See [[green]] and [[!img cup.png]].\n",
      "tea/green.mdwn": "Back to [[tea]].\n",
      "tea/deep/er.md": "deeper\n",
      "tea/cup.png": PNG,
      "tea/notes.zip": "not what alice could upload",
      "tea/comment_1_a._comment": COMMENT,
      "teapot.mdwn": "For [[tea]] and [[tea/green]].\n",
    });
    const shown = await rename("tea", "drinks/Hot chai");
    expect(shown.url.pathname).toBe("/drinks/Hot_chai/");
    expect(shown.text).toContain("Well said.");
    expect(wiki.git("rev-parse", "main^")).toBe(before);
    expect(wiki.git("ls-tree", "-r", "--name-only", "main", "tea", "tea.mdwn", "drinks").split("\n")).toEqual(
      [".mdwn", "/comment_1_a._comment", "/cup.png", "/deep/er.md", "/green.mdwn", "/notes.zip"].map(
        (end) => `drinks/Hot_chai${end}`,
      ),
    );
    expect(wiki.stored("drinks/Hot_chai.mdwn")).toBe("See [[green]] and [[!img cup.png]].");
    expect(wiki.stored("drinks/Hot_chai/green.mdwn")).toBe("Back to [[Hot_chai]].");
    expect(wiki.stored("teapot.mdwn")).toBe("For [[drinks/Hot_chai]] and [[drinks/Hot_chai/green]].");
    expect((await wiki.read("tea")).status).toBe(404);
  });

  test("rewrites a link in every form, and nothing that only looks like one", async () => {
    const forms = {
      "[[old page]]": "[[new name]]",
      "[[old_page|Old_Page#part]]": "[[old_page|new_name#part]]",
      "[[/old_page]] [[old_page/a.png]]": "[[/new_name]] [[new_name/a.png]]",
      "[[!img old_page/a.png link=old_page alt=old_page]]":
        "[[!img new_name/a.png link=new_name alt=old_page]]",
      '[[!if test="enabled(tag)" then="""[[old_page]]"""]]':
        '[[!if test="enabled(tag)" then="""[[new_name]]"""]]',
      '[[!inline pages="old_page/* and !link(old_page)" rootpage=old_page]]':
        '[[!inline pages="new_name/* and !link(new_name)" rootpage=new_name]]',
      '[[!inline pagenames="kept old_page"]]': '[[!inline pagenames="kept new_name"]]',
      '[[!map pages="old_page/folder/x* or old_page*"]]': '[[!map pages="new_name/folder/x* or old_page*"]]',
      "[[!traillink text|old_page]]": "[[!traillink text|new_name]]",
      '[a](../old_page/#x "t") [b](old_page.mdwn)': '[a](../new_name/#x "t") [b](new_name.mdwn)',
      "![c](old_page/a.png) [d](/old_page/)": "![c](new_name/a.png) [d](/new_name/)",
      "[e]: ../old_page/": "[e]: ../new_name/",
      '<img src="../old_page/a.png">': '<img src="../new_name/a.png">',
      "<http://wiki.example/old_page/>": "<http://wiki.example/new_name/>",
    };
    const untouched =
      "old_page `[[old_page]]` \\[[old_page]] [[old_pages]] [f](http://other.example/old_page/)";
    const text = (lines) => [...lines, untouched].join("\n\n");
    await wiki.commit({
      "old_page.mdwn": "old",
      "old_page/a.png": PNG,
      "forms.mdwn": text(Object.keys(forms)),
      "alias.mdwn": '[[!meta redir="old_page"]]',
    });
    await rename("old_page", "new name");
    expect(wiki.stored("forms.mdwn")).toBe(text(Object.values(forms)));
    expect(wiki.stored("alias.mdwn")).toBe('[[!meta redir="new_name"]]');
  });

  test("renaming a tag's page retags pages, and a CamelCase word becomes a link", async () => {
    await wiki.commit({
      "tags/red.mdwn": '[[!inline pages="tagged(red)"]]',
      "tagged.mdwn": "---\ntags: [red, big]\n---\n[[!tag red blue]] WikiWord",
      "WikiWord.mdwn": "word",
    });
    await rename("tags/red", "tags/crimson");
    await rename("WikiWord", "plain");
    expect(wiki.stored("tagged.mdwn")).toBe(
      "---\ntags: [crimson, big]\n---\n[[!tag crimson blue]] [[plain]]",
    );
    expect(wiki.stored("tags/crimson.mdwn")).toBe('[[!inline pages="tagged(crimson)"]]');
  });

  test("links in a moved page, and links that its new name would capture, lead where they did", async () => {
    await wiki.commit({
      "a/mover.mdwn": "[[Sibling]] [x](../sibling/) [y](sibling.mdwn) [[nowhere]]",
      "a/sibling.mdwn": "sibling",
      "b/c/reader.mdwn": "[[kept]]",
    });
    await rename("a/mover", "b/c/kept");
    expect(wiki.stored("b/c/kept.mdwn")).toBe(
      "[[a/Sibling]] [x](../../../a/sibling/) [y](../../a/sibling.mdwn) [[nowhere]]",
    );
    expect(wiki.stored("b/c/reader.mdwn")).toBe("[[/kept]]");
  });

  test("what is locked stays as it is and is reported, and a redirect keeps its links working", async () => {
    const before = await wiki.commit({
      "x.mdwn": "the x",
      "x/locked.mdwn": "see [[x]]",
      "x/comment_1_a._comment": COMMENT,
    });
    expect((await alice.open("do=rename&page=x")).content).toContain("You may not change 1 of the pages");
    const shown = await rename("x", "y", { redirect: "1" });
    expect(shown.content).toMatch(/still have the old links.*x\/locked.*stayed where they were.*x\/locked/);
    expect(wiki.git("rev-parse", "main^")).toBe(before);
    expect(wiki.stored("x/locked.mdwn")).toBe("see [[x]]");
    expect(wiki.stored("y/comment_1_a._comment")).toBe(COMMENT.trim());
    expect((await wiki.read("x")).html).toMatch(/http-equiv="refresh"[^>]*\.\.\/y\//);
  });

  test("subpages can be left, and a name can change in case alone", async () => {
    await wiki.commit({ "p.mdwn": "[[q]]", "p/q.mdwn": "q" });
    await rename("p", "r", { leave_subpages: "1" });
    expect(wiki.stored("r.mdwn")).toBe("[[p/q]]");
    expect((await rename("r", "R")).url.pathname).toBe("/R/");
  });

  test("plugins can move more files and rewrite links of their own", async () => {
    await wiki.commit({ "hooked.mdwn": "h", "twin.mdwn": "t", "user.mdwn": "[[hooked]] {{hooked}}" });
    await rename("hooked", "hooked2");
    expect(wiki.stored("twin2.mdwn")).toBe("t");
    expect(wiki.stored("user.mdwn")).toBe("[[hooked2]] {{hooked2}}");
  });

  test.each([
    ["kept", "index", /exists already/],
    ["kept", "INDEX", /exists already/],
    ["kept", "kept", /name it has now/],
    ["kept", "../out", /not a valid name/],
    ["kept", "z/locked", /locked/],
    ["kept", "forbidden", /Not that name/],
    ["pic.png", "pic.svg", /only an administrator/],
    ["pic.png", "pic.exe", /not allowed/],
    ["pic.png", "pic.mdwn", /another kind of file/],
  ])("%s cannot become %s, and the form says why", async (page, name, reason) => {
    const before = wiki.head();
    const shown = await rename(page, name, { redirect: "1" });
    expect(shown.alert).toMatch(reason);
    expect(shown.fields.new_name).toBe(name);
    expect(wiki.head()).toBe(before);
  });
});

describe("removing", () => {
  test("asks first, and takes the comments but not the subpages", async () => {
    const before = await wiki.commit({
      "gone.mdwn": "bye",
      "gone/comment_1_a._comment": COMMENT,
      "gone/a.png": PNG,
      "gone/sub.mdwn": "[[gone]]",
    });
    const form = await alice.open("do=remove&page=gone");
    expect(form.content).toMatch(/1 page links to it.*gone\/sub/);
    expect((await alice.press(form, "Cancel")).url.pathname).toBe("/gone/");
    expect(wiki.head()).toBe(before);
    await alice.press(form, "Remove", { attachments: "1" });
    expect(wiki.git("ls-tree", "-r", "--name-only", "main", "gone", "gone.mdwn")).toBe("gone/sub.mdwn");
  });

  test("a page that was changed after the question was asked is not removed", async () => {
    await wiki.commit({ "busy.mdwn": "one" });
    const form = await alice.open("do=remove&page=busy");
    await wiki.commit({ "busy.mdwn": "two" });
    expect((await alice.press(form, "Remove")).status).toBe(409);
    expect(wiki.stored("busy.mdwn")).toBe("two");
  });

  test.each([
    ["locked", /locked/],
    ["kept", /It is kept/],
    ["recentchanges", /supplied by the wiki/],
    ["never", /no page/],
  ])("%s cannot be removed", async (page, reason) => {
    await alice.signIn();
    const before = wiki.head();
    expect((await alice.post({ do: "remove", page, _submit: "Remove" })).alert).toMatch(reason);
    expect(wiki.head()).toBe(before);
  });
});
