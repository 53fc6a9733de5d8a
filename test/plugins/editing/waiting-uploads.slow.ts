import { afterEach, beforeAll, expect, test, vi } from "vitest";
import { EDITING_PLUGINS, PNG } from "../../support/editing.ts";
import { encodeForm, PASSWORD, useWiki } from "../../support/wiki.ts";

const PAGES = ["tea", "cancel", "clash", "taken", "guest", "policy", "old", "quota", "moved", "released"];
const wiki = useWiki({
  files: Object.fromEntries(PAGES.map((name) => [`${name}.mdwn`, "Text.\n"])),
  settings: {
    add_plugins: [...EDITING_PLUGINS, "proposals", "anonok"],
    anonok_pagespec: "guest or guest/*",
    review_pages: "policy",
  },
});
const [alice, bob, admin] = ["alice", "bob", "admin"].map((name) => wiki.visitor(name));
beforeAll(() => Promise.all([alice, bob, admin].map((person) => person.signIn())));
afterEach(() => vi.useRealTimers());

const DAY = 24 * 60 * 60 * 1000;
const picture = (name = "a.png", extra = "") => new File([PNG, extra], name);
const lastFiles = () => wiki.git("show", "--name-only", "--format=", "main").split("\n");
const previewed = (shown) => shown.all(({ attribs }) => attribs.class === "img")[0]?.attribs.src;
const attach = async (person, page, attachment = picture()) =>
  person.press(await person.open({ do: "edit", page }), "Upload Attachment", { attachment });

/** What the editor's script sends for a pasted file. */
async function paste(person, form, attachment) {
  const { sid, page, upload_batch } = form.form("Save Page").fields;
  const body = encodeForm({ do: "attachments", sid, page, upload_batch, keep: "1", attachment });
  return JSON.parse((await person.go(wiki.cgi(""), { body, headers: { accept: "application/json" } })).html);
}

test("an upload waits, is shown only to its author, and is committed with the text", async () => {
  const before = wiki.head();
  const preview = await alice.press(await attach(alice, "tea"), "Preview");
  expect(wiki.head()).toBe(before);
  expect((await alice.go(previewed(preview))).headers.get("content-type")).toBe("image/png");
  for (const other of [admin, wiki.visitor()]) expect((await other.go(previewed(preview))).status).toBe(404);
  const { upload_batch } = preview.fields;
  expect((await bob.open({ do: "edit", page: "tea", upload_batch })).text).not.toContain("a.png");

  const markdown = await alice.press(preview, "Preview", { editcontent: "![cup](a.png)" });
  expect(markdown.all(({ attribs }) => attribs.alt === "cup")[0].attribs.src).toBe(previewed(preview));
  await alice.press(preview, "Save Page");
  expect([wiki.git("rev-parse", "main^"), lastFiles()]).toEqual([before, ["tea.mdwn", "tea/a.png"]]);
  expect((await alice.go(previewed(preview))).status).toBe(404);
});

test("nothing is committed of a cancelled edit, a removed file, or a pasted file that the text does not show", async () => {
  const before = wiki.head();
  await alice.press(await attach(alice, "cancel"), "Cancel");
  expect(wiki.head()).toBe(before);
  const form = await attach(alice, "cancel", picture("b.png"));
  const remove_upload = form.all(({ attribs }) => attribs.name === "remove_upload")[0].attribs.value;
  await alice.press(form, "Save Page", { _submit: undefined, remove_upload });
  await paste(alice, form, picture("secret.png"));
  const { links } = await paste(alice, form, picture("Größe 1.png"));
  await alice.press(form, "Save Page", { editcontent: links[0] });
  expect(wiki.git("ls-tree", "-z", "--name-only", "main", "cancel/")).toBe("cancel/Größe_1.png\0");
});

test("a file that is sent with Save survives a conflict, and two people's pasted pictures both stay", async () => {
  const [mine, theirs] = [await alice.open("do=edit&page=clash"), await bob.open("do=edit&page=clash")];
  const [my, their] = [await paste(alice, mine, picture()), await paste(bob, theirs, picture("a.png", "x"))];
  await bob.press(theirs, "Save Page", { editcontent: their.links[0] });
  const conflict = await alice.press(mine, "Save Page", {
    editcontent: "mine",
    attachment: picture("b.png"),
  });
  expect(conflict.status).toBe(409);
  await alice.press(conflict, "Save Page", { editcontent: `${my.links[0]} ${their.links[0]}` });
  expect(lastFiles()).toEqual(["clash.mdwn", "clash/a.png", "clash/b.png"]);
  expect(wiki.stored("clash.mdwn")).toBe("[[!img a.png]] [[!img a-2.png]]");
});

