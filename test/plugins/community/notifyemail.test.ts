import { beforeAll, expect, test, vi } from "vitest";
import { Subscriptions } from "../../../src/plugins/community/notifyemail/subscriptions.ts";
import { useMailServer } from "../../support/mail.ts";
import { useWiki } from "../../support/wiki.ts";

const mail = useMailServer();
const wiki = useWiki({
  files: { "index.mdwn": "Welcome.", "news/tea.mdwn": "Tea.", "odd (1).mdwn": "Odd." },
  settings: () => ({ ...mail.settings, add_plugins: ["notifyemail", "comments"], comments_pagespec: "*" }),
});
const people = {};
const watch = async (subscriptions) =>
  people.alice.press(await people.alice.open("do=prefs"), "Save Subscriptions", { subscriptions });
async function expectNoMail() {
  await wiki.running.publisher.drain();
  await wiki.running.pluginLifecycle.drain();
  await vi.waitUntil(() => wiki.running.outbox.length === 0, { timeout: 30_000 });
  expect(mail.inbox).toEqual([]);
}

beforeAll(async () => {
  for (const name of ["alice", "bob"]) people[name] = await wiki.visitor(name).signIn();
  wiki.running.accounts.setEmail("alice", "alice@example.org");
  await watch("news/*");
});

test("a subscriber is emailed about others' changes to the pages, with the author and the diff", async () => {
  await people.bob.edit("index", "Not watched.");
  await people.alice.edit("news/tea", "Her own.");
  await expectNoMail();
  await people.bob.edit("news/tea", "Green tea.");
  const email = await mail.next();
  expect([email.to, email.link]).toEqual([["alice@example.org"], `${wiki.url}news/tea/`]);
  expect(email.text).toMatch(/^tea was changed by bob\n[\s\S]*\n-Her own\.\n\+Green tea\.\n/);
});

test("of edits that are published together, a subscriber hears only of others'", async () => {
  const save = (user, path) =>
    wiki.running.save({
      actor: { user, isAdmin: false, via: "web", ip: "127.0.0.1" },
      base: wiki.running.revision,
      message: "edit",
      edits: [{ kind: "write", path, content: `By ${user}.` }],
    });
  await Promise.all([save("alice", "news/hers.mdwn"), save("bob", "news/his.mdwn")]);
  const { text } = await mail.next();
  expect(text).toContain("By bob.");
  expect(text).not.toContain("hers");
  await expectNoMail();
});

test("a push of several pages makes one email, which is sent again if the mail server is busy", async () => {
  mail.refusal = ["rcpt", "451 busy"];
  await wiki.commit({ "news/a.mdwn": "A", "news/b.mdwn": "B" });
  await vi.waitUntil(() => wiki.log.some(({ event }) => event === "mail.deferred"), { timeout: 30_000 });
  mail.refusal = undefined;
  expect((await mail.next()).text).toMatch(/a was created[\s\S]*b was created/);
  await expectNoMail();
});

test("a commenter can subscribe to later comments", async () => {
  const post = async (visitor, values) =>
    visitor.press(await visitor.open({ do: "comment", page: "odd (1)" }), "Post comment", values);
  await post(people.alice, { editcontent: "Why?", subscribe: "1" });
  await post(people.bob, { editcontent: '"Because."' });
  expect((await mail.next()).text).toMatch(/bob commented on odd \(1\)[\s\S]*#comment-[\s\S]*\n"Because."\n/);
});

test("an editor can subscribe to later changes", async () => {
  const form = await people.alice.open("do=create&page=fresh");
  expect(form.content).toContain("Tell me of later changes");
  await people.alice.press(form, "Save Page", { editcontent: "Mine.", subscribe: "1" });
  await people.bob.edit("fresh", "Ours.");
  expect((await mail.next()).text).toContain("fresh was changed");
});

test("a digest waits for a day, also over a restart, and then lists every change", async () => {
  const choose = async (delivery) =>
    people.alice.press(await people.alice.open("do=prefs"), "Save Subscriptions", { delivery });
  await choose("daily");
  await people.bob.edit("news/a", "Monday.");
  await people.bob.edit("news/b", "Tuesday.");
  await expectNoMail();
  await wiki.stop();
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 24 * 60 * 60 * 1000, shouldAdvanceTime: true });
  try {
    await wiki.start();
    const { text, headers } = await mail.next();
    expect(text).toMatch(/a was changed by bob[\s\S]*\+Monday[\s\S]*b was changed by bob[\s\S]*\+Tuesday/);
    expect(headers).toContain("List-Unsubscribe:");
    await expectNoMail();
  } finally {
    vi.useRealTimers();
  }
  await choose("immediate");
});

