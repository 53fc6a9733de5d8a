import { expect, onTestFinished, test, vi } from "vitest";
import { definePlugin, defineQuery, defineSetting } from "../../src/plugin/index.ts";
import { buildSite } from "../support/site.ts";

const greeting = defineSetting("greeting", { type: "string", default: "hello", description: "" });
const longest = defineQuery("toys.longest", (site) =>
  Math.max(...site.select("p/*").map((name) => site.size(name))),
);
const toys = definePlugin({
  id: "toys",
  settings: [greeting],
  queries: [longest],
  directives: {
    list: ({ page, params }) => page.select(params.required("pages"), params.get("sort")).join(" "),
    greet: ({ page }) => page.site.setting(greeting),
    today: ({ page }) => page.site.today(),
    longest: ({ page }) => String(page.site.ask(longest)),
    show: async ({ page, params }) => page.seal((await page.include(params.required("page"))).content),
  },
});
const build = (files, settings = {}, plugins = []) =>
  buildSite(files, { disable_plugins: ["recentchanges"], ...settings }, [toys, ...plugins]);

test("an edit renders that page alone, in the same run or the next, and says why", async () => {
  const site = await build({ "a.mdwn": "[[b]]", "b.mdwn": "one", "c.mdwn": '[[!list pages="*"]]' });
  await site.update({ "b.mdwn": "two" });
  expect(site.report.rendered).toEqual([{ name: "b", reason: "b changed" }]);
  await site.restart();
  await site.update({ "b.mdwn": "three" });
  expect(site.report).toMatchObject({ rendered: [{ name: "b" }], written: ["b/index.html"] });
});

test("with nothing changed, nothing is rendered and earlier diagnostics are still listed", async () => {
  const site = await build({ "a.mdwn": "[[!nosuch]] [[gone]]" });
  const problems = site.diagnostics;
  await site.restart();
  expect(await site.update()).toMatchObject({ rendered: [], written: [], removed: [] });
  expect(site.diagnostics).toEqual(problems);
  expect(problems).toHaveLength(2);
});

test("a closer target takes over a link and its backlink", async () => {
  const site = await build({ "a/c.mdwn": "", "a/b.mdwn": "[[c]]", "other.mdwn": "[[a/c]]" });
  await site.update({ "a/b/c.mdwn": "" });
  expect(site.content("a/b")).toContain('href="c/"');
  expect(site.compiler.site.backlinks("a/c")).toEqual(["other"]);
  expect(site.rendered).not.toContain("other");
});

test("a list is rendered again only when its members or their order change", async () => {
  const site = await build({
    "p/a.mdwn": "",
    "p/b.mdwn": "",
    "list.mdwn": '[[!list pages="p/*" sort=mtime]]',
  });
  await site.update({ "p/b.mdwn": "newer still" });
  expect(site.rendered).toEqual(["p/b"]);
  await site.update({ "p/a.mdwn": "newest" });
  expect(site.content("list")).toBe("<p>p/a p/b</p>");
  expect(site.report.rendered).toContainEqual({
    name: "list",
    reason: "the PageSpec “p/*” gives other pages",
  });
});

test("a query's readers are rendered again only when its result differs", async () => {
  const site = await build({ "p/a.mdwn": "12345", "p/b.mdwn": "1", "size.mdwn": "[[!longest]]" });
  await site.update({ "p/b.mdwn": "12" });
  expect(site.rendered).toEqual(["p/b"]);
  await site.restart();
  await site.update({ "p/b.mdwn": "1234567" });
  expect(site.content("size")).toBe("<p>7</p>");
});

test("a changed setting, or a new day, renders the pages that read it", async () => {
  onTestFinished(() => void vi.useRealTimers());
  vi.useFakeTimers({ toFake: ["Date"], now: Date.UTC(2030, 0, 1) });
  const site = await build({ "a.mdwn": "[[!greet]]", "b.mdwn": "[[!today]]", "c.mdwn": "" });
  await site.restart({ greeting: "ahoy" });
  await site.update();
  expect(site.report.rendered).toEqual([{ name: "a", reason: "the setting greeting changed" }]);
  vi.setSystemTime(Date.UTC(2030, 0, 2));
  await site.update();
  expect(site.rendered).toEqual(["b"]);
  expect(site.content("b")).toBe("<p>2030-01-02</p>");
});

test("a page that asked what a path would be is rendered again when `exclude` or `include` changes", async () => {
  const kind = ({ page }) => page.site.classify("drafts/a.mdwn")?.kind ?? "ignored";
  const site = await build({ "a.mdwn": "[[!kind]]" }, {}, [
    definePlugin({ id: "kind", directives: { kind } }),
  ]);
  for (const [setting, expected] of [
    [{ exclude: "^drafts/" }, "<p>ignored</p>"],
    [{ include: "^drafts/a" }, "<p>page</p>"],
  ]) {
    await site.restart(setting);
    await site.update();
    expect(site.content("a")).toBe(expected);
  }
});

