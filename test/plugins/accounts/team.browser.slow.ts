import { expect, test } from "vitest";
import { expectPresentable, useBrowser } from "../../support/browser.ts";
import { PASSWORD, useWiki } from "../../support/wiki.ts";

const browser = useBrowser();
const wiki = useWiki({
  files: { "index.mdwn": "Welcome.", "plans.mdwn": "Our plans." },
  users: ["admin", "alice"],
  settings: { add_plugins: ["userlist", "displaynames"], groups: { editors: ["alice"] } },
});

async function press(page, name, role = "button") {
  await Promise.all([page.waitForEvent("load"), page.getByRole(role, { name, exact: true }).click()]);
}
async function enter(page, name, button) {
  await page.getByLabel("Name", { exact: true }).fill(name);
  await page.getByLabel("Password", { exact: true }).fill(PASSWORD);
  await press(page, button);
}

test("an administrator invites someone and gives them a section that others cannot edit", async () => {
  const page = await browser.open(wiki.cgi("do=signin"));
  await enter(page, "admin", "Sign in");
  await page.locator(".accountmenu summary").click();
  await press(page, "Administration", "link");
  await press(page, "Invite someone", "link");
  await press(page, "Create the invitation");
  await expectPresentable(page);
  await enter(await browser.open(await page.locator(".secretlink").innerText()), "bob", "Register");

  await page.goto(`${wiki.url}plans/`);
  await press(page, "Who may edit", "link");
  await page.getByLabel("bob").check();
  await press(page, "Lock");
  await expectPresentable(page);
  const open = async (name) => (await wiki.visitor(name).open("do=edit&page=plans")).status;
  expect([await open("bob"), await open("alice")]).toEqual([200, 403]);
});
