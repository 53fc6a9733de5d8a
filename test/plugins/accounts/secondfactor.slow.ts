import { TOTP } from "otpauth";
import { afterEach, beforeAll, expect, test, vi } from "vitest";
import { hookwiki } from "../../support/command.ts";
import { useMailServer } from "../../support/mail.ts";
import { useProvider } from "../../support/provider.ts";
import { PASSWORD, useWiki } from "../../support/wiki.ts";

const mail = useMailServer();
const provider = useProvider();
const wiki = useWiki({ users: ["admin"], settings: () => ({ ...mail.settings, add_plugins: ["userlist"] }) });
beforeAll(async () => {
  wiki.origins.push(provider.issuer);
  await wiki.set({ oidc_providers: [{ name: "Example", ...(await provider.admit(wiki.cgi(""))) }] });
});
afterEach(() => vi.useRealTimers());

const passTime = (seconds) => vi.setSystemTime(Date.now() + seconds * 1000);
const isSignedIn = async (visitor) => (await visitor.go(wiki.cgi("do=prefs"))).fields.do === "prefs";
const askGit = (name, password) =>
  wiki.visitor().go("wiki.git/info/refs?service=git-receive-pack", {
    headers: { authorization: `Basic ${btoa(`${name}:${password}`)}` },
  });

const findLink = ({ content }) => /http\S+ticket=[\w-]+/.exec(content)[0];
const NEW_PASSWORD = { new_password: "a better one", confirm_password: "a better one" };

async function createToken(owner) {
  const { content } = await owner.press(await owner.open("do=prefs"), "Create token", {
    token_name: "laptop",
  });
  return /hwt_[\w-]{32}/.exec(content)[0];
}

async function addApp(owner, page) {
  const shown = await owner.press(page, "Add App");
  const app = new TOTP({ secret: /(\b[A-Z2-7]{4} ?){8}/.exec(shown.content)[0].replaceAll(" ", "") });
  expect((await owner.press(shown, "Confirm App", { code: "12345" })).status).toBe(400);
  const done = await owner.press(shown, "Confirm App", { code: app.generate() });
  const nextCode = () => app.generate({ timestamp: Date.now() + 30_000 });
  return { owner, app, nextCode, done, codes: done.content.match(/\w{4}(-\w{4}){3}/g) };
}

async function enrol(name) {
  const email = `${name}@example.org`;
  const identity = { issuer: "emailauth", subject: email };
  await wiki.running.accounts.create({ name, email, identity, password: PASSWORD, isSelfRegistered: false });
  const elsewhere = await wiki.visitor(name).signIn();
  const owner = wiki.visitor(name);
  return { elsewhere, ...(await addApp(owner, await owner.open("do=secondfactors"))) };
}

async function signInWith(name, code) {
  const visitor = wiki.visitor(name);
  return visitor.press(await visitor.open("do=edit&page=index"), "Verify", { code });
}

test("a password then needs a code, which works once, and the visitor returns to the edit", async () => {
  const { owner, elsewhere, app, nextCode } = await enrol("alice");
  expect([await isSignedIn(owner), await isSignedIn(elsewhere)]).toEqual([true, false]);
  expect(await isSignedIn(await wiki.visitor("alice").signIn())).toBe(false);
  const code = nextCode();
  expect((await signInWith("alice", app.generate({ timestamp: Date.now() + 120_000 }))).status).toBe(403);
  expect((await signInWith("alice", code.replace(/^.../, "$& "))).fields).toMatchObject({
    do: "edit",
    page: "index",
  });
  for (const used of [code, app.generate()])
    expect((await signInWith("alice", used)).alert).toMatch(/has been used/);
});

test("too many guesses stop even a right code, but not a recovery code, which works once", async () => {
  const { nextCode, codes } = await enrol("bob");
  const guesser = wiki.visitor("bob");
  const form = await guesser.open("do=prefs");
  for (let count = 0; count < 10; count++) await guesser.press(form, "Verify", { code: "000000" });
  expect((await signInWith("bob", nextCode())).status).toBe(429);
  expect(codes).toHaveLength(10);
  expect((await signInWith("bob", ` ${codes[0].toUpperCase()} `)).fields.do).toBe("edit");
  expect((await signInWith("bob", codes[0])).status).toBe(403);
});

