import { expect, test } from "vitest";
import { buildBare, feedItems, feedTitles, targets, words } from "../../support/lists.ts";

const SETTINGS = { add_plugins: ["comments", "tag", "pagecount"], comments_pagespec: "p/*" };
const comment = (params, content) => `[[!comment format=mdwn ${params} content="""\n${content}\n"""]]\n`;
/** One edit link is for the script to show, and the other is for a browser with no script. */
const LINKS = "Reply · Edit or remove · Edit or remove";
const section = (site, name) => /<section id="comments".*<\/section>/s.exec(site.page(name))?.[0];

test("comments show under their page, oldest first, with a count and a feed", async () => {
  const site = await buildBare(
    {
      "p/a.mdwn": "post",
      "p/b.mdwn": "",
      "p/a/comment_1_aa._comment": comment(
        'username=kim subject="A &quot;B&quot;" date="2020-10-02"',
        '\\"*late*\\" [[b]]',
      ),
      "p/a/comment_2._comment": comment('claimedauthor=Admin subject=early date="2020-10-01"', "hello"),
      "p/a/comment_3._comment_pending": comment("", "spam"),
      "p/a/sub/comment_1._comment": comment("", "elsewhere"),
    },
    { ...SETTINGS, timeformat: "%F" },
  );
  expect(words(section(site, "p/a")).replaceAll("&quot;", '"')).toBe(
    `Comments RSS Atom early Anonymous not signed in 2020-10-01 hello Reply A "B" kim 2020-10-02 " late " b ${LINKS} Add a comment`,
  );
  expect(site.page("p/a")).toContain(">2 comments<");
  // The anchor and the id that ikiwiki gives this comment.
  const anchor = "comment-fe63190663659043df88b9587b7e830f";
  expect(section(site, "p/a")).toContain(`id="${anchor}"`);
  expect(feedItems(site.file("p/a/comments.rss"))[1]).toMatchObject({
    guid: "http://localhost/p/a/comment_1_aa/",
    link: `http://localhost/p/a/#${anchor}`,
    "dc:creator": "kim",
  });
  expect(site.compiler.site.select("link(p/b)")).toEqual(["p/a/comment_1_aa"]);
});

test("a comment with the older name of the directive shows like any other, but that name is not listed", async () => {
  const text = comment('username=kim subject=Hi date="2004-01-16 03:54:12"', "*hello*");
  const settings = { ...SETTINGS, add_plugins: ["comments", "listdirectives"], timeformat: "%F" };
  const site = await buildBare(
    {
      "p/a.mdwn": "[[!listdirectives]]",
      "p/a/comment_2._comment": `\n${text.replace("[[!comment", "[[!_comment")}`,
    },
    settings,
  );
  expect(words(section(site, "p/a"))).toBe(
    `Comments RSS Atom Hi kim 2004-01-16 hello ${LINKS} Add a comment`,
  );
  expect(site.content("p/a").match(/>_?comment</g)).toEqual([">comment<"]);
});

test("a page that is closed shows its comments, and one outside the PageSpec shows none", async () => {
  const site = await buildBare(
    {
      "p/open.mdwn": "",
      "p/shut.mdwn": "",
      "other.mdwn": "",
      "p/shut/comment_1._comment": comment('subject=""', "kept"),
      "other/comment_1._comment": comment("", "hidden"),
    },
    { ...SETTINGS, comments_closed_pagespec: "p/shut" },
  );
  expect(section(site, "p/open")).toContain("do=comment&amp;page=p%2Fopen");
  expect(section(site, "p/shut")).toContain("kept");
  expect(section(site, "p/shut")).not.toContain("comment-subject");
  expect(site.page("p/shut")).not.toContain("do=comment");
  expect(site.page("other")).not.toMatch(/hidden<|id="comments"/);
});

