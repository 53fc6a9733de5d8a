import { readdirSync, readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import * as api from "../../src/api/index.ts";
import { HOOK_NAMES } from "../../src/plugin/validate.ts";

const manual = readFileSync("docs/plugins.md", "utf8");

test("the package exports these names and no others", () => {
  const names = `
    ApiError CORE ChangeProposed ConflictError Html Refusal SignInNeeded WikiError attributes compile defineApiRoute defineFact definePlugin defineQuery
    defineSchema defineSetting defineState escapeHtml formAction html linkToName message nameToTitle newPagePath
    outputPath pageName pageOutputPath revision sourcePath testPlugin titleToName`;
  expect(Object.keys(api).sort()).toEqual(names.trim().split(/\s+/));
});

test("the manual has every export and every hook", () => {
  const names = [...Object.keys(api), ...HOOK_NAMES];
  expect(names.filter((name) => !new RegExp(`\`${name}[\`(]`).test(manual))).toEqual([]);
});

test("the hook reference has a section for every hook", () => {
  const sections = readFileSync("docs/hooks.md", "utf8").match(/(?<=^### `)\w+/gm);
  expect(sections.sort()).toEqual(HOOK_NAMES.toSorted());
});

test("the declared types need no other package", () => {
  const files = readdirSync("dist/types", { recursive: true }).filter((name) => name.endsWith(".d.ts"));
  expect(files).toContain("api/index.d.ts");
  const isForeign = (name) =>
    /(from |import\()"[^.]|<reference|NodeJS\./.test(readFileSync(`dist/types/${name}`, "utf8"));
  expect(files.filter(isForeign)).toEqual([]);
});

test.each([
  [{ actions: { wipe: { access: "admins", post() {} } } }, "the action “wipe” must say who may use it"],
  [{ replace: { formattime() {} } }, "did you mean “formatTime”?"],
  [{ replace: { formatTime: () => "now" } }, "replace.formatTime hook of the plugin slip failed"],
  [{ formats: { ".odd": { htmlize: () => "" } } }, "must be named without the dot"],
  [{ formats: { odd: () => "" } }, "the format “odd” must be { htmlize }"],
  [
    { settings: [api.defineSetting("n", { type: "number" })] },
    "the setting “n” must have a “type” of boolean",
  ],
  [{ settings: ["n"] }, "must come from defineSetting"],
  [{ underlays: "/pages" }, "“underlays” must be a list"],
])("a plugin with a slip that would go unnoticed is refused", async (parts, error) => {
  await expect(api.testPlugin({ id: "slip", ...parts })).rejects.toThrow(error);
});

test("a hook's wrong result names its plugin and hook, and a missing result is ignored", async () => {
  const wiki = await api.testPlugin(
    {
      id: "loose",
      directives: { silent() {}, number: () => 5, object: { render: async () => ({}) } },
      formats: { odd: { htmlize: () => 5 } },
      hooks: { pageactions() {}, autopages() {}, needsbuild: { order: "last", run: () => "a" } },
    },
    { files: { "a.mdwn": "([[!silent]][[!number]]) [[!object]]", "b.odd": "" } },
  );
  onTestFinished(wiki.close);
  expect(wiki.content("a")).toContain("(5)");
  expect(wiki.report.problems.map(({ message }) => message).sort()).toEqual([
    expect.stringContaining(
      "preprocess hook of the plugin loose failed: what it returned is not text or Html",
    ),
    expect.stringContaining("htmlize hook of the plugin loose failed: what it returned is not text"),
    expect.stringContaining("needsbuild hook of the plugin loose failed: what it returned is not a list"),
  ]);
});

const SLOW = api.defineQuery("slow", async () => "late");

test.each([
  [{ pagespecs: { f: async () => false } }, '[[!pagecount pages="f()"]]', "f() hook", "cannot be “async”"],
  [
    { queries: [SLOW], directives: { d: ({ page }) => page.site.ask(SLOW) } },
    "[[!d]]",
    "slow hook",
    "“async”",
  ],
  [{ sorts: { s() {} } }, '[[!inline pages="b or c" sort=s]]', "sort hook", "is not text or a number"],
  [
    { replace: { formatTime: () => (_site, _time, format) => (format ? 5 : "") } },
    '[[!date "2020-01-01" format="%Y"]]',
    "formatTime hook",
    "is not text",
  ],
  [
    { directives: { d: ({ page }) => page.site.setting("url") } },
    "[[!d]]",
    "preprocess hook",
    "not by its key",
  ],
])("a slip in a function that answers at once is named", async (parts, text, hook, reason) => {
  const files = { "a.mdwn": text, "b.mdwn": "", "c.mdwn": "" };
  const wiki = await api.testPlugin({ id: "slip", ...parts }, { files });
  onTestFinished(wiki.close);
  const { message } = wiki.report.problems.find(({ file }) => file === "a.mdwn");
  expect(message).toContain(`${hook} of the plugin slip failed`);
  expect(message).toContain(reason);
});

test("a replaced date format that fails is reported, and the pages are still published", async () => {
  const formatTime = () => () => {
    throw new Error("no calendar");
  };
  const wiki = await api.testPlugin(
    { id: "clock", replace: { formatTime } },
    { files: { "a.mdwn": "Here." } },
  );
  onTestFinished(wiki.close);
  expect(wiki.content("a")).toContain("Here.");
  expect(wiki.report.problems.filter(({ file }) => file === "a.mdwn")).toMatchObject([
    { message: "the formatTime hook of the plugin clock failed: no calendar" },
  ]);
});