test("a link by email, an invitation and a provider all lead to the second factor", async () => {
  const { owner, codes } = await enrol("carol");
  provider.current = { sub: "carol" };
  await owner.press(await owner.open("do=prefs"), "Connect Example");
  const admin = await wiki.visitor("admin").signIn();
  const byEmail = async (visitor, page) => {
    await visitor.press(page, "Email Link", { email: "carol@example.org" });
    return visitor.go((await mail.next()).link);
  };
  const ways = [
    async (visitor) => byEmail(visitor, await visitor.open("do=signin")),
    async (visitor) => {
      const invitation = findLink(await admin.press(await admin.open("do=invite"), "Invite"));
      return byEmail(visitor, await visitor.go(invitation));
    },
    async (visitor) => visitor.press(await visitor.open("do=signin"), "Login with Example"),
  ];
  for (const way of ways) {
    const visitor = wiki.visitor();
    const form = await way(visitor);
    expect([form.fields.do, await isSignedIn(visitor)]).toEqual(["secondfactor", false]);
    await visitor.press(form, "Verify", { code: codes.pop() });
    expect(await isSignedIn(visitor)).toBe(true);
  }
});

async function getMailedLink(name) {
  const visitor = wiki.visitor();
  await visitor.press(await visitor.open("do=reset"), "Reset Password", { name });
  return (await mail.next()).link;
}

async function getAdminLink(name, by = "admin") {
  const admin = wiki.visitor(by);
  const form = await admin.open(`do=account&user=${name}`);
  return findLink(await admin.press(form, "Reset Link", { current_password: PASSWORD }));
}

test.each([
  ["ida", getMailedLink],
  ["jon", getAdminLink],
])("a reset link changes nothing until the second factor is given (%s)", async (name, getLink) => {
  const { owner, nextCode } = await enrol(name);
  const token = await createToken(owner);
  const link = await getLink(name);
  const visitor = wiki.visitor();
  const setPassword = async () =>
    visitor.press(await visitor.go(link), "Continue", { ...NEW_PASSWORD, _submit: "Set Password" });
  expect((await setPassword()).alert).toMatch(/no such button/);
  await visitor.press(await visitor.go(link), "Continue");
  expect((await setPassword()).alert).toMatch(/no such button/);
  expect([await isSignedIn(owner), await isSignedIn(visitor)]).toEqual([true, false]);
  expect((await askGit(name, token)).status).toBe(200);

  const challenge = await visitor.press(await visitor.go(link), "Continue");
  const form = await visitor.press(challenge, "Verify", { code: nextCode() });
  await visitor.press(form, "Set Password", NEW_PASSWORD);
  expect([await isSignedIn(owner), await isSignedIn(visitor)]).toEqual([false, true]);
  expect(await wiki.running.accounts.withPassword(name, NEW_PASSWORD.new_password)).toBeDefined();
  expect((await visitor.go(link)).status).toBe(403);
});

test("tokens outlast the first factor, and end with the account's invitations of administrators", async () => {
  await wiki.running.accounts.create({ name: "kim", password: PASSWORD, isSelfRegistered: false });
  await wiki.running.setup.change({ adminuser: ["admin", "kim"] });
  const kim = wiki.visitor("kim");
  const token = await createToken(kim);
  const invite = async (values) => findLink(await kim.press(await kim.open("do=invite"), "Invite", values));
  const links = [await invite({}), await invite({ admin: "1", current_password: PASSWORD })];
  await addApp(kim, await kim.open("do=secondfactors"));
  expect((await askGit("kim", token)).status).toBe(200);
  wiki.running.accounts.revokeAccess("kim");
  expect((await askGit("kim", token)).status).toBe(401);
  const pages = await Promise.all(links.map((link) => wiki.visitor().go(link)));
  expect(pages.map(({ status }) => status)).toEqual([200, 403]);
});

