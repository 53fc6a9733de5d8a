import { expect, test } from "vitest";
import { buildBare, listed, words } from "../../support/lists.ts";

const SETTINGS = { add_plugins: ["map", "pagecount", "pagestats", "brokenlinks", "orphans", "tag"] };
const outline = (markup) =>
  words(markup.replaceAll("<ul>", "(").replaceAll("</ul>", ")").replaceAll(">?<", "><"));

test("a map is a tree below the folder that its pages share, and can show a field", async () => {
  const site = await buildBare(
    {
      "d/m/a.mdwn": '[[!meta title="<A>"]]',
      "d/m/a-b.mdwn": "",
      "d/m/a/pic.png": "",
      "d/m/x/y_z.mdwn": "",
      "all.mdwn": '[[!map pages="d/*"]] [[!pagecount pages="d/*"]]',
      "titles.mdwn": '[[!map pages="d/m/a*" show=title]] [[!map pages=none]]',
    },
    SETTINGS,
  );
  expect(outline(site.content("all"))).toBe("( a ( pic.png ) a-b x ( y z ) ) 4");
  expect(listed(site, "all")).toEqual(["d/m/a", "d/m/a/pic.png", "d/m/a-b", "d/m/x/y_z"]);
  expect(outline(site.content("titles"))).toBe("( &lt;A&gt; ( pic.png ) a-b )");
});

test("page statistics size a cloud by links, and rank a table", async () => {
  const site = await buildBare(
    {
      "tags/red.mdwn": "[[!meta title=Scarlet]]",
      "tags/unused.mdwn": "",
      "a.mdwn": "[[!tag red blue]]",
      "b.mdwn": "[[!tag red]]",
      "cloud.mdwn": '[[!pagestats pages="tags/*"]]',
      "table.mdwn": '[[!pagestats pages="tags/*" style=table limit=2 show=title]]',
      "some.mdwn": '[[!pagestats pages="tags/*" style=list among=b]]',
    },
    { ...SETTINGS, tagbase: "tags" },
  );
  expect(site.content("cloud").match(/\w+PC|>\w+<\/a/g)).toEqual(["smallPC", ">blue</a", "bigPC", ">red</a"]);
  expect(words(site.content("table"))).toBe("Scarlet 2 pages tagged blue 1");
  expect(listed(site, "some")).toEqual(["tags/red"]);
});

test("a new or renamed post renders the pages beside a tag cloud only if a tag's size changes", async () => {
  const posts = Array.from({ length: 10 }, (_, number) => [`posts/${number}.mdwn`, "[[!tag red]]"]);
  const site = await buildBare(
    {
      ...Object.fromEntries(posts),
      "posts/blue.mdwn": "[[!tag blue]]",
      "about.mdwn": "",
      "sidebar.mdwn": '[[!pagestats pages="tags/*" among="posts/*"]]',
    },
    { add_plugins: [...SETTINGS.add_plugins, "sidebar"], tagbase: "tags" },
  );
  const steps = [
    [{ "posts/untagged.mdwn": "" }, false],
    [{ "posts/new.mdwn": "[[!tag red]]" }, false],
    [{ "posts/new.mdwn": null, "posts/renamed.mdwn": "[[!tag red]]" }, false],
    [{ "posts/a.mdwn": "[[!tag blue]]", "posts/b.mdwn": "[[!tag blue]]" }, true],
  ];
  for (const [changes, isResized] of steps) {
    await site.update(changes);
    expect(site.rendered.includes("about")).toBe(isResized);
    expect(site.output()).toEqual(await site.cleanBuild());
  }
});

test("the lists of broken links and orphans are updated when links are fixed", async () => {
  const site = await buildBare(
    {
      "p/a.mdwn": "[[gone]] [[b]] [[Discussion]] [[a]]",
      "p/b.mdwn": "[[gone]]",
      "p/b/discussion.mdwn": "",
      "broken/gone.mdwn": "",
      "broken.mdwn": '[[!brokenlinks pages="p/*"]]',
      "lonely.mdwn": '[[!orphans pages="p/* or index"]]',
    },
    SETTINGS,
  );
  expect(outline(site.content("broken"))).toBe("( gone from a , b )");
  expect(listed(site, "broken")).toEqual(["p/a", "p/b"]);
  expect(listed(site, "lonely")).toEqual(["p/a"]);
  await site.update({ "gone.mdwn": "[[p/a]]" });
  expect(words(site.content("broken") + site.content("lonely"))).toBe(
    "No link is broken. No page is an orphan.",
  );
});

