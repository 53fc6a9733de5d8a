import { expect, test } from "vitest";
import { buildBare, feedItems, listed, targets, words } from "../../support/lists.ts";

const tagsOn = (markup) => markup.match(/<a [^>]*rel="tag".*?<\/a>/g).join(" ");

test("tags lead below tagbase, and show on the page, in a blog and in its feed", async () => {
  const site = await buildBare(
    {
      "p/a.mdwn": '[[!tag "green tea" /top]] [[!taglink a_cup|cups]]',
      "index.mdwn": '[[!inline pages="p/*"]]',
    },
    { add_plugins: ["tag"], tagbase: "tags" },
  );
  expect(words(site.content("p/a"))).toBe("a cup");
  expect(words(tagsOn(site.page("p/a")))).toBe("cups green tea /top");
  expect(targets(tagsOn(site.content("index")), "index")).toEqual(["tags/cups", "tags/green_tea", "top"]);
  expect(feedItems(site.file("index.rss"))[0].category).toBe("/top");
});

test("without tagbase, a tag of an inlined post is found from that post", async () => {
  const site = await buildBare(
    {
      "p/red.mdwn": "",
      "red.mdwn": "",
      "p/a.mdwn": "[[!tag red blue]]",
      "index.mdwn": "[[!inline pages=p/a]]",
    },
    { add_plugins: ["tag"] },
  );
  expect(targets(tagsOn(site.content("index")), "index")).toEqual(["p/red"]);
  expect(site.page("blue")).toBeUndefined();
});

test("a tag's page comes and goes with the tag, and a real page takes its place", async () => {
  const site = await buildBare(
    { "a.mdwn": `[[!tag red "a (b) or *" .. """x"]]<"""]]`, "b.mdwn": "[[!tag Red]]" },
    { add_plugins: ["tag"], tagbase: "tags" },
  );
  const pages = site.compiler.site.select("tags/*");
  expect(pages.map((name) => listed(site, name).join(" ")).sort()).toEqual(["a", "a", "b a"]);

  await site.update({ "tags/red.mdwn": "mine", "a.mdwn": "" });
  expect(site.compiler.site.select("tags/*")).toEqual(["tags/red"]);
  expect(words(site.content("tags/red"))).toBe("mine");
  expect(site.output()).toEqual(await site.cleanBuild());
});

test("automatic pages follow the site's own templates", async () => {
  const site = await buildBare(
    {
      "templates/autotag.tmpl": "all about <TMPL_VAR tag>, or <TMPL_VAR tagname>",
      "templates/autoindex.tmpl": "inside <TMPL_VAR page>",
      "d/a.mdwn": "[[!tag dark_red]]",
    },
    { add_plugins: ["tag", "autoindex"], tagbase: "tags" },
  );
  expect([words(site.content("tags/dark_red")), words(site.content("d"))]).toEqual([
    "all about dark_red, or dark red",
    "inside d",
  ]);
});

test("a folder with no page gets one that lists it, for as long as it has files", async () => {
  const site = await buildBare(
    { "my (old)/x/a.mdwn": "", "my (old)/b.png": "" },
    { add_plugins: ["autoindex"] },
  );
  expect(listed(site, "my (old)")).toEqual(["my (old)/b.png", "my (old)/x"]);
  await site.update({ "my (old)/x": null });
  expect(listed(site, "my (old)")).toEqual(["my (old)/b.png"]);
  expect(site.output()).toEqual(await site.cleanBuild());
});

test("a folder of automatic pages gets an index, which does not displace the page of a tag", async () => {
  const site = await buildBare(
    { "a.mdwn": "[[!tag tea]]", "b.mdwn": "[[!tag tea/green]]" },
    { add_plugins: ["tag", "autoindex"], tagbase: "tags" },
  );
  expect([listed(site, "tags"), listed(site, "tags/tea")]).toEqual([["tags/tea"], ["a"]]);
  await site.update({ "a.mdwn": "" });
  expect(listed(site, "tags/tea")).toEqual(["tags/tea/green"]);
  expect(site.output()).toEqual(await site.cleanBuild());
});

test("tag pages whose names differ only in case list the same pages", async () => {
  const list = (tag) => `[[!inline pages="tagged(${tag})" archive=yes]]`;
  const site = await buildBare(
    { "a.mdwn": "[[!tag tea]]", "tea.mdwn": list("tea"), "Tea.mdwn": list("Tea") },
    { add_plugins: ["tag"] },
  );
  expect([listed(site, "tea"), listed(site, "Tea")]).toEqual([["a"], ["a"]]);
});

test("a tag counts only in the branch that is taken, and every one of several authors matches", async () => {
  const site = await buildBare(
    {
      "a.mdwn": `[[!if test="enabled(tag)" then="[[!tag red]]" else="[[!tag blue]]"]]
[[!meta author=Ann]] [[!meta author=Bo]]`,
      "list.mdwn":
        '[[!inline pages="tagged(red) and !tagged(blue) and author(Ann) and author(Bo)" archive=yes]]',
    },
    { add_plugins: ["tag"] },
  );
  expect(listed(site, "list")).toEqual(["a"]);
});
