import { beforeAll, describe, expect, test } from "vitest";
import { createFirstAdminLink } from "../../../src/plugins/accounts/signin/passwordauth/first-admin.ts";
import { expectPresentable, useBrowser } from "../../support/browser.ts";
import { useMailServer } from "../../support/mail.ts";
import { useProvider } from "../../support/provider.ts";
import { PASSWORD, useWiki } from "../../support/wiki.ts";

const browser = useBrowser();
const mail = useMailServer();
const provider = useProvider();
const wiki = useWiki({
  files: { "index.mdwn": "Welcome.", "plans.mdwn": "Our plans." },
  users: ["alice"],
  settings: () => ({ ...mail.settings, adminuser: [], open_registration: true, private: true }),
});

beforeAll(async () => {
  await wiki.set({ oidc_providers: [{ name: "Example", ...(await provider.admit(wiki.cgi(""))) }] });
});

async function fill(page, values) {
  for (const [label, value] of Object.entries(values))
    await page.getByLabel(label, { exact: true }).fill(value);
}
async function press(page, name) {
  await Promise.all([page.waitForEvent("load"), page.getByRole("button", { name, exact: true }).click()]);
}
const content = (page) => page.locator("#content").innerText();
const newPassword = (password) => ({ "New password": password, "New password, once more": password });

describe("in a browser", () => {
  test("a mistyped password is told, and Enter then signs in and returns to the page", async () => {
    const page = await browser.open(`${wiki.url}plans/`, { expectErrors: /403/ });
    await fill(page, { Name: "alice", Password: "mistyped" });
    await press(page, "Sign in");
    expect(await page.getByRole("alert").innerText()).toBe("The name or the password is wrong.");
    await expectPresentable(page);
    await fill(page, { Password: PASSWORD });
    await page.getByLabel("Password", { exact: true }).press("Enter");
    await page.waitForURL(`${wiki.url}plans/`);
    expect(await content(page)).toBe("Our plans.");

    await page.locator(".accountmenu summary").click();
    await page.getByRole("link", { name: "Preferences" }).click();
    await fill(page, { "Email address": "alice@example.org" });
    await press(page, "Save the address");
    await expectPresentable(page);
    await page.goto((await mail.next()).link);
    await expectPresentable(page);
    await press(page, "Confirm the address");
    await page.getByRole("link", { name: "Your account" }).click();
    await fill(page, { "Current password": PASSWORD, ...newPassword("a better one") });
    await press(page, "Change the password");
    expect(await page.getByRole("status").innerText()).toMatch(/password is changed/);
    await press(page, "Sign out");
    expect(await page.title()).toBe("Sign in");
  });

  test("a forgotten password is reset by mail", async () => {
    wiki.running.accounts.setEmail("alice", "alice@example.org");
    const page = await browser.open(wiki.url);
    await page.getByRole("link", { name: "Forgot your password?" }).click();
    await fill(page, { Name: "alice" });
    await press(page, "Send the link");
    await page.goto((await mail.next()).link);
    await expectPresentable(page);
    await fill(page, newPassword("remembered now"));
    await press(page, "Set the password");
    expect(await content(page)).toBe("Welcome.");
  });

  test("with no script: registering, a link by mail, single sign-on and the first administrator", async () => {
    const open = (url = `${wiki.url}plans/`) => browser.open(url, { javaScript: false });
    const newcomer = await open();
    await fill(newcomer, { "Choose a name": "newcomer", "Choose a password": PASSWORD });
    await newcomer.getByLabel("Choose a password").press("Enter");
    await newcomer.waitForURL(`${wiki.url}plans/`);
    expect(await content(newcomer)).toBe("Our plans.");

    const byMail = await open();
    await fill(byMail, { "Email address": "maria@example.org" });
    await press(byMail, "Send me a link");
    await byMail.goto((await mail.next()).link);
    expect(await content(byMail)).toBe("Our plans.");

    provider.current = { sub: "1", preferred_username: "olga" };
    const bySso = await open();
    await press(bySso, "Sign in with Example");
    expect(await content(bySso)).toBe("Our plans.");

    const operator = await open(createFirstAdminLink(wiki.running));
    await fill(operator, { Name: "root", ...newPassword(PASSWORD) });
    await press(operator, "Create the account");
    expect(await content(operator)).toMatch(/Write the front page.*Invite someone/s);
    expect(wiki.running.accounts.list().map(({ name }) => name)).toEqual([
      "alice",
      "maria",
      "newcomer",
      "olga",
      "root",
    ]);
  });

  test("an error page gives the text back, and is presentable", async () => {
    const page = await browser.open(wiki.cgi("do=edit&page=../x&editcontent=my+text"), {
      expectErrors: /400/,
    });
    await fill(page, { "Choose a name": "erin", "Choose a password": PASSWORD });
    await press(page, "Register");
    expect(await page.getByLabel("What you wrote").inputValue()).toBe("my text");
    await expectPresentable(page);
  });
});