test("a list of the pages that lack a link follows the link's target as it comes and goes", async () => {
  // The target is the first page to be tested, and reads about the page being tested are not recorded.
  const list = '[[!list pages="p/* and !link(done)"]]';
  const site = await build({
    "p/done.mdwn": "[[x]]",
    "p/x.mdwn": "[[/p/done]]",
    "p/y.mdwn": "[[/done]]",
    "p.mdwn": list,
    "done.mdwn": "",
  });
  expect(site.content("p")).toBe("<p>p/done p/y</p>");
  await site.update({ "p/done.mdwn": null });
  expect(site.content("p")).toBe("<p>p/x</p>");
});

test.each([
  ["Tea or milk", ["milk", "tea"]],
  ["tea/*", ["tea/green", "tea/green/sencha"]],
  ["tea/* and ./tea/green", ["tea/green"]],
  ["coffee", []],
])("the PageSpec %s looks at no pages but those that it names", async (pagespec, expected) => {
  const tested = new Set();
  const probe = definePlugin({ id: "probe", pagespecs: { probe: ({ name }) => Boolean(tested.add(name)) } });
  const pages = ["milk", "tea", "teapot", "tea/green", "tea/green/sencha"].map((name) => [
    `${name}.mdwn`,
    "",
  ]);
  const list = `[[!list pages="probe() and (${pagespec})"]]`;
  const site = await build({ ...Object.fromEntries(pages), "list.mdwn": list }, {}, [probe]);
  expect([...tested].sort()).toEqual(expected);
  expect(site.content("list")).toBe(expected.length > 0 ? `<p>${expected.join(" ")}</p>` : "");
});

test("a page is rendered once, however many pages show it", async () => {
  let count = 0;
  const counter = definePlugin({ id: "counter", directives: { count: () => String(++count) } });
  const showing = Object.fromEntries(
    ["a", "b/c", "d"].map((name) => [`${name}.mdwn`, "[[!show page=part]]"]),
  );
  // While the first page waits for the parser and sanitiser to load, the others would each start on the part.
  await build({ "warm.mdwn": "<b>text</b>" });
  await build({ "part.mdwn": "[[!count]]", ...showing }, {}, [counter]);
  expect(count).toBe(1);
});

test("an edit fills the views of that item alone, in a list and its feeds", async () => {
  const filled = [];
  const spy = definePlugin({
    id: "spy",
    hooks: { pagetemplate: ({ view, subject }) => void filled.push(`${view} ${subject}`) },
  });
  const posts = Object.fromEntries([1, 2, 3].map((number) => [`p/${number}.mdwn`, "text"]));
  const site = await build({ ...posts, "blog.mdwn": '[[!inline pages="p/*" sort=title]]' }, {}, [spy]);
  await site.update({ "p/1.mdwn": "first edit" });
  filled.length = 0;
  await site.update({ "p/2.mdwn": "second edit" });
  expect(filled.filter((view) => /item|inlinepage/.test(view))).toEqual([
    "rssitem p/2",
    "atomitem p/2",
    "inlinepage p/2",
  ]);
  expect(site.output()).toEqual(await site.cleanBuild());
});

test("a page whose plugin failed is tried again in the next update", async () => {
  let isBroken = true;
  const flaky = definePlugin({
    id: "flaky",
    directives: { flaky: () => (isBroken ? JSON.parse("{") : "mended") },
  });
  const site = await build({ "a.mdwn": "[[!flaky]]" }, {}, [flaky]);
  isBroken = false;
  await site.update();
  expect(site.content("a")).toBe("<p>mended</p>");
  await site.update();
  expect(site.rendered).toEqual([]);
});

test("a scan that reads other pages gives the same result in any order of edits", async () => {
  const conditional = definePlugin({
    id: "linkif",
    directives: {
      linkif: {
        scan: ({ page, params }) =>
          page.select(params.required("pages")).forEach((name) => void page.addLink(name)),
      },
    },
  });
  const site = await build(
    { "a.mdwn": '[[!linkif pages="link(done)"]]', "done.mdwn": "", "b.mdwn": "" },
    {},
    [conditional],
  );
  await site.update({ "b.mdwn": "[[done]]" });
  expect(site.compiler.site.backlinks("b")).toEqual(["a"]);
  await site.restart();
  await site.update({ "b.mdwn": "" });
  expect(site.compiler.site.backlinks("b")).toEqual([]);
  expect(site.output()).toEqual(await site.cleanBuild());
});

test("an inlined page shows its new text, however much else changed in the same update", async () => {
  const site = await build({
    "a.mdwn": "[[!show page=b]]",
    "b.mdwn": "one",
    "c.mdwn": "[[!show page=d]]",
    "d.mdwn": "same",
  });
  const many = Object.fromEntries(Array.from({ length: 250 }, (_, number) => [`many/${number}.txt`, ""]));
  await site.update({ ...many, "b.mdwn": "two" });
  await site.update({ "a.mdwn": "[[!show page=b]] ", "c.mdwn": "[[!show page=d]] " });
  expect([site.content("a"), site.content("c")]).toEqual(["<p>two</p>", "<p>same</p>"]);
});
