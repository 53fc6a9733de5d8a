import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { BUILT_IN_PLUGINS } from "../../../src/plugins/index.ts";
import { scratchFolder } from "../../support/git.ts";
import { buildSite } from "../../support/site.ts";

const part = (document, start, end) => document.split(start)[1]?.split(end)[0] ?? "";
const linksIn = (markup) =>
  [...markup.matchAll(/<a [^>]*?href="([^"]*)"[^>]*>([^<]*)/g)].map(([, url, text]) => [url, text]);
const assetsOf = (document) =>
  [...document.matchAll(/(?:stylesheet" href|script defer src)="([^"]*)"/g)].map(([, url]) => url);
const section = (heading) => `${heading}\n\n${"Some words. ".repeat(50)}\n\n`;

function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) fs.writeFileSync(path.join(folder, name), content);
  return folder;
}

test("breadcrumbs link to the pages above, and only name a folder that has no page", async () => {
  const site = await buildSite({ "a.md": "", "a/b_c/d.md": "" }, { wikiname: "Tea & cake" });
  const crumbs = part(site.page("a/b_c/d"), 'class="parentlinks"', "<h1");
  expect(linksIn(crumbs)).toEqual([
    ["../../../", "Tea &amp; cake"],
    ["../../", "a"],
  ]);
  expect(crumbs).toContain("<span>b c</span>");
  expect(site.page("index")).not.toContain("parentlinks");
});

test("a page says when it last changed, but a stock page does not", async () => {
  const site = await buildSite({ "a.md": "" });
  expect(site.page("a")).toMatch(/Last changed · <time[^>]* datetime="2020-01-01/);
  expect(site.page("sandbox")).not.toContain("Last changed");
});

test("a site's own template gets the depth and height of each breadcrumb", async () => {
  const loop =
    "<TMPL_LOOP PARENTLINKS><TMPL_UNLESS DEPTH_0><TMPL_VAR PAGE>:<TMPL_VAR HEIGHT> </TMPL_UNLESS></TMPL_LOOP>";
  const site = await buildSite({ "templates/page.tmpl": `<head></head>${loop}`, "a/b/c.md": "" });
  expect(site.page("a/b/c")).toContain("</head>a:2 b:1 ");
});

test("backlinks are named from the page's own folder, and those past numbacklinks are folded away", async () => {
  const files = {
    "a/target.md": "",
    "a/near.md": "[[target]]",
    "b.md": "[[a/target]]",
    "z.md": "[[a/target]]",
  };
  const site = await buildSite(files, { numbacklinks: 2 });
  const [shown, folded] = part(site.page("a/target"), 'id="backlinks"', "</nav>").split("<details>");
  expect(linksIn(shown)).toEqual([
    ["../../b/", "b"],
    ["../near/", "near"],
  ]);
  expect(linksIn(folded)).toEqual([["../../z/", "z"]]);

  await site.restart({ numbacklinks: 0 });
  await site.update();
  expect(part(site.page("a/target"), 'id="backlinks"', "</nav>")).not.toContain("<details>");
});

test("a page links to its discussion, which links back and has none of its own", async () => {
  const site = await buildSite({ "a.md": "", "a/discussion.md": "" });
  expect(linksIn(site.page("a"))).toContainEqual(["discussion/", "Discussion"]);
  expect(linksIn(part(site.page("a/discussion"), 'id="backlinks"', "</nav>"))).toEqual([["../", "a"]]);
  expect(site.page("a/discussion")).not.toContain(">Discussion<");

  await site.restart({ discussion: false });
  await site.update();
  expect(site.page("a")).not.toContain(">Discussion<");
});

test("a long page has an outline of its two highest levels of headings, and a short page has none", async () => {
  const long = ["# Title", "## One & *two*", "### Below", "#### Too deep", "## Three"].map(section).join("");
  const site = await buildSite({ "long.md": long, "short.md": "## a\n## b\n## c" });
  const outline = part(site.page("long"), 'class="outline"', "</nav>");
  expect(linksIn(outline).map(([, text]) => text)).toEqual(["One &amp; two", "Below", "Three"]);
  for (const [url] of linksIn(outline)) expect(site.content("long")).toContain(`id="${url.slice(1)}"`);
  expect(site.page("short")).not.toContain("outline");
});

test("a page of ordinary text loads under 30 KB of compressed styles and script, all of it published", async () => {
  const site = await buildSite(
    { "index.md": ["## a", "## b", "## c"].map(section).join("") },
    { add_plugins: ["search"] },
  );
  const assets = assetsOf(site.page("index"));
  expect(assets).toContain("style.css");
  expect(assets.reduce((size, url) => size + gzipSync(site.file(url)).length, 0)).toBeLessThan(30_000);
});

test("local.css is loaded only if the site has one, and with localstyle it is the nearest", async () => {
  const site = await buildSite(
    { "a/b.md": "", "c.md": "", "a/local.css": "p { margin: 0 }" },
    { add_plugins: ["localstyle"] },
  );
  expect(assetsOf(site.page("a/b"))).toContain("../../a/local.css");
  expect(site.page("c")).not.toContain("local.css");
  expect(site.file("local.css"), "a site's own page.tmpl always links to it").toBeDefined();
  await site.update({ "local.css": "p { margin: 0 }" });
  expect(assetsOf(site.page("c"))).toContain("../local.css");
});

test("a local.css that was written for a white page keeps the wiki light", async () => {
  const site = await buildSite({});
  const staysLight = async (css) => {
    await site.update({ "local.css": css });
    return assetsOf(site.page("index")).includes("ikiwiki/light.css");
  };
  expect(await staysLight("body { background: #fff }")).toBe(true);
  expect(await staysLight(":root { --accent: teal } a { color: var(--accent) } /* color: red */")).toBe(
    false,
  );
  expect(await staysLight("a { color: light-dark(navy, aqua) }")).toBe(false);
});

test("a site's own style.css gets the plain frame, and a changed copy of the stock one keeps the tree", async () => {
  const site = await buildSite({ "a.md": "" });
  const stock = site.file("style.css");
  await site.update({ "style.css": ".header { font-size: 22px }" });
  expect(site.page("a")).not.toMatch(/sitebar|pagetree/);
  expect(assetsOf(site.page("a"))).toContain("../ikiwiki/parts.css");
  await site.update({ "style.css": `${stock} p { margin: 0 }` });
  expect(site.page("a")).toContain('class="pagetree"');
});

test("the tab shows the site's own icon, or else the stock one", async () => {
  const site = await buildSite({}, { add_plugins: ["favicon"] });
  expect(site.page("sandbox")).toContain('rel="icon" href="../ikiwiki/icon.svg"');
  await site.update({ "favicon.png": "picture" });
  expect(site.page("sandbox")).toContain('rel="icon" href="../favicon.png"');
});

test("a theme's folder and added underlays are published below the wiki's own files", async () => {
  const theme = folderWith({ "style.css": "themed" });
  const photos = folderWith({ "cat.jpg": "cat", "dog.jpg": "underlay dog" });
  const settings = { add_plugins: ["theme", "underlay"], theme, add_underlays: [photos] };
  const site = await buildSite({ "dog.jpg": "own dog" }, settings);
  expect(["style.css", "cat.jpg", "dog.jpg"].map((name) => site.file(name))).toEqual([
    "themed",
    "cat",
    "own dog",
  ]);
});

test("a theme or underlay that is not there gets a warning, and the stock theme is used", async () => {
  const gone = path.join(scratchFolder(), "gone");
  const site = await buildSite(
    {},
    { add_plugins: ["theme", "underlay"], theme: gone, add_underlays: [gone] },
  );
  expect(site.diagnostics.filter((line) => line.includes(`no folder ${gone}`))).toHaveLength(2);
  expect(site.file("style.css")).toContain("hookwiki.theme");
});

test("an operator can replace one view without copying the rest", async () => {
  const templatedir = folderWith({ "pagefooter.eta": "<footer>ours: <%= it.title %></footer>" });
  const site = await buildSite({ "a.md": "" }, { templatedir });
  expect(site.page("a")).toMatch(/class="sitebar"[\s\S]*<footer>ours: a<\/footer>/);
});

test.each([
  "<% const { backlinks } = it %><%= backlinks[0]?.page %>",
  '<%= it["back" + "links"][0]?.page %>',
  '<%~ include("li" + "st") %>',
])("a replaced view gets a variable however it reads it: %s", async (view) => {
  const templatedir = folderWith({
    "pagefooter.eta": `from:${view}`,
    "list.eta": "<%= it.backlinks[0]?.page %>",
  });
  const site = await buildSite({ "a.md": "", "b.md": "[[a]]" }, { templatedir });
  expect(site.page("a")).toContain("from:b");
});

test("a replaced item view gets the variables that the stock one does not show", async () => {
  const templatedir = folderWith({
    "archivepage.eta":
      '<% const { content, license } = it %>[<%= content.markup.length %>|<%~ include("tags", { license }) %>]',
    "tags.eta": "<%= it.license %>|<%= it.categories[0].category %>",
  });
  const files = {
    "blog.md": '[[!inline pages="post" archive=yes]]',
    "post.md": 'Text[[!meta license="*Free*"]][[!tag tea]]',
  };
  const site = await buildSite(files, { templatedir, add_plugins: ["tag"] });
  expect(site.page("blog")).toContain("[12|<em>Free</em>|tea]");
});

test("an operator's views can translate, include one another and have a layout", async () => {
  const templatedir = folderWith({
    "pagefooter.eta": '<% layout("./around", { side: "left" }) %><%~ include("./count", { count: 2 }) %>',
    "around.eta": '<footer class="<%= it.side %>"><%~ it.body %></footer>',
    "count.eta": '<%= t("Tags") %>: <%= tn("a tag", "{count} tags", it.count) %> on <%= it.title %>',
  });
  const site = await buildSite({ "a.md": "" }, { templatedir, locale: "fr_FR.UTF-8" });
  expect(site.page("a")).toContain('<footer class="left">Étiquettes: 2 tags on a</footer>');
});

test.each([
  ["<% const t = 1 %>", "the view pagefooter.eta failed: Identifier 't' has already been declared"],
  ["<%= it.title", "the view pagefooter.eta failed: unclosed tag at line 1 col 1"],
  ["<%= it.no.such %>", "the view pagefooter.eta failed: Cannot read properties of undefined"],
  ['<%~ include("./gone") %>', "the view pagefooter.eta failed: there is no view called gone"],
])("an error in an included view names that view and the cause: %s", async (view, message) => {
  const templatedir = folderWith({ "pagefooter.eta": view });
  await expect(buildSite({ "a.md": "" }, { templatedir })).rejects.toThrow(message);
});

test("an operator's page gets the plugins' stylesheets at the end of its head", async () => {
  const templatedir = folderWith({
    "page.eta": '<head><%~ include("name", it) %></head>',
    "name.eta": "<title></title>",
  });
  const site = await buildSite({ "a.md": "" }, { templatedir });
  expect(site.page("a")).toMatch(/^<head><title><\/title><link [^>]*parts.css/);
  expect(assetsOf(site.page("a"))).toEqual(["../ikiwiki/parts.css", "../ikiwiki/usermenu.js"]);
});

const idsOf = (...kinds) =>
  BUILT_IN_PLUGINS.filter(({ enabled }) => kinds.includes(enabled)).map(({ id }) => id);

test.each([
  ["the default plugins", {}],
  ["those of a new site", { add_plugins: idsOf("recommended") }],
  ["as few as will do", { disable_plugins: idsOf("default").filter((id) => !["mdwn", "link"].includes(id)) }],
])("the stock pages have no broken link or faulty directive with %s", async (_, settings) => {
  const site = await buildSite({}, settings);
  expect(site.diagnostics).toEqual([]);
  expect(site.page("ikiwiki/subpage/linkingrules")).toContain("<title>Linking rules</title>");
});

test("the stock templates and shortcuts work on a page", async () => {
  const text =
    '[[!template id=note text="**Mind**"]] [[!template id=popup mouseover=A popup=B]] [[!wikipedia Green_tea]]';
  const site = await buildSite({ "a.md": text }, { add_plugins: ["template", "shortcut"] });
  expect(site.content("a")).toMatch(/class="notebox">\s*<p><strong>Mind/);
  expect(site.content("a")).toContain('<span class="balloon">B</span>');
  expect(site.content("a")).toContain('href="https://en.wikipedia.org/wiki/Green_tea"');
});
