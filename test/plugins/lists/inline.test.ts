import { describe, expect, test } from "vitest";
import { buildBare, feedItems, feedTitles, listed, words } from "../../support/lists.ts";

const POSTS = { "p/a.mdwn": "first", "p/b.mdwn": "second", "p/c.mdwn": "third" };

describe("an inline", () => {
  test("chooses and orders its pages as its parameters say, and never lists itself", async () => {
    const cases = {
      'pages="p/* or ."': "p/c p/b p/a",
      'pages="p/*" reverse=yes limit=2': "p/a p/b",
      'pages="p/*" sort=title skip=1 show=1': "p/b",
      'pages="p/a or p/b" sort=title show=all': "p/a p/b",
      'pagenames="p/b absent P/C p/a"': "p/b p/c p/a",
      'pages="p/*" feedonly=yes': "",
    };
    const pages = Object.keys(cases).map((params, index) => [`n${index}.mdwn`, `[[!inline ${params}]]`]);
    const site = await buildBare({ ...POSTS, ...Object.fromEntries(pages) });
    expect(pages.map((_, index) => listed(site, `n${index}`).join(" "))).toEqual(Object.values(cases));
  });

  test("shows ten posts in full, and an archive shows every title", async () => {
    const posts = Array.from({ length: 12 }, (_, index) => [`p/n${index}.mdwn`, "body"]);
    const site = await buildBare({
      ...Object.fromEntries(posts),
      "blog.mdwn": '[[!inline pages="p/*"]]',
      "all.mdwn": '[[!inline pages="p/*" archive=yes timeformat="in %Y"]]',
    });
    expect(site.content("blog").match(/body/g)).toHaveLength(10);
    expect(words(site.content("all"))).toMatch(/^RSS Atom( n\d+ in 2020){12}$/);
    expect(feedItems(site.file("all/index.rss"))).toHaveLength(12);
  });

  test("keeps the links and images of a post working, on the page and in the feed", async () => {
    const site = await buildBare({
      "p/a/pic.gif": "GIF89a",
      "p/b.mdwn": "",
      "p/a.mdwn": "![picture](pic.gif) [[b]]",
      "index.mdwn": '[[!inline pages="p/a"]]',
    });
    expect(site.content("index")).toMatch(/src="(\.\/)?p\/a\/pic.gif"/);
    expect(listed(site, "index")).toEqual(["p/a", "p/b"]);
    expect(feedItems(site.file("index.atom"))[0].content).toContain('src="http://localhost/p/a/pic.gif"');
  });

  test("that is raw adds nothing to the text, and has no feed", async () => {
    const site = await buildBare({ "part.mdwn": "*tea*", "a.mdwn": "Some [[!inline pages=part raw=yes]]" });
    expect(site.content("a")).toBe("<p>Some <em>tea</em></p>");
    expect(site.file("a/index.rss")).toBeUndefined();
  });

  test("uses a site's own template, and sanitises one that anyone could edit", async () => {
    const site = await buildBare({
      ...POSTS,
      "templates/row.mdwn": "<TMPL_VAR title><TMPL_UNLESS last>, </TMPL_UNLESS><script>alert(1)</script>",
      "templates/archivepage.tmpl": "(<TMPL_VAR inlinepage>)",
      "a.mdwn": '[[!inline pages="p/*" template=row feeds=no]]',
      "b.mdwn": '[[!inline pages="p/*" archive=yes quick=yes]]',
    });
    expect(words(site.content("a"))).toBe("c, b, a");
    expect(words(site.content("b"))).toBe("(p/c)(p/b)(p/a)");
  });

  test("offers a form for new posts, and links to edit each", async () => {
    const site = await buildBare(
      { ...POSTS, "a.mdwn": '[[!inline pages="p/a" rootpage=p postformtext="<New>" id=form actions=yes]]' },
      {},
      [{ id: "editpage" }],
    );
    expect(site.content("a")).toMatch(
      /<form id="form" action="[^"?]*\/wiki.cgi">.*name="from" value="p".*&lt;New&gt;/s,
    );
    expect(site.content("a")).toContain("do=edit&amp;page=p%2Fa");
  });

  test("shows its errors, and a loop breaks only its own item", async () => {
    const site = await buildBare({
      "a.mdwn": '[[!inline]] [[!inline pages=b pagenames=b]] [[!inline pages=b feedfile="../x"]]',
      "b.mdwn": '[[!inline pages="c or d"]]',
      "c.mdwn": "[[!inline pages=b]]",
      "d.mdwn": "sound",
    });
    expect(words(site.content("a"))).toMatch(
      /“pages” is missing.*cannot be used with “pagenames”.*a file.*s name/,
    );
    expect(words(site.content("b"))).toMatch(/sound.*includes itself/);
  });
});