test("someone who is mentioned is emailed the comment, though they watch nothing", async () => {
  wiki.running.accounts.setEmail("admin", "admin@example.org");
  await people.bob.press(await people.bob.open("do=comment&page=index"), "Post comment", {
    editcontent: "Ask @admin.",
  });
  const { to, text } = await mail.next();
  expect(to).toEqual(["admin@example.org"]);
  expect(text).toMatch(/^bob mentioned you[\s\S]*Ask @admin\./);
  const token = /token=(\S+)/.exec(text)[1];
  expect((await wiki.visitor().open({ do: "unsubscribe", token })).buttons).toContain("Unsubscribe");
});

test("an invalid PageSpec is refused and stays in the form", async () => {
  const shown = await watch("news/* and (");
  expect([shown.status, shown.fields.subscriptions]).toEqual([400, "news/* and ("]);
});

test("an unconfirmed address gets only its confirmation link", async () => {
  await people.alice.press(await people.alice.open("do=prefs"), "Save Preferences", {
    email: "x@example.org",
  });
  expect((await mail.next()).link).toContain("do=confirmemail");
  await people.bob.edit("news/tea", "White tea.");
  expect((await mail.next()).to).toEqual(["alice@example.org"]);
  await expectNoMail();
});

test("a banned account gets nothing", async () => {
  await wiki.set({ banned_users: ["alice"] });
  await people.bob.edit("news/tea", "Not for her.");
  await expectNoMail();
  await wiki.set({ banned_users: undefined });
});

test("a private wiki mails no text, and its unsubscribe link needs no sign-in", async () => {
  await wiki.set({ private: true });
  await people.bob.edit("news/tea", "Top secret.");
  const { text, headers } = await mail.next();
  expect(text).not.toContain("secret");
  expect(headers).not.toContain("List-Unsubscribe-Post");
  const stranger = wiki.visitor();
  const link = /List-Unsubscribe:\s+<(.*)>/.exec(headers)[1];
  await stranger.go(link);
  expect((await stranger.press(await stranger.go(link), "Unsubscribe")).text).toContain("no more emails");
  await people.bob.edit("news/tea", "Unheard.");
  await expectNoMail();
});

test("over https, a mail program unsubscribes with one POST in either encoding, on a private wiki too", async () => {
  await wiki.set({ private: true, url: "https://wiki.example.org/" });
  const subscriptions = new Subscriptions(wiki.running);
  const multipart = new FormData();
  multipart.set("List-Unsubscribe", "One-Click");
  for (const [index, body] of [multipart, new URLSearchParams("List-Unsubscribe=One-Click")].entries()) {
    subscriptions.set("alice", "news/*", "immediate");
    await wiki.commit({ "news/tea.mdwn": `Tea ${index}.` });
    const { headers } = await mail.next();
    expect(headers).toMatch(/^List-Unsubscribe-Post: List-Unsubscribe=One-Click$/m);
    const url = wiki.url + /^List-Unsubscribe:\s+<https:\/\/wiki.example.org\/(.*)>/m.exec(headers)[1];
    const send = async (options) => (await fetch(url, { redirect: "manual", ...options })).status;
    expect([await send(), await send({ method: "POST", body: "junk" })]).toEqual([200, 400]);
    expect(subscriptions.get("alice").delivery).toBe("immediate");
    expect([await send({ method: "POST", body }), await send({ method: "POST", body })]).toEqual([200, 200]);
    expect(subscriptions.get("alice")).toMatchObject({ delivery: "never", pagespec: "news/*" });
  }
});
