// The main flows in Firefox, whose text editing, clipboard and form restoring differ from Chromium's.
import { writeFile } from "node:fs/promises";
import path from "node:path";
import axe from "axe-core";
import type { Browser, Page } from "puppeteer-core";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { DESKTOP, PHONE } from "../support/browser.ts";
import { EDITING_PLUGINS, PNG } from "../support/editing.ts";
import { launchFirefox } from "../support/firefox.ts";
import { PASSWORD, useWiki } from "../support/wiki.ts";

const wiki = useWiki({
  files: {
    "index.mdwn": "Welcome.\n",
    "tea.mdwn": "## Green\n\n- [ ] Buy **more**\n\nSencha.\n",
  },
  settings: { add_plugins: [...EDITING_PLUGINS, "search", "history"] },
});
const errors = [];
let browser: Browser;
let page: Page;

const read = (selector) => page.$eval(selector, (element) => element.value ?? element.textContent);
const expectText = (text) => expect.poll(() => read("#editcontent")).toBe(text);
const follow = (selector) => Promise.all([page.waitForNavigation(), page.click(selector)]);

/** Puppeteer does not scroll to a button that is in the viewport, even if the site's bar covers it. */
async function useTool(name) {
  const button = await page.$(`[data-command=${name}]`);
  await button.evaluate((element) => element.scrollIntoView({ block: "center" }));
  await button.click();
}

async function press(...chords) {
  for (const chord of chords) {
    const keys = chord.split("+");
    for (const key of keys) await page.keyboard.down(key);
    for (const key of keys.reverse()) await page.keyboard.up(key);
  }
}

async function edit(name) {
  await page.goto(wiki.cgi(`do=edit&page=${name}`));
  await page.focus(".cm-content");
}

/** Goes through the real clipboard. `data` has text by its type. */
async function paste(data) {
  await page.evaluate(async (data) => {
    const blobs = Object.entries(data).map(([type, text]) => [type, new Blob([text], { type })]);
    await navigator.clipboard.write([new ClipboardItem(Object.fromEntries(blobs))]);
  }, data);
  await press("Control+v");
}

async function expectPresentable() {
  await page.evaluate(`${axe.source}; undefined`);
  const faults = await page.evaluate(async () => {
    const { violations } = await window.axe.run({ preload: false, resultTypes: ["violations"] });
    const { scrollWidth, clientWidth } = document.documentElement;
    return [
      ...violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id} at ${target}`)),
      ...(scrollWidth > clientWidth ? ["the page scrolls sideways"] : []),
    ];
  });
  expect(faults, page.url()).toEqual([]);
}

beforeAll(async () => {
  browser = await launchFirefox();
  page = await browser.newPage();
  page.on("pageerror", ({ message }) => errors.push(message));
  await page.goto(wiki.cgi("do=edit&page=index"));
  await page.type("[name=name]", "alice");
  await page.type("[name=password]", PASSWORD);
  await follow("[value=Login]");
});
afterEach(() => expect(errors.splice(0), "errors in the page").toEqual([]));
afterAll(() => browser?.close());

test("meeting notes are written on a phone, and their link leads to a new page", async () => {
  await page.setViewport(PHONE);
  await edit("notes");
  await useTool("heading");
  await page.keyboard.type("Monday\n");
  await paste({ "text/html": "<table><tr><td>Tea<td>Cups<tr><td>Green<td>2</table>", "text/plain": "Tea" });
  await page.waitForSelector(".cm-grid");
  // The clipboard of headless Firefox holds no pictures.
  const picture = path.join(wiki.paths.root, "cup.png");
  await writeFile(picture, PNG);
  await (await page.$("#attachment")).uploadFile(picture);
  await page.waitForSelector(".cm-rendered img");
  await page.focus(".cm-content");
  await press("Enter");
  await useTool("checklist");
  await page.keyboard.type("Order\nBook\n\nSee ");
  await page.click(".cm-marker input");
  await useTool("wikilink");
  await page.keyboard.type("agenda\n");
  await page.waitForSelector(".cm-missing");
  expect(await read(".cm-content")).not.toMatch(/[#*|[\]]/);
  await expectPresentable();
  await follow("[value='Save Page']");
  expect(wiki.stored("notes.mdwn")).toMatch(
    /^## Monday\n\n\| Tea \| Cups \|\n.*\n\| Green \| 2 \|\n\n\[\[!img \S+\.png\]\]\n\n- \[x\] Order\n- \[ \] Book\n\nSee \[\[agenda\]\]$/,
  );
  await expectPresentable();

  await follow("main .createlink a");
  await page.type(".cm-content", "Tea.");
  await follow("[value='Save Page']");
  expect(await read("main")).toContain("Tea.");
});

test("keys work beside hidden marks and in a grid, and a reload keeps the text", async () => {
  await page.setViewport(DESKTOP);
  await edit("tea");
  await page.click(".cm-item");
  await press("End", "Backspace", "Home", "x", "Control+End", "Control+b");
  await page.keyboard.type("a b");
  const text = "## Green\n\n- [ ] xBuy **mor**\n\nSencha.\n\n**a b**";
  await expectText(text);
  await useTool("table");
  await page.keyboard.type("c|");
  await press("Tab", "d", "Tab", "g", "Enter", "e", "Escape", "f");
  const withTable = `${text}\n\n| c\\| | d | g |\n| --- | --- | --- |\n|  |  | e |\n|  |  |  |\n\nf`;
  await expectText(withTable);
  await page.reload();
  await expectText(withTable);
  await page.click("[data-mode=source]");
  await page.waitForSelector("#preview table");
  await expectPresentable();
  await page.click("[data-mode=visual]");
  await follow("[value='Save Page']");
  expect(wiki.stored("tea.mdwn")).toBe(withTable);
});

test("a reader searches and reads a page's history", async () => {
  await page.setViewport(DESKTOP);
  await page.goto(wiki.cgi("do=history&page=tea"));
  await expectPresentable();
  await page.type("[type=search]", "sencha");
  await Promise.all([page.waitForNavigation(), press("Enter")]);
  expect(await read("main")).toContain("Sencha");
  await expectPresentable();
});
