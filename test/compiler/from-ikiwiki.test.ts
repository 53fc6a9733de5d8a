import { describe, expect, onTestFinished, test } from "vitest";
import { Clone } from "../support/git.ts";
import { buildSite, TestSite } from "../support/site.ts";

const MOVED = { from_ikiwiki: true, add_plugins: ["goodstuff", "sidebar"] };

describe("a site from ikiwiki", () => {
  test("shows an indented directive's result in a toggleable, and links to a table's data", async () => {
    const site = await buildSite(
      {
        "a.mdwn": '[[!toggleable text="""\n    [[!table file=prices.csv]]\n\n    More\n"""]]',
        "prices.csv": "item,price\ntea,2",
      },
      MOVED,
    );
    expect(site.content("a")).toMatch(/<td>tea<.*<a href="..\/prices.csv">.*<p>More<\/p>/s);
  });

  test("dates a renamed page from its rename, while other sites keep its date", async () => {
    const clone = new Clone();
    const site = Object.assign(new TestSite({ ...MOVED, timeformat: "day %-d" }), { source: clone.folder });
    onTestFinished(() => site.close());
    clone.commit({ "drafts/tea.mdwn": "Tea", "blog.mdwn": '[[!inline pages="posts/*" archive=yes]]' });
    await site.update();
    clone.commit({ "drafts/tea.mdwn": null, "posts/tea.mdwn": "Tea" });
    clone.commit({ "posts/tea.mdwn": "Green tea" });
    await site.update();
    expect(site.content("blog")).toContain("day 2");
    expect(site.output()).toEqual(await site.cleanBuild());
    await site.restart({ from_ikiwiki: false });
    await site.update();
    expect(site.content("blog")).toContain("day 1");
  });

  test("marks the current page in a sidebar's menu, and keeps the links of an unknown directive", async () => {
    const site = await buildSite(
      {
        "sidebar.mdwn": '[[!inline pages=menu raw=yes]] [[!inline pages="three" archive=yes feeds=no]]',
        "menu.mdwn": '[[!map pages="one or two"]]',
        "one.mdwn": '[[!nosuch a="<b> *[[three]]*" b="\\[[two]]"]]',
        "two.mdwn": "",
        "three.mdwn": "",
      },
      MOVED,
    );
    const listMarked = (name) => site.page(name).match(/(?<=<span class="selflink">)\w+/g);
    expect(["one", "two", "three"].map(listMarked)).toEqual([["one"], ["two"], null]);
    expect(site.content("one")).toMatch(
      /\[\[!nosuch a=.*&lt;b&gt; .*<a href="..\/three\/">three<\/a>.*\[\[two\]\]/,
    );
  });

  test("lists the page's headings in its own sidebar, and keeps indented HTML in a toggleable in a div", async () => {
    const site = await buildSite(
      {
        "a.mdwn": '[[!sidebar content="[[!toc startlevel=2]]"]]\n\n## Tea',
        "b.mdwn": '<div>\n[[!toggleable text="""\n    <p>Tea</p>\n"""]]\n</div>',
      },
      MOVED,
    );
    expect(site.page("a")).toContain('<li class="L2"><a href="#Tea">Tea</a>');
    expect(site.content("b")).toContain("<p>Tea</p>");
  });

  test("uses a post's updated date in feeds only, and does not repeat the blog's licence below it", async () => {
    const site = await buildSite(
      {
        "blog.mdwn": '[[!meta license=Free]] [[!inline pages="posts/*" atom=yes]]',
        "posts/a.mdwn": '[[!meta license=Free]] [[!meta updated="2001-02-03"]]',
        "posts/b.mdwn": "[[!meta license=Closed]]",
      },
      { ...MOVED, add_plugins: ["classic"], url: "http://localhost", atom: true },
    );
    expect(site.page("blog").match(/Free|Closed/g)).toEqual(["Closed", "Free"]);
    expect(site.file("blog/index.atom")).toContain("<updated>2001-02-03T");
    expect(site.page("posts/a")).toMatch(/Last edited <span[^<]*2020</);
    site.write({ "blog.mdwn": '[[!inline pages="posts/*" atom=yes]]' });
    await site.update();
    expect(site.output()).toEqual(await site.cleanBuild());
  });

  test("tells a template that a page has parents, even if it does not list them", async () => {
    const template = "<TMPL_IF HAS_PARENTLINKS>inner<TMPL_ELSE>front</TMPL_IF>";
    const site = await buildSite({ "templates/page.tmpl": template, "index.mdwn": "", "a.mdwn": "" }, MOVED);
    expect([site.file("index.html"), site.page("a")].map((page) => page.slice(0, 5))).toEqual([
      "front",
      "inner",
    ]);
  });

  test("publishes no comment's source when comments are off", async () => {
    const comment = '[[!comment ip="192.0.2.1" content="Hello"]]';
    const files = { "a.mdwn": "", "a/comment_1._comment": comment, "a/comment_2._comment_pending": comment };
    const site = await buildSite(files, MOVED);
    expect(Object.keys(site.output()).filter((file) => file.startsWith("a/"))).toEqual(["a/index.html"]);
  });

  test("reads loose emphasis and the text of an external link as ikiwiki does", async () => {
    const cases = [
      ["a **_ b **_ c", "a <strong>_ b </strong>_ c"],
      ["**Note: ** a", "<strong>Note: </strong> a"],
      ["a ** b ** c", "a <strong> b </strong> c"],
      ["**Note:**a and **b**", "<strong>Note:</strong>a and <strong>b</strong>"],
      ["***a *** *b: *c", "<em><strong>a </strong></em> <em>b: </em>c"],
      ["**a *b* ** c", "<strong>a <em>b</em> </strong> c"],
      ["[**a **](/b)", '<a href="/b"><strong>a </strong></a>'],
      ["2 * 3 * 4, \\*\\*a \\*\\* and `** b **`", "2 * 3 * 4, **a ** and <code>** b **</code>"],
      ["_a ** b_ ** c", "<em>a ** b</em> ** c"],
      ["[[a_b|http://example.org/]]", '<a href="http://example.org/">a_b</a>'],
    ];
    const site = await buildSite({ "a.mdwn": cases.map(([text]) => text).join("\n\n") }, MOVED);
    for (const [, expected] of cases) expect(site.content("a")).toContain(`<p>${expected}</p>`);
    await site.restart({ from_ikiwiki: false });
    await site.update();
    expect(site.content("a")).toContain("<p>**Note: ** a</p>");
  });

  test("keeps a feed's title and id", async () => {
    const inline = '[[!inline pages="none"]]';
    const files = { "tags/green_tea.mdwn": inline, "tags/b.mdwn": `[[!meta title=Black]] ${inline}` };
    const site = await buildSite(files, { ...MOVED, atom: true, url: "http://localhost/" });
    expect(site.file("tags/green_tea/index.atom")).toContain("<title>tags/green tea</title>");
    expect(site.file("tags/b/index.atom")).toContain("<title>Black</title>");
    expect(site.file("tags/b/index.atom")).toContain("<id>http://localhost//tags/b/</id>");
  });

  test("starts links with a dot and keeps feed ids, and changes back when the setting is turned off", async () => {
    const files = { "a.mdwn": '[[b]] [[!inline pages="a/b"]]', "a/b.mdwn": "[[c]]", "a/b/c.mdwn": "" };
    const site = await buildSite(files, { ...MOVED, url: "http://localhost/" });
    expect(site.content("a")).toMatch(/<a href=".\/b\/">b<.*<a href=".\/b\/c\/">c</s);
    expect(site.file("a/index.rss")).toMatch(/localhost\/\/a\/b\/<\/guid>/);
    expect(site.file("a/index.rss")).toContain("<link>http://localhost/a/b/</link>");
    await site.restart({ from_ikiwiki: false });
    await site.update();
    expect(site.content("a")).toContain('<a href="b/">b<');
    expect(site.output()).toEqual(await site.cleanBuild());
  });
});
