import { expect, test } from "vitest";
import { expectPresentable, useBrowser } from "../support/browser.ts";
import { EDITING_PLUGINS } from "../support/editing.ts";
import { PASSWORD, startWiki, useWiki } from "../support/wiki.ts";

const NOTES = `# Notes

## To do

- [ ] Buy tea
- [ ] Warm the pot

## When

[[!date "2026-01-01 02:00 UTC" format="%F %R"]] or [[!date "2026-01-01 02:00 UTC" format="%F"]]`;

const wiki = useWiki({
  files: { "index.mdwn": "Welcome.\n", "notes.mdwn": NOTES, "policy.mdwn": "- [ ] Agree\n", "old.mdwn": "x" },
  settings: {
    add_plugins: [
      ...EDITING_PLUGINS,
      "checklist",
      "sectionlinks",
      "localtime",
      "singletitle",
      "date",
      "proposals",
    ],
    review_pages: "policy",
    timezone: "UTC",
  },
});
const browser = useBrowser();

test("a reader ticks boxes, edits a section and sees times in their own zone", async () => {
  const page = await browser.open(`${wiki.url}notes/`, { expectErrors: /40[34]/ });
  await page.getByLabel("Buy tea").click();
  await page.getByRole("alert").getByText("sign in").waitFor();
  expect(await page.getByLabel("Buy tea").isChecked()).toBe(false);

  await page.getByRole("link", { name: "Edit this section" }).first().click();
  await page.fill("[name=name]", "alice");
  await page.fill("[name=password]", PASSWORD);
  await page.click("[value=Login]");
  await page.locator(".cm-content").click();
  await page.keyboard.press("Control+End");
  await page.keyboard.type(" well");
  await page.goto(wiki.cgi("do=edit&page=notes"));
  await page.locator(".cm-content").waitFor();
  expect(await page.locator("#editcontent").inputValue()).toBe(NOTES);
  await page.goto(wiki.cgi("do=edit&page=notes&section=to-do"));
  await page.locator("#draft-notice").waitFor();
  const session = await page.context().newCDPSession(page);
  await session.send("Emulation.setTimezoneOverride", { timezoneId: "America/New_York" });
  await page.click('[value="Save Page"]');
  await page.waitForURL(/notes\/#to-do$/);
  await page.getByRole("link", { name: "Rename or move" }).waitFor();
  expect(await page.locator("#content time").allTextContents()).toEqual([
    expect.stringMatching(/December 31, 2025.*9:00/),
    "2026-01-01",
  ]);

  for (const box of await page.getByRole("checkbox").all()) await box.click();
  await page.locator("input[checked]").nth(1).waitFor();
  expect(wiki.stored("notes.mdwn")).toBe(NOTES.replaceAll("[ ]", "[x]").replace("pot", "pot well"));
  await expectPresentable(page);

  await page.goto(`${wiki.url}policy/`);
  await page.getByLabel("Agree").click();
  await page.getByRole("link", { name: "Show the proposal" }).waitFor();
  expect(await page.getByLabel("Agree").isChecked()).toBe(false);

  await wiki.commit({ "old.mdwn": null });
  await page.goto(`${wiki.url}old/`);
  await expectPresentable(page);
});

test("the classic theme has the user menu", async () => {
  const classic = await startWiki({
    files: {
      "index.mdwn": "Tea",
      "local.css":
        ".pageheader { overflow: hidden } details { display: block } .pageheader a { color: white }",
    },
    settings: { add_plugins: ["classic", "rename"] },
  });
  const page = await browser.open(classic.url);
  await page.getByRole("link", { name: "Preferences" }).click();
  await page.fill("[name=name]", "alice");
  await page.fill("[name=password]", PASSWORD);
  await page.click("[value=Login]");
  await page.goto(classic.url);
  await page.getByRole("link", { name: "Rename or move" }).waitFor();
  expect(await page.locator(".accountmenu summary").innerText()).toBe("alice");
  await page.click(".accountmenu summary");
  await page.getByRole("button", { name: "Sign out" }).click({ trial: true });
  // The browser scrolls a header that cuts off the menu, to bring the button into view.
  expect(await page.$eval(".pageheader", (header) => header.scrollTop)).toBe(0);
  const getColor = (selector: string) => page.$eval(selector, (entry) => getComputedStyle(entry).color);
  expect(await getColor(".accountmenu a")).toBe(await getColor(".accountmenu button"));
  const plain = await browser.open(classic.url, { javaScript: false });
  expect(await plain.getByRole("link", { name: "More" }).getAttribute("href")).toContain("do=menu");
});

test.each([
  [0, "400"],
  [1, "700"],
])("with html5: %i, the classic theme gives a post's title ikiwiki's weight", async (html5, weight) => {
  const classic = await startWiki({
    files: { "index.mdwn": "[[!inline pages=post]]", "post.mdwn": "[[!meta author=Alice]]" },
    settings: { add_plugins: ["classic"], html5 },
  });
  const page = await browser.open(classic.url);
  const weights = await page.$$eval(".header", (all) => all.map((one) => getComputedStyle(one).fontWeight));
  expect(weights).toEqual(["700", weight]);
});

test("the classic theme styles hookwiki's buttons and boxes, and not those of the site", async () => {
  const own = '<div class="own note">a</div><div class="own card">b</div><a class="own button">c</a>';
  const classic = await startWiki({
    files: {
      "index.mdwn": `${own}\n\n[[!note Text]]\n\n> [!TIP]\n> Text\n\n[[!poll 0 a]]`,
      "templates/page.tmpl": `<html><head><title>Own</title><link rel="icon" href="/ikiwiki/icon.svg"></head><body>${own}<TMPL_VAR CONTENT></body></html>`,
    },
    settings: { add_plugins: ["classic", "admonition", "poll"], recentchangesnum: 1 },
  });
  for (const [url, selectors] of [
    [classic.url, [".note:not(.own)", ".tip", ".poll .button"]],
    [`${classic.url}recentchanges/`, [".changes-filter .button", ".pager .button", ".commit .badge"]],
    [classic.cgi({ do: "signin" }), [".form .button"]],
  ]) {
    const page = await browser.open(url);
    const listRadii = (selector) =>
      page.$$eval(selector, (all) => [...new Set(all.map((one) => getComputedStyle(one).borderRadius))]);
    expect(await listRadii(".own")).toEqual(["0px"]);
    for (const selector of selectors) expect((await listRadii(selector))[0], selector).toMatch(/^[1-9]/);
  }
});

test("a card in Bootstrap's markup does not get the style of ours", async () => {
  await wiki.commit({
    "cards.mdwn":
      '<div class="card">ours</div>\n<div class="card"><div class="card-body">theirs</div></div>\n',
  });
  const page = await browser.open(`${wiki.url}cards/`);
  const paddings = await page.$$eval(".card", (cards) =>
    cards.map((card) => getComputedStyle(card).paddingTop),
  );
  expect(paddings).toEqual(["20px", "0px"]);
});
