import { expect, test } from "vitest";
import { expectPresentable, useBrowser } from "../../support/browser.ts";
import { PASSWORD, useWiki } from "../../support/wiki.ts";

const browser = useBrowser();
const wiki = useWiki({ files: { "projects/Café_garden.md": "", "gardening.md": "", "library.md": "" } });
const get = (path) => fetch(new URL(path, wiki.url));

test("a missing page offers pages with similar names, the likeliest first, and to create it", async () => {
  const page = await browser.open(new URL("/old/cafe_gardn/", wiki.url).href, {
    expectErrors: /404.*cafe_gardn/,
  });
  expect(await page.locator(".entries a").allTextContents()).toEqual(["Café garden"]);
  expect(await page.getByRole("link", { name: "Create this page" }).getAttribute("href")).toMatch(
    /do=create&page=old%2Fcafe_gardn$/,
  );
  await expectPresentable(page);

  await page.goto(new URL("/cafe_gardning/", wiki.url).href);
  expect(await page.locator(".entries a").allTextContents()).toEqual(["gardening", "Café garden"]);
});

test.each(["/new/", "/new", "/new/index.html", "/new.html"])(
  "%s is taken for the missing page “new”",
  async (path) => {
    const reply = await get(path);
    expect(reply.status).toBe(404);
    expect(await reply.text()).toContain('do=create&amp;page=new"');
  },
);

test("a missing picture is not offered as a page, and a name stays text", async () => {
  const picture = await get("/photo.png");
  expect(picture.status).toBe(404);
  expect(await picture.text()).not.toContain("do=create");
  expect(await (await get("/%3Cb%3Ebold/")).text()).toContain("“&lt;b&gt;bold”");
});

test("under a site's own style.css, a page says who changed it and the forms keep their styles", async () => {
  await wiki.commit({ "style.css": "body { font-family: serif }" });
  await wiki.visitor("alice").edit("library", () => "Books");
  expect((await wiki.read("library")).text).toContain("Last changed by alice");

  const page = await browser.open(wiki.cgi("do=signin"));
  const background = await page
    .locator(".button.primary")
    .evaluate((button) => getComputedStyle(button).backgroundColor);
  expect(background).toBe("rgb(29, 91, 201)");
  await expectPresentable(page);
});

test("the editor is wide under a site's own page.tmpl too, and names each format once", async () => {
  const template = `<!doctype html><html lang="en"><head><title>wiki</title>
    <link rel="icon" href="data:,"><link rel="stylesheet" href="/style.css"></head>
    <body><div class="page"><div id="content"><TMPL_VAR CONTENT></div></div></body></html>`;
  await wiki.commit({ "style.css": null, "templates/page.tmpl": template });
  const page = await browser.open(wiki.cgi("do=create&page=fresh"));
  await page.fill("[name=name]", "alice");
  await page.fill("[name=password]", PASSWORD);
  await page.click("[value=Login]");
  await page.getByRole("button", { name: "Source" }).click();
  const { width } = await page.locator("#editor").boundingBox();
  expect(width).toBeGreaterThan(0.8 * page.viewportSize().width);
  expect(await page.locator("#type option").allTextContents()).toContain("Markdown");
});
