import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { Tokens } from "../../../src/plugins/operations/githttp/tokens.ts";
import { hookwiki } from "../../support/command.ts";
import { useMailServer } from "../../support/mail.ts";
import { useProvider } from "../../support/provider.ts";
import { PASSWORD, useWiki } from "../../support/wiki.ts";

const mail = useMailServer();
const provider = useProvider();
const wiki = useWiki({
  files: { "index.mdwn": "Welcome.", "post.mdwn": "A post." },
  settings: () => ({
    ...mail.settings,
    add_plugins: ["userlist", "displaynames", "comments"],
    comments_pagespec: "post",
    newcomer_changes: 1,
  }),
});
const [admin, alice] = [wiki.visitor("admin"), wiki.visitor("alice")];
const confirmed = { current_password: PASSWORD };

beforeAll(async () => {
  wiki.origins.push(provider.issuer);
  await wiki.set({ oidc_providers: [{ name: "Example", ...(await provider.admit(wiki.cgi(""))) }] });
});

const getAccount = (name) => wiki.running.accounts.get(name);
const readLink = (shown) => /http\S+ticket=[\w-]{32}/.exec(shown.content)?.[0];
const send = async (who, query, button, values = {}) => who.press(await who.open(query), button, values);
const invite = async (values = {}) => readLink(await send(admin, "do=invite", "Invite", values));
const manage = (user, button, values = confirmed, who = admin) =>
  send(who, { do: "account", user }, button, values);

async function register(link, name) {
  const visitor = wiki.visitor(name);
  return {
    visitor,
    shown: await visitor.press(await visitor.go(link), "Register", { name, password: PASSWORD }),
  };
}

function skipAhead(minutes) {
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + minutes * 60_000 });
  onTestFinished(() => void vi.useRealTimers());
}

describe("an invitation", () => {
  test("is mailed, survives a refused name, works once, and lifts the newcomers' limit", async () => {
    const link = await invite({ email: "carol@example.org" });
    expect((await mail.next()).link).toBe(link);
    expect((await register(link, "alice")).shown.alert).toContain("is taken");
    const { visitor } = await register(link, "carol");
    for (const text of ["one", "two"]) expect((await visitor.edit("index", text)).content).toBe(text);
    expect(getAccount("carol")).toMatchObject({ email: "carol@example.org", isAdmin: false });
    expect((await wiki.visitor().go(link)).status).toBe(403);
  });

  test("lets in only one of two people who use it at once", async () => {
    const link = await invite();
    await Promise.allSettled([register(link, "first"), register(link, "second")]);
    expect(["first", "second"].filter(getAccount)).toHaveLength(1);
  });

  test("can be revoked, and expires", async () => {
    const [old, revoked] = [await invite(), await invite()];
    const form = await admin.open("do=invite");
    await admin.press(form, form.buttons[1]);
    const open = async (link) => (await wiki.visitor().go(link)).status;
    expect([await open(old), await open(revoked)]).toEqual([200, 403]);
    skipAhead(7 * 24 * 60);
    expect(await open(old)).toBe(403);
  });

  test("lets someone join by email while registration is closed", async () => {
    const [link, visitor] = [await invite(), wiki.visitor()];
    await visitor.press(await visitor.go(link), "Email Link", { email: "erin@example.org" });
    expect((await visitor.go((await mail.next()).link)).url.href).toBe(wiki.url);
    expect(getAccount("erin").isInvited).toBe(true);
    expect((await wiki.visitor().go(link)).status).toBe(403);
  });

  test("from the command line makes an administrator, who with no password confirms by signing in", async () => {
    const { stdout } = await hookwiki("user", "invite", wiki.paths.root, "--admin");
    const olga = wiki.visitor();
    provider.current = { sub: "1", preferred_username: "olga" };
    await olga.press(await olga.press(await olga.go(stdout.trim()), "Login with Example"), "Accept");
    expect(readLink(await manage("bob", "Reset Link", {}, olga))).toBeDefined();
    const link = readLink(await send(olga, "do=invite", "Invite"));
    skipAhead(11);
    expect((await manage("bob", "Reset Link", {}, olga)).alert).toBe("To confirm this, sign in again first.");

    await manage("olga", "Unmake Administrator");
    expect((await wiki.visitor().go(link)).status).toBe(403);
  });
});

