// Untrusted text cannot take the theme's ids and classes, or draw outside its own box.
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { renameReservedClasses, renameReservedId } from "../../src/markup/sanitize/reserved-names.ts";
import { useBrowser } from "../support/browser.ts";
import { useWiki } from "../support/wiki.ts";

const read = (files) => files.map((file) => readFileSync(file, "utf8")).join("\n");
const filesIn = (folder, extension) =>
  readdirSync(folder, { recursive: true }).flatMap((file) =>
    file.endsWith(extension) ? `${folder}/${file}` : [],
  );
const found = (text, pattern) => [
  ...new Set([...text.matchAll(pattern)].flatMap((match) => match[1].split(" "))),
];

describe("the reserved names", () => {
  const frame = read(
    "page pageheader pagefooter sitebar searchform pagetree entrance comment"
      .split(" ")
      .map((name) => `views/${name}.eta`),
  );
  const styles = read(filesIn("underlay", ".css")).replace(/\/\*.*?\*\/|url\(".*?"\)/gs, "");
  const scripts = read(filesIn("src/browser", ".ts"));
  // The selectors that scripts try on the whole document.
  const queries = found(scripts, /document\.querySelector(?:All)?(?:<\w+>)?\("([^"]*)"/g).join(" ");

  test("include every id of the frame, the stylesheets and the scripts", () => {
    const selectors = found(styles, /([^{};]+)\{/g).join(" ");
    const ids = [
      ...found(frame, / id="([\w-]+)"/g),
      ...found(`${selectors} ${queries}`, /#([\w-]+)/g),
      ...found(scripts, /getElementById\("([\w-]+)"/g),
    ];
    expect(ids).toContain("searchbox");
    expect(ids.filter((id) => renameReservedId(id) === id)).toEqual([]);
  });

  test("include every class of the frame and the scripts, but for those that content shares", () => {
    const shared = `badge button caption date header inlinecontent language-mermaid muted
      pagecopyright pagedate pagelicense relativedate tags title toggle`.split(/\s+/);
    const classes = [...found(frame, / class="([\w -]+)"/g), ...found(queries, /\.([\w-]+)/g)];
    expect(classes.filter((name) => renameReservedClasses(name) === name).sort()).toEqual(shared);
  });
});

describe("in a browser", () => {
  const FAKE = `<nav class="sitebar"><a class="sitename" href="/">Fake</a></nav>
<div title="x id=" id="footer" lang="x class=" class="infobox pageheader">fake</div>`;
  const FILLER = "Text.\n\n".repeat(40);
  const wiki = useWiki({
    files: {
      "fake.mdwn": `${FAKE}\n\n[[!table class=sitebar data="a|b"]] [[!pagestats class=sitebar]] [[!template id=t]]
[[!inline pages=none postform=yes id=content]] [[!img a.svg class=sitebar id=pagebody]]

$$\\begin{equation}a\\label{footer}\\end{equation}$$`,
      "a.svg": '<svg xmlns="http://www.w3.org/2000/svg"/>',
      "fake/comment_1._comment": `[[!comment format=mdwn username=bob content="""<div class="comment">${FAKE}</div>"""]]`,
      "sidebar.mdwn": FAKE,
      "templates/t.mdwn": FAKE,
      "anchors.mdwn": `[to content](#content) [to comments](#comments) [to footer](#pageinfo)
\n${FILLER}## Content\n\n${FILLER}## Comments\n\n${FILLER}<p id="pageinfo">Own footer</p>\n\n${FILLER}`,
      "cover.mdwn": '<div class="cover">cover</div>',
      "local.css": ".cover { position: fixed; inset: -100vh; z-index: 99 }",
      "trusted.mdwn": '<div id="pageinfo" class="actions">mine</div>',
    },
    settings: {
      add_plugins: "table pagestats template img sidebar comments math".split(" "),
      comments_pagespec: "*",
      htmlscrubber_skip: "trusted",
    },
  });
  const browser = useBrowser();

  test("no page, comment, sidebar, template or directive takes a name of the theme", async () => {
    const page = await browser.open(`${wiki.url}fake/`);
    for (const selector of ".sitebar .sitename .pageheader .comment #footer #content #pagebody".split(" "))
      expect(await page.locator(selector).count(), selector).toBe(1);
    expect(await page.locator("math #user-footer").count()).toBe(1);
    expect(await page.locator(".infobox").count()).toBe(4);
    expect(await page.locator(".user-sitebar").count()).toBe(7);
  });

  test("links still reach the headings and anchors that have such names", async () => {
    const page = await browser.open(`${wiki.url}anchors/`);
    for (const [link, target] of [
      ["to content", page.getByRole("heading", { name: "Content" })],
      ["to comments", page.locator("#content").getByRole("heading", { name: "Comments" })],
      ["to footer", page.getByText("Own footer")],
    ]) {
      await page.getByText(link).click();
      await expect
        .poll(async () => Math.abs((await target.boundingBox()).y), { message: link })
        .toBeLessThan(100);
    }
  });

  test("text cannot cover the page with a class from the site's own stylesheet", async () => {
    const page = await browser.open(`${wiki.url}cover/`);
    const { x, y } = await page.locator("h1.title").boundingBox();
    expect(await page.evaluate(([x, y]) => document.elementFromPoint(x + 5, y + 5).tagName, [x, y])).toBe(
      "H1",
    );
  });

  test("a trusted page keeps its names", async () => {
    expect((await wiki.read("trusted")).html).toContain('<div id="pageinfo" class="actions">mine');
  });
});