describe("a feed", () => {
  test("is well-formed whatever a post contains, and includes the post's details", async () => {
    const site = await buildBare({
      "p/a.mdwn": `[[!meta title="<b> & \uffff]]>"]] [[!meta author="A & B"]] [[!meta guid="urn:x"]]
        [[!meta permalink="http://example.org/?a=1&b=2"]] &nbsp; \u0008 <br>`,
      "blog.mdwn": '[[!inline pages="p/*" title="Q&A" guid="urn:feed"]]',
    });
    const link = "http://example.org/?a=1&b=2";
    expect(feedItems(site.file("blog/index.rss"))).toMatchObject([
      {
        title: "<b> & ]]>",
        guid: "urn:x",
        link,
        "dc:creator": "A & B",
        pubDate: "Wed, 01 Jan 2020 00:00:00 +0000",
      },
    ]);
    expect(feedItems(site.file("blog/index.atom"))).toMatchObject([
      { id: "urn:x", link: { href: link }, name: "A & B", published: "2020-01-01T00:00:00Z" },
    ]);
    expect(site.file("blog/index.atom")).toMatch(/<id>urn:feed<\/id>\s*<title>Q&amp;A</);
    expect(site.page("blog")).toMatch(
      /<link rel="alternate" type="application\/atom\+xml"[^>]* href="index.atom">/,
    );
  });

  test("encloses attachments, and the files that posts name", async () => {
    const site = await buildBare({
      "p/one.mp3": "12345",
      "media/two.ogg": "123",
      "p/two.mdwn": '[[!meta enclosure="media/two.ogg"]] notes',
      "cast.mdwn": '[[!inline pages="p/*"]]',
    });
    for (const format of ["rss", "atom"]) {
      expect(feedItems(site.file(`cast/index.${format}`))).toMatchObject([
        { enclosure: { type: "audio/ogg", length: "3" } },
        { enclosure: { type: "audio/mpeg", length: "5" } },
      ]);
    }
    expect(listed(site, "cast")).toEqual(["p/two", "media/two.ogg", "p/one.mp3"]);
  });

  test("has ikiwiki's name when a page has several, also where that page is inlined", async () => {
    const site = await buildBare({
      ...POSTS,
      "a.mdwn": `[[!inline pages="p/*" limit=1 feedlimit=2]]
[[!inline pages="p/*" feedfile=news feedpages="!p/b"]]
[[!inline pages=none emptyfeeds=no]]
[[!inline pages="p/a" atom=no]]`,
      "outer.mdwn": "[[!inline pages=a feeds=no]] [[!inline pages=a raw=yes]]",
    });
    expect(Object.keys(site.output()).filter((name) => /^(a|outer)\/.*\.(rss|atom)/.test(name))).toEqual(
      ["index.atom", "index.rss", "index.rss2", "news.atom", "news.rss"].map((name) => `a/${name}`),
    );
    expect(["index.rss", "news.rss", "index.rss2"].map((name) => feedTitles(site.file(`a/${name}`)))).toEqual(
      [["c", "b"], ["c", "a"], ["a"]],
    );
    expect(site.content("outer").match(/href="..\/a\/index.rss2"/g)).toHaveLength(2);
    expect(site.diagnostics).toEqual([]);
  });

  test("keeps the ids that ikiwiki gave, so that readers see no old post as new", async () => {
    const site = await buildBare({ "p/C++:_é.mdwn": "", "a.mdwn": '[[!inline pages="p/*"]]' });
    expect(feedItems(site.file("a/index.atom"))[0].id).toBe("http://localhost/p/C++:_%C3%A9/");
  });

  test("of a huge archive lists every post, with the text of the newest", async () => {
    const posts = [..."abcdef"].map((name) => [`p/${name}.txt`, "x".repeat(1024 * 1024)]);
    const files = { ...Object.fromEntries(posts), "a.mdwn": '[[!inline pages="p/*" archive=yes]]' };
    const site = await buildBare(files, { add_plugins: ["txt"] });
    expect(feedItems(site.file("a/index.atom")).map((item) => "content" in item)).toEqual([
      true,
      true,
      true,
      true,
      false,
      false,
    ]);
  });

  test("is made on request only if the settings allow it", async () => {
    const site = await buildBare(
      { "a.mdwn": "[[!inline pages=x rss=yes atom=yes]]", "b.mdwn": "[[!inline pages=x]]" },
      { rss: false, atom: false, allowrss: true },
    );
    expect(Object.keys(site.output()).filter((name) => /^[ab]\/.*(rss|atom)$/.test(name))).toEqual([
      "a/index.rss",
    ]);
  });
});

test("a redirect is no post, unless it is asked for", async () => {
  const site = await buildBare({
    ...POSTS,
    "blog.mdwn": '[[!inline pages="p/*" limit=2]]',
    "moved.mdwn": '[[!inline pages="p/* and redirect()"]]',
    "all.mdwn": '[[!inline pages="p/*" archive=yes]]',
  });
  await site.update({ "p/c.mdwn": "[[!meta redir=p/a]]" });
  expect([listed(site, "blog"), listed(site, "moved")]).toEqual([["p/b", "p/a"], ["p/c"]]);
  expect(listed(site, "all")).toEqual(["p/c", "p/b", "p/a"]);
  expect(feedTitles(site.file("blog/index.rss"))).toEqual(["b", "a"]);
  expect(site.output()).toEqual(await site.cleanBuild());
});

test("the feed of an archive of costly pages has every item, and the text of the first ones", async () => {
  const pages = Array.from({ length: 8 }, (_, number) => [
    `costly/${number}.mdwn`,
    `Body ${Array.from({ length: 150 }, (_, count) => `[[!pagecount pages=none${count}]]`).join(" ")}`,
  ]);
  const site = await buildBare(
    { ...Object.fromEntries(pages), "all.mdwn": '[[!inline pages="costly/*" archive=yes]]' },
    { add_plugins: ["pagecount"], rss: 1, url: "https://example.org" },
  );
  const feed = site.output()["all/index.rss"];
  expect([feed.match(/<item>/g).length, feed.match(/Body/g).length]).toEqual([8, 4]);
  expect(site.content("all")).not.toContain("limit");
});
