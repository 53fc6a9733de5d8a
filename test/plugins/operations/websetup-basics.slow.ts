import { appendFileSync, readFileSync } from "node:fs";
import sharp from "sharp";
import { beforeAll, expect, test } from "vitest";
import { expectPresentable, useBrowser } from "../../support/browser.ts";
import { useMailServer } from "../../support/mail.ts";
import { PASSWORD, useWiki } from "../../support/wiki.ts";

const browser = useBrowser();
const mail = useMailServer();
const wiki = useWiki({
  settings: { add_plugins: ["websetup"], page_locks: [{ page: "plans", users: ["bob"] }] },
});
let admin: ReturnType<typeof wiki.visitor>;
const file = () => readFileSync(wiki.paths.setup, "utf8");
const press = async (button, values = {}) => admin.press(await admin.open("do=setup"), button, values);
const save = (values) => press("Save Basics", values);
const canEdit = async (name?) =>
  (await wiki.visitor(name).open("do=edit&page=index")).buttons.includes("Save Page");
const createPicture = () =>
  sharp({ create: { width: 64, height: 64, channels: 3, background: "teal" } })
    .png()
    .toBuffer();

beforeAll(async () => {
  admin = await wiki.visitor("admin").signIn();
});

test("saving untouched answers, or bad ones, changes nothing", async () => {
  const before = file();
  expect((await save({})).content).toMatch(/Nothing was changed/);
  const refusals = [
    [{ "basic.name": " " }, /needs a name/],
    [{ "basic.color": "red; } * { display: none" }, /site_color/],
    [{ "basic.read": "" }, /Who may read/],
    [{ "basic.join": "password" }, /Type the password/],
    [{ logo: new File(["not a picture"], "logo.png") }, /must be a PNG/],
  ];
  for (const [values, reason] of refusals) {
    const shown = await save({ "basic.language": "de", ...values });
    expect([shown.alert, shown.fields["basic.language"]]).toEqual([expect.stringMatching(reason), "de"]);
  }
  expect(file()).toBe(before);
});

test("who may edit is one choice, which keeps the locks on single pages", async () => {
  await save({ "basic.edit": "anyone" });
  expect(await canEdit()).toBe(true);
  await save({ "basic.edit": "admins" });
  expect([await canEdit(), await canEdit("alice"), await canEdit("admin")]).toEqual([false, false, true]);
  await save({ "basic.edit": "accounts" });
  expect([await canEdit(), await canEdit("alice")]).toEqual([false, true]);
  expect(wiki.running.settings.raw("page_locks")).toEqual([{ page: "plans", users: ["bob"] }]);
});

test("a wiki is made private, and public again only with a confirmation", async () => {
  await save({ "basic.read": "accounts" });
  expect((await save({ "basic.read": "anyone" })).alert).toMatch(/tick the box/);
  await wiki.set({ websetup_unsafe: ["private"] });
  expect((await save({ "basic.read": "anyone", publish: "1" })).alert).toMatch(
    /private cannot be changed here/,
  );
  expect((await wiki.read("index")).fields.do).toBe("signin");
  await wiki.set({ websetup_unsafe: undefined });
  await save({ "basic.read": "anyone", publish: "1" });
  expect((await wiki.read("index")).content).toBe("Welcome.");
});

test("how people join decides the form for registering", async () => {
  const readForm = () => wiki.visitor().open("do=signin");
  expect((await save({ "basic.join": "password", join_password: "swordfish" })).html).not.toContain(
    "swordfish",
  );
  expect((await readForm()).form("Register").fields).toHaveProperty("account_creation_password");
  await save({ "basic.join": "open" });
  expect((await readForm()).form("Register").fields).not.toHaveProperty("account_creation_password");
  await save({ "basic.join": "invitation" });
  expect((await readForm()).buttons).toEqual(["Login"]);
});

test("comments are one switch, which keeps a choice of pages", async () => {
  await save({ "basic.comments": "1" });
  expect((await wiki.read("index")).html).toContain("do=comment");
  await wiki.set({ comments_pagespec: "index" });
  await save({ "basic.comments": undefined });
  expect((await wiki.read("index")).html).not.toContain("do=comment");
  await save({ "basic.comments": "1" });
  expect(wiki.running.settings.raw("comments_pagespec")).toBe("index");
});

test("the page says how to set up mail, reads the file again, and tests the mail server", async () => {
  expect((await admin.open("do=setup")).content).toMatch(/Mail is not set up.*wiki\.setup.*smtp_url: /);
  appendFileSync(wiki.paths.setup, `\nsmtp_url: ${mail.settings.smtp_url}\nadminemail: wiki@example.org\n`);
  await press("Reload Setup");
  expect((await press("Send Test Email")).content).toMatch(/has taken a test email/);
  expect((await mail.next()).to).toEqual(["wiki@example.org"]);
  mail.refusal = ["rcpt", "554 Relay access denied"];
  expect((await press("Send Test Email")).alert).toMatch(/not sent.*Relay access denied/);
});

test("the filter finds settings wherever they are changed, and saving changes only those shown", async () => {
  const found = await admin.open("do=setup&setup_filter=Time+Zone");
  expect(Object.keys(found.form("Save Setup").fields)).not.toContain("wikiname");
  await admin.press(found, "Save Setup", { timezone: "Europe/Paris" });
  expect(file()).toContain("Europe/Paris");
  expect(wiki.running.site.isEnabled("comments")).toBe(true);
  expect((await admin.open("do=setup&setup_filter=libdirs")).content).toMatch(
    /Edit wiki\.setup.*libdirs Folders/,
  );
});

test("in a browser, the name, logo, colour and language are set, and a bright colour stays readable", async () => {
  const page = await browser.open(wiki.cgi("do=setup"));
  const submit = (name) =>
    Promise.all([page.waitForEvent("load"), page.getByRole("button", { name, exact: true }).click()]);
  await page.getByLabel("Name", { exact: true }).fill("admin");
  await page.getByLabel("Password", { exact: true }).fill(PASSWORD);
  await submit("Sign in");
  await page.getByLabel("The wiki's name", { exact: true }).fill("Tea club");
  await page
    .getByLabel("Logo", { exact: true })
    .setInputFiles({ name: "my logo.jpg", mimeType: "image/jpeg", buffer: await createPicture() });
  await page.getByLabel("Colour", { exact: true }).fill("#00ff00");
  await submit("Save");
  await expectPresentable(page);
  await page.getByLabel("Language", { exact: true }).selectOption({ label: "Deutsch" });
  await submit("Save");
  await page.goto(wiki.url);
  expect(await page.locator(".sitename").innerText()).toBe("Tea club");
  expect(await page.locator(".sitename img").evaluate((image) => image.naturalWidth)).toBe(64);
  expect(await page.locator("html").getAttribute("lang")).toBe("de");
  expect((await admin.go("ikiwiki/branding.css")).html).toContain("#00ff00");

  const actor = { user: "alice", isAdmin: false, ip: undefined, via: "web" };
  const edits = [{ kind: "remove", path: "wiki-logo.png" }];
  await expect(wiki.running.submit({ actor, message: "", base: undefined, edits })).rejects.toThrow(/logo/);
  await save({ remove_logo: "1", stock_color: "1" });
  expect((await wiki.read("index")).html).not.toMatch(/wiki-logo|branding\.css/);
});
