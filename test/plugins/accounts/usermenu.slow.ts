import { expect, test } from "vitest";
import { definePlugin } from "../../../src/plugin/index.ts";
import { expectPresentable, useBrowser } from "../../support/browser.ts";
import { PASSWORD, useWiki } from "../../support/wiki.ts";

const tasks = definePlugin({
  id: "tasks",
  hooks: {
    menu: ({ name }) => [
      { menu: "account", label: "<Tasks>", url: "/tasks", count: 3 },
      { menu: "page", label: `Assign ${name}`, url: "/assign" },
    ],
  },
});
const browser = useBrowser();
const wiki = useWiki({ files: { "index.mdwn": "Welcome." }, plugins: [tasks] });
const countRequests = () => wiki.log.filter(({ action }) => action === "menudata").length;

async function signIn(page) {
  await page.getByLabel("Name", { exact: true }).fill("alice");
  await page.getByLabel("Password", { exact: true }).fill(PASSWORD);
  await page.getByLabel("Password", { exact: true }).press("Enter");
}

test("a page shows who is signed in, and asks the server nothing for an anonymous reader", async () => {
  const page = await browser.open(wiki.url);
  await page.goto(wiki.cgi("do=signin"), { waitUntil: "networkidle" });
  expect(countRequests()).toBe(0);
  await signIn(page);
  await page.getByText("alice 3").click();
  expect(await page.locator(".accountmenu a").nth(1).textContent()).toBe("<Tasks> 3");
  expect(await page.locator(".pageheader .actions").innerText()).toContain("Assign index");
  await expectPresentable(page);

  const asked = page.waitForResponse(/menudata/);
  await page.getByRole("button", { name: "Sign out" }).click();
  await asked;
  await expect.poll(() => page.evaluate(() => localStorage.length)).toBe(0);
  expect(await page.getByRole("link", { name: "Account" }).count()).toBe(1);
});

test("with no script, the entries are plain links", async () => {
  const page = await browser.open(wiki.url, { javaScript: false });
  await page.getByRole("link", { name: "More" }).click();
  await signIn(page);
  await page.getByRole("link", { name: "Assign index" }).waitFor();
  expect(await page.locator("#content").innerText()).toContain("You are signed in as alice.");
});