test("a file that was pushed meanwhile is not overwritten, and the text comes back", async () => {
  const form = await attach(alice, "taken");
  const before = await wiki.commit({ "taken/a.png": "theirs" });
  const told = await alice.press(form, "Save Page", { editcontent: "mine" });
  expect(told.alert).toContain("a file called a.png");
  expect([told.fields.editcontent, told.fields.rcsinfo, wiki.head()]).toEqual([
    "mine",
    form.fields.rcsinfo,
    before,
  ]);
});

test("a visitor's upload is private to their session, and survives a sign-in", async () => {
  const guest = wiki.visitor();
  const form = await guest.press(await attach(guest, "guest"), "Preview");
  expect((await guest.go(previewed(form))).status).toBe(200);
  expect((await wiki.visitor().go(previewed(form))).status).toBe(404);
  await wiki.set({ anonok_pagespec: "nothing" });
  const asked = await guest.press(form, "Save Page");
  await guest.press(await guest.press(asked, "Login", { name: "bob", password: PASSWORD }), "Save Page");
  expect(lastFiles()).toEqual(["guest.mdwn", "guest/a.png"]);
});

test("text and upload are one proposal, whose preview shows the picture", async () => {
  const form = await attach(alice, "policy");
  const proposal = await alice.press(form, "Save Page");
  expect((await alice.press(form, "Save Page")).url.href).toBe(proposal.url.href);
  const revised = await alice.press(await alice.open("do=edit&page=policy"), "Preview");
  expect((await alice.go(previewed(revised))).status).toBe(200);
  const review = await admin.go(proposal.url);
  expect((await admin.go(previewed(review))).headers.get("content-type")).toBe("image/png");
  await admin.press(review, "Approve");
  expect(lastFiles()).toEqual(["policy.mdwn", "policy/a.png"]);
});

test("an upload follows a page that was renamed meanwhile", async () => {
  const form = await attach(alice, "moved");
  await bob.press(await bob.open("do=rename&page=moved"), "Rename", { new_name: "elsewhere" });
  await alice.press(await alice.press(form, "Save Page"), "Save Page");
  expect(lastFiles()).toEqual(["elsewhere.mdwn", "elsewhere/a.png"]);
});

test("a request with no batch commits at once, as released", async () => {
  await alice.post({ do: "edit", page: "released", _submit: "Upload Attachment", attachment: picture() });
  expect(lastFiles()).toEqual(["released/a.png"]);
});

test("the quota refuses more files and keeps the text, until older uploads can make room", async () => {
  const form = await attach(
    admin,
    "quota",
    Array.from({ length: 100 }, (_, index) => picture(`p${index}.png`)),
  );
  const more = {
    attachment: new File(["%PDF-1.4\n", "abcdefg".repeat(350_000)], "more.pdf"),
    editcontent: "mine",
  };
  const told = await admin.press(await admin.open("do=edit&page=old"), "Save Page", more);
  expect([told.alert, told.fields.editcontent]).toEqual([expect.stringContaining("100 files"), "mine"]);

  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 2 * DAY });
  await admin.signIn();
  await admin.press(await admin.open("do=edit&page=old"), "Save Page", more);
  expect((await admin.go("old/more.pdf")).html === (await more.attachment.text())).toBe(true);
  const { upload_batch } = form.fields;
  expect((await admin.open({ do: "edit", page: "quota", upload_batch })).text).not.toContain("p0.png");
});

test("an upload expires after 30 days", async () => {
  const { upload_batch } = (await attach(bob, "quota")).fields;
  const start = Date.now();
  const isListedAfter = async (days) => {
    vi.useFakeTimers({ toFake: ["Date"], now: start + days * DAY });
    return (await bob.open({ do: "edit", page: "quota", upload_batch })).text.includes("a.png");
  };
  expect([await isListedAfter(29), await isListedAfter(31)]).toEqual([true, false]);
});