test("directives in a comment do nothing unless allowed, and can never change who wrote it", async () => {
  const text =
    "[[!tag red]] [[!pagecount pages=p/a]] [[!meta author=Admin]] [[!comment username=Admin content=x]]";
  const site = await buildBare(
    { "p/a.mdwn": "", "p/a/comment_1._comment": comment("username=kim", text) },
    SETTINGS,
  );
  expect(section(site, "p/a")).toContain("[[!pagecount");
  expect(site.compiler.site.select("tagged(red)")).toEqual([]);

  await site.restart({ comments_allowdirectives: true });
  await site.update();
  expect(site.compiler.site.select("tagged(red)")).toEqual(["p/a/comment_1"]);
  expect(section(site, "p/a")).not.toMatch(/Admin|\[\[/);
  expect(site.file("p/a/comments.atom")).not.toContain("Admin");
});

test("a comment cannot run script or close the box that it is in", async () => {
  const params = 'claimedauthor="<b>Zed" url="javascript:alert(1)" subject="<script>"';
  const site = await buildBare(
    {
      "p/a.mdwn": "",
      "p/a/comment_1._comment": comment(params, "</div></article><script>alert(1)</script>text"),
    },
    { ...SETTINGS, comments_allowauthor: true },
  );
  expect(section(site, "p/a")).toContain("&lt;b&gt;Zed");
  expect(section(site, "p/a")).not.toMatch(/<script|javascript:|<\/article>.*text/s);
});

test("a new comment renders only its page and the lists of comments again", async () => {
  const site = await buildBare(
    { "p/a.mdwn": "", "p/b.mdwn": "", "latest.mdwn": '[[!inline pages="comment(p/*)" template=comment]]' },
    SETTINGS,
  );
  await site.update({ "p/a/comment_1._comment": comment("subject=Hi", "hello") });
  expect(site.rendered.filter((name) => !name.includes("comment_"))).toEqual(["latest", "p/a"]);
  expect(targets(site.content("latest"), "latest")).toEqual(["p/a", "p/a"]);
  expect(site.output()).toEqual(await site.cleanBuild());
});

test("without usedirs, the comments' feed comes after the page's own", async () => {
  const site = await buildBare(
    { "p/a.mdwn": "[[!inline pages=b]]", "b.mdwn": "", "p/a/comment_1._comment": comment("subject=Hi", "x") },
    { ...SETTINGS, usedirs: false },
  );
  expect([feedTitles(site.file("p/a.rss")), feedTitles(site.file("p/a.rss2"))]).toEqual([["b"], ["Hi"]]);
});

test("a comment that links to a page is one of its backlinks, and that link leads to the comment", async () => {
  const site = await buildBare({ "p/a.mdwn": "", "b.mdwn": "", "c.mdwn": "" }, SETTINGS);
  await site.update({ "p/a/comment_1_aa._comment": comment("", "[[b]]") });
  expect(site.rendered.filter((name) => !name.includes("comment_"))).toEqual(["b", "p/a"]);
  expect(targets(/id="backlinks".*?<\/nav>/s.exec(site.page("b"))[0], "b")).toEqual(["p/a/comment_1_aa"]);
  expect(site.page("p/a/comment_1_aa")).toContain("URL=../#comment-fe63190663659043df88b9587b7e830f");

  await site.update({ "p/a/comment_1_aa._comment": comment("", "nothing") });
  expect(site.page("p/a/comment_1_aa")).toBeUndefined();
  expect(site.output()).toEqual(await site.cleanBuild());
});

test("a comment saved on Windows, or with an invalid date, still shows", async () => {
  const site = await buildBare(
    {
      "p/a.mdwn": "",
      "p/a/comment_1._comment": `\ufeff${comment('subject=one date="5 March 2019"', "café")}`.replaceAll(
        "\n",
        "\r\n",
      ),
      "p/a/comment_2._comment": comment("subject=two date=soon", "tea"),
    },
    { ...SETTINGS, timeformat: "%F" },
  );
  expect(words(section(site, "p/a"))).toMatch(/one .* 2019-03-05 café Reply two .* 2020-01-03 tea/);
  expect(site.diagnostics).toEqual([
    expect.stringMatching(/^p\/a\/comment_2._comment:1: .*“soon” is not a date/),
  ]);
});

test("a relative address in a comment starts from the page that it is on", async () => {
  const files = { "p/a.mdwn": "", "p/a/comment_1._comment": comment("", "[notes](notes.txt)") };
  const site = await buildBare(files, SETTINGS);
  expect(targets(section(site, "p/a"), "p/a")).toContain("p/a/notes.txt");
});

test("a commenter's website or email address that was stored with no scheme leads there", async () => {
  const site = await buildBare(
    {
      "p/a.mdwn": "",
      "p/a/comment_1._comment": comment("claimedauthor=Zed url=example.org/zed", "hi"),
      "p/a/comment_2._comment": comment("claimedauthor=Kim url=kim.b@example.org", "hi"),
    },
    { ...SETTINGS, comments_allowauthor: true },
  );
  expect(section(site, "p/a")).toContain('href="http://example.org/zed"');
  expect(section(site, "p/a")).toContain('href="mailto:kim.b@example.org"');
});