test("a link in a comment counts in page statistics, and its target is no orphan", async () => {
  const site = await buildBare(
    {
      "a.mdwn": "",
      "b.mdwn": "",
      "a/comment_1._comment": '[[!comment format=mdwn username=x content="see [[b]]"]]',
      "counts.mdwn": '[[!pagestats pages=b style=table]] [[!pagestats pages=b style=table among="*"]]',
      "lonely.mdwn": '[[!orphans pages="a or b"]]',
    },
    { add_plugins: [...SETTINGS.add_plugins, "comments"], comments_pagespec: "a" },
  );
  expect(words(site.content("counts"))).toBe("b 1 b 0");
  expect(listed(site, "lonely")).toEqual(["a"]);
});

test("a page with too many reports shows the first hundreds, and refuses the rest", async () => {
  const kinds = ["map", "orphans", "brokenlinks", "pagestats", "calendar", "linkmap"];
  const site = await buildBare(
    { "a.mdwn": ["[[!map pages=a]]".repeat(500), ...kinds.map((kind) => `[[!${kind}]]`)].join("\n") },
    { add_plugins: kinds },
  );
  expect(site.diagnostics).toEqual(
    kinds.map((kind) => expect.stringMatching(`: ${kind}: .*limit of 20000 pages`)),
  );
});

test("a map sorts each folder as an inline would, and follows a change of title", async () => {
  const site = await buildBare(
    {
      "t/a.mdwn": "[[!meta title=Sencha]]",
      "t/b.mdwn": "[[!meta title=Assam]]",
      "t/b/x.mdwn": "[[!meta title=Whole]]",
      "t/b/y.mdwn": "[[!meta title=Broken]]",
      "t/folder/z.mdwn": "",
      "titles.mdwn": '[[!map pages="t/*" sort="meta(title)"]]',
      "back.mdwn": '[[!map pages="t/*" reverse=yes]]',
      "new.mdwn": '[[!map pages="t/*" sort="age mtime"]]',
    },
    SETTINGS,
  );
  expect(listed(site, "titles")).toEqual(["t/b", "t/b/y", "t/b/x", "t/a", "t/folder/z"]);
  expect(listed(site, "back")).toEqual(["t/folder/z", "t/b", "t/b/y", "t/b/x", "t/a"]);
  expect(listed(site, "new")).toEqual(["t/b", "t/b/y", "t/b/x", "t/a", "t/folder/z"]);
  await site.update({ "t/a.mdwn": "[[!meta title=Anji]]" });
  expect(listed(site, "titles")[0]).toBe("t/a");
});

test("lists follow the alphabet of the wiki's language, and English keeps ikiwiki's order", async () => {
  const pages = ["Zebra", "apple", "Äpfel"].map((name) => [`t/${name}.mdwn`, ""]);
  const site = await buildBare(
    {
      ...Object.fromEntries(pages),
      "map.mdwn": '[[!map pages="t/*"]]',
      "inline.mdwn": '[[!inline pages="t/*" sort=title quick=yes archive=yes timeformat=%%]]',
      "orphans.mdwn": '[[!orphans pages="t/*"]]',
      "wants.mdwn": "[[no/Zebra]] [[no/apple]] [[no/Äpfel]]",
      "broken.mdwn": '[[!brokenlinks pages="wants"]]',
    },
    SETTINGS,
  );
  for (const [locale, order] of [
    ["en_GB.UTF-8", ["Zebra", "apple", "Äpfel"]],
    ["de_DE.UTF-8", ["Äpfel", "apple", "Zebra"]],
    ["sv", ["apple", "Zebra", "Äpfel"]],
  ]) {
    await site.restart({ locale });
    await site.update();
    for (const list of ["map", "inline", "orphans", "broken"]) {
      expect(words(site.content(list)).match(/Zebra|apple|Äpfel/g)).toEqual(order);
    }
  }
});

test("in a site from ikiwiki, a cloud finds a field only by its key in lower case", async () => {
  const site = await buildBare(
    {
      "tea.mdwn": "[[!meta title=Oolong]]",
      "cloud.mdwn": "[[tea]] [[!pagestats pages=tea show=title]] [[!pagestats pages=tea show=Title]]",
    },
    { ...SETTINGS, from_ikiwiki: 1 },
  );
  expect(words(site.content("cloud"))).toBe("tea Oolong tea");
});