test("a reset link lapses when whoever made it stops being an administrator", async () => {
  await wiki.running.accounts.create({ name: "lee", password: PASSWORD, isSelfRegistered: false });
  await wiki.running.setup.change({ adminuser: ["admin", "lee"] });
  const link = await getAdminLink("admin", "lee");
  expect((await wiki.visitor().go(link)).status).toBe(200);
  await wiki.running.setup.change({ adminuser: ["admin"] });
  for (const by of ["by=lee", "by=admin", "by="])
    expect((await wiki.visitor().go(link.replace("by=lee", by))).status).toBe(403);
});

test("changing the password does not make an old sign-in recent", async () => {
  const { owner } = await enrol("mia");
  passTime(11 * 60);
  await owner.press(await owner.open("do=prefs"), "Change Password", {
    current_password: PASSWORD,
    ...NEW_PASSWORD,
  });
  expect((await owner.open("do=secondfactors")).content).toMatch(
    /needs a sign-in within the last ten minutes/,
  );
});

test("a new password keeps its owner signed in, and ends a sign-in that is half done", async () => {
  const { owner, nextCode } = await enrol("dave");
  const other = wiki.visitor("dave");
  const form = await other.open("do=prefs");
  const values = { current_password: PASSWORD, ...NEW_PASSWORD };
  await owner.press(await owner.open("do=prefs"), "Change Password", values);
  expect(await isSignedIn(owner)).toBe(true);
  expect((await other.press(form, "Verify", { code: nextCode() })).alert).toMatch(/start again/);
});

test("git takes a token, and says why it refuses the password", async () => {
  const { owner, done } = await enrol("erin");
  expect(await askGit("erin", PASSWORD)).toMatchObject({
    status: 401,
    html: expect.stringMatching(/only a token/),
  });
  expect((await askGit("erin", await createToken(owner))).status).toBe(200);
  await owner.press(done, "Remove App");
  expect((await askGit("erin", PASSWORD)).status).toBe(200);
});

test("changing factors needs a recent sign-in", async () => {
  const { owner, done, app, codes } = await enrol("frank");
  passTime(11 * 60);
  for (const button of ["Remove App", "New Recovery Codes"]) {
    expect((await owner.press(done, button)).alert).toMatch(/sign in again/);
  }
  const form = await owner.press(await owner.open("do=signin&then.do=secondfactors"), "Verify", {
    code: app.generate(),
  });
  expect((await owner.press(form, "New Recovery Codes")).content).toMatch(/shown only now/);
  expect((await signInWith("frank", codes[0])).status).toBe(403);
});

test("an administrator and the command line can clear a lost factor", async () => {
  const [gina, hugo] = [await enrol("gina"), await enrol("hugo")];
  const admin = wiki.visitor("admin");
  const form = await admin.open("do=account&user=gina");
  expect((await admin.press(form, "Clear Second Factor")).status).toBe(403);
  await admin.press(form, "Clear Second Factor", { current_password: PASSWORD });
  expect((await hookwiki("user", "clear-factors", wiki.paths.root, "HUGO")).status).toBe(0);
  for (const { owner } of [gina, hugo]) {
    expect(await isSignedIn(owner)).toBe(false);
    expect(await isSignedIn(await owner.signIn())).toBe(true);
  }
});

test("an administrator who must have a factor can add one, and do nothing else before that", async () => {
  const admin = wiki.visitor("admin");
  const editor = await admin.open("do=edit&page=index");
  await wiki.set({ secondfactor_for_admins: true });
  expect((await askGit("admin", PASSWORD)).status).toBe(401);
  expect((await askGit("gina", PASSWORD)).status).toBe(200);
  const refused = await admin.press(editor, "Save Page", { editcontent: "Kept" });
  expect([refused.status, refused.fields.editcontent, wiki.stored("index.mdwn")]).toEqual([
    403,
    "Kept",
    "Welcome.",
  ]);
  const newSession = wiki.visitor("admin");
  const page = await newSession.open("do=userlist");
  expect(page.content).toMatch(/requires a second factor/);
  await addApp(newSession, page);
  expect((await newSession.open("do=userlist")).fields.do).toBe("userlist");
});
