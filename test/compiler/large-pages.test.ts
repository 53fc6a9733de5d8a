import { afterAll, beforeAll, expect, test } from "vitest";
import { LARGE_PAGE, LIMITS } from "../../src/base/limits.ts";
import { escapeHtml } from "../../src/markup/html.ts";
import { markdownToHtml } from "../../src/markup/markdown/index.ts";
import { scratchFolder } from "../support/git.ts";
import { TestSite } from "../support/site.ts";

const numbered = (count, make) => Array.from({ length: count }, (_, n) => make(n)).join("");

const TOO_MUCH = [
  ["table.mdwn", `|a|b|c|d|\n|-|-|-|-|\n${"|1|2|3|4|\n".repeat(100_000)}`, LIMITS.markdownTokens],
  ["paragraph.mdwn", "*a* ".repeat(LIMITS.markdownTokens / 3), LIMITS.markdownTokens],
  ["links.mdwn", "[[a]]".repeat(LIMITS.wikiTextItems + 1), LIMITS.wikiTextItems],
  ["parameters.mdwn", `[[!tag ${"a ".repeat(LIMITS.wikiTextItems + 1)}]]`, LIMITS.wikiTextItems],
  ["urls.mdwn", "[a](b) [[c]] ".repeat(LIMITS.urls / 2 + 1), LIMITS.urls],
  ["tags.html", "<br>".repeat(LIMITS.htmlTags + 1), LIMITS.htmlTags],
  ["headings.mdwn", "# a\n".repeat(LIMITS.headings + 1), LIMITS.headings],
  ["cells.mdwn", `[[!table data="""\n${"1,2,3,4\n".repeat(40_000)}"""]]`, 150_000],
];

const PART = `[it's](fine.mdwn) "quoted" [[fine]] \`[[code]]\` ${"word ".repeat(40)}\n\n`;
const PARTS = Math.ceil(LARGE_PAGE / PART.length) + 1;

const site = new TestSite({ add_plugins: ["table", "tag", "html"], underlaydir: scratchFolder() });
beforeAll(async () => {
  const files = {
    ...Object.fromEntries(TOO_MUCH.map(([path, text]) => [path, text])),
    "prose.mdwn": `${`${"Plain words, one after another. ".repeat(16)}\n\n`.repeat(2100)}*end* [[fine]] <script>x</script>`,
    "directory.mdwn": `${numbered(LIMITS.pageLinks, (n) => `[[p${n}]]\n`)}[[fine]]`,
    "short.mdwn": PART,
    "long.mdwn": `${PART.repeat(PARTS)}[[!meta title="Long"]]\n\n# The End!`,
    "shows.mdwn": "[[long#the end]] [[!inline pages=long feeds=no]]",
    "fine.mdwn": "fine",
  };
  await site.update(files);
});
afterAll(() => site.close());

test.each(TOO_MUCH)("%s is past a limit, and shows an error that names it", (path, _, limit) => {
  expect(site.content(path.split(".")[0]).slice(0, 500)).toContain(`than the limit of ${limit}`);
  expect(site.content("fine")).toContain("fine");
});

test("a mebibyte of prose is rendered, linked and sanitised like any page", () => {
  const end = site.content("prose").slice(-200);
  expect(end).toContain('<em>end</em> <a href="../fine/">fine</a>');
  expect(end).not.toContain("script");
});

test("a large page has the same HTML, fields and sections as a small one", () => {
  const [paragraph] = site.content("short").match(/<p>.*<\/p>/);
  expect(paragraph).toContain(`<a href="../fine/">it's</a> "quoted"`);
  for (const name of ["long", "shows"]) expect(site.content(name).split(paragraph).length - 1).toBe(PARTS);
  expect(site.content("shows").slice(0, 2000)).toMatch(/href="..\/long\/#the-end".*>Long</s);
});

test("a long text is escaped like a short one", () => {
  const text = `<a href="x">é & 茶's 🍵</a>\n`;
  expect(escapeHtml(text.repeat(5000)) === escapeHtml(text).repeat(5000)).toBe(true);
});

test("a page with more links than are counted still shows them all, and gets a warning", () => {
  expect(site.content("directory").slice(-200)).toContain('<a href="../fine/">fine</a>');
  expect(site.diagnostics.join()).toContain(`only the first ${LIMITS.pageLinks} links count`);
});

test("a text that fills a worker's memory is refused once, and the texts behind it are rendered", async () => {
  const bomb = "\n".repeat(LIMITS.expansionSize);
  const large = "word ".repeat(20_000);
  const [refusal, ...others] = await Promise.all([
    markdownToHtml(bomb).catch((error) => error),
    ...["a", "b", "c"].map((end) => markdownToHtml(`${large}*${end}*`)),
  ]);
  expect(refusal.message).toBe(`it needs more memory than the limit of ${LIMITS.workerMebibytes} MiB`);
  expect(others.map((markup) => markup.slice(-15))).toEqual(
    ["a", "b", "c"].map((end) => `<em>${end}</em></p>\n`),
  );
  await expect(markdownToHtml(bomb)).rejects.toBe(refusal);
});