describe("an administrator", () => {
  test("must give their password to make another, and cannot leave the wiki without one", async () => {
    expect((await manage("bob", "Make Administrator", { current_password: "wrong" })).status).toBe(403);
    expect(await invite({ admin: "1" })).toBeUndefined();
    for (const button of ["Unmake Administrator", "Remove Account"])
      expect((await manage("admin", button)).alert).toContain("last administrator");
    await manage("bob", "Make Administrator");
    expect(getAccount("bob").isAdmin).toBe(true);
    expect(wiki.log).toContainEqual(
      expect.objectContaining({ event: "account.admin_granted", name: "bob", by: "admin" }),
    );
  });

  test("edits groups, which can take in a provider's groups", async () => {
    const add = (members) => send(admin, "do=groups", "Add Group", { group: "editors", members });
    expect((await add("alicia")).alert).toBe("There is no account “alicia”.");
    await add("ALICE, bob\nExample:wiki staff");
    const groupsAfterSignIn = async (groups) => {
      provider.current = { sub: "2", preferred_username: "pat", groups };
      await send(wiki.visitor(), "do=signin", "Login with Example");
      return getAccount("pat").groups;
    };
    expect([await groupsAfterSignIn(["/wiki staff"]), await groupsAfterSignIn(["editors"])]).toEqual([
      ["editors"],
      [],
    ]);
    expect(getAccount("alice").groups).toEqual(["editors"]);
  });

  test("removes an account, whose name stays reserved while a rule has it", async () => {
    await manage("bob", "Remove Account");
    const link = await invite();
    expect((await register(link, "Bob")).shown.alert).toContain("is taken");
    await send(admin, "do=groups", "Save editors", { members: "alice" });
    await register(link, "bob");
    expect(getAccount("bob")).toMatchObject({ isAdmin: false, groups: [] });
  });

  test("adds an account with a link that needs no mail, and ends its sign-ins and tokens", async () => {
    await wiki.set({ smtp_url: undefined });
    const link = readLink(await send(admin, "do=addaccount", "Add Account", { name: "dave", ...confirmed }));
    const dave = wiki.visitor();
    await dave.press(await dave.go(link), "Set Password", {
      new_password: PASSWORD,
      confirm_password: PASSWORD,
    });
    expect((await dave.open("do=prefs")).content).toContain("signed in as dave");
    const tokens = new Tokens(wiki.running, "dave");
    tokens.create("laptop");
    await manage("dave", "End Sessions", {});
    expect([(await dave.open("do=prefs")).fields.do, tokens.list()]).toEqual(["signin", []]);
  });
});

describe("a display name", () => {
  const rename = (display_name) => send(alice, "do=prefs", "Save Display Name", { display_name });

  test("appears beside the account's name in pages that were already published", async () => {
    await send(alice, "do=comment&page=post", "Post comment", { editcontent: "Hello." });
    await rename(" Alice  O'Néill ");
    for (const page of ["post", "recentchanges"])
      expect((await wiki.read(page)).text).toContain("alice (Alice O'Néill)");
    expect((await wiki.read("post")).html).toMatch(/<\/bdi>\)<\/span>\s+<a /);
    expect(wiki.git("log", "-1", "--format=%an <%ae>", "main")).toBe("alice <alice@web>");
    await rename("");
    expect((await wiki.read("post")).text).not.toContain("Néill");
  });

  test.each(["Ádmin", "a d m i n", "\u0430dmin", "x) admin (y", "<b>x</b>", "x\u202enimda"])(
    "cannot be %j",
    async (name) => {
      expect((await rename(name)).alert).toMatch(/too like|A display name can have/);
    },
  );
});
