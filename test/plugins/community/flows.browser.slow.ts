import { beforeAll, expect, test } from "vitest";
import { expectPresentable, screenshots, useBrowser } from "../../support/browser.ts";
import { useMailServer } from "../../support/mail.ts";
import { PASSWORD, useWiki } from "../../support/wiki.ts";

const browser = useBrowser();
const mail = useMailServer();
const wiki = useWiki({
  files: { "index.mdwn": "Welcome.", "tea.mdwn": 'Which tea?\n\n[[!poll 2 "green" 1 "black"]]' },
  settings: () => ({
    ...mail.settings,
    add_plugins: ["moderatedcomments", "anonok", "poll", "notifyemail", "websetup", "userlist"],
    comments_pagespec: "tea",
    comments_allowauthor: true,
  }),
});
beforeAll(() => wiki.running.accounts.setEmail("admin", "admin@example.org"));

async function go(page, role, name) {
  await Promise.all([page.waitForEvent("load"), page.getByRole(role, { name, exact: true }).first().click()]);
}
const press = (page, name) => go(page, "button", name);
const follow = (page, name) => go(page, "link", name);
const main = (page) => page.locator("main").innerText();
async function look(page, name) {
  await expectPresentable(page);
  if (process.env.SCREENSHOTS) await screenshots(page, `${process.env.SCREENSHOTS}/${name}`);
}
async function asAdmin() {
  const page = await browser.open(wiki.cgi("do=prefs"));
  await page.getByLabel("Name", { exact: true }).fill("admin");
  await page.getByLabel("Password", { exact: true }).fill(PASSWORD);
  await press(page, "Sign in");
  return page;
}

test("a visitor previews and posts a comment, and an administrator approves and then removes it", async () => {
  const page = await browser.open(`${wiki.url}tea/`);
  await follow(page, "Add a comment");
  await page.getByLabel("Name (optional)").fill("Kim");
  await page.getByLabel("Subject (optional)").fill("Oolong");
  await page.getByLabel("Comment", { exact: true }).fill("It is *neither*.");
  await press(page, "Preview");
  expect(await page.locator("#preview em").innerText()).toBe("neither");
  await look(page, "comment");
  await press(page, "Post comment");

  const admin = await asAdmin();
  await follow(admin, "Held comments");
  await admin.getByLabel("Approve", { exact: true }).check();
  await look(admin, "moderation");
  await press(admin, "Apply");
  await follow(page, "Back to tea");
  expect(await main(page)).toMatch(/Oolong[\s\S]*Kim[\s\S]*It is neither/);

  await follow(admin, "Published comments");
  await admin.getByLabel("Remove this comment").check();
  await look(admin, "removal");
  await press(admin, "Remove the ticked comments");
  expect((await wiki.read("tea")).text).not.toContain("Oolong");
});

test("a visitor votes", async () => {
  const page = await browser.open(`${wiki.url}tea/`);
  await press(page, "Vote for black");
  await look(page, "vote");
  await press(page, "Vote");
  expect(await main(page)).toContain("black (50%)");
});

test("an administrator watches pages, bans a spammer, changes the setup and unsubscribes", async () => {
  const page = await asAdmin();
  await page.getByLabel("Tell me when these change").fill("*");
  await press(page, "Save the list");
  await look(page, "prefs");
  await (await wiki.visitor("bob").signIn()).edit("index", "Buy now.");
  const email = await mail.next();

  await follow(page, "Accounts");
  await look(page, "accounts");
  await follow(page, "Ban bob");
  await look(page, "ban");
  await press(page, "Ban and revert");
  expect(wiki.stored("index.mdwn")).toBe("Welcome.");

  await follow(page, "Setup");
  await page.getByLabel("The wiki's name", { exact: true }).fill("Tea Club");
  await press(page, "Save");
  await page.getByText("Advanced", { exact: true }).click();
  await page.getByText("blocked_content, newcomer").click();
  await look(page, "setup");
  expect((await wiki.read("index")).text).toContain("Tea Club");

  await page.goto(/\S+unsubscribe\S+/.exec(email.text)[0]);
  await look(page, "unsubscribe");
  await press(page, "Unsubscribe");
  expect(await main(page)).toContain("no more emails");
});
