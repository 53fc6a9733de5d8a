import { describe, expect, test } from "vitest";
import { PNG } from "../../support/editing.ts";
import { Clone, tryGit } from "../../support/git.ts";
import { useMailServer } from "../../support/mail.ts";
import { plantedScripts } from "../../support/scripts.ts";
import { PASSWORD, useWiki } from "../../support/wiki.ts";

const LINES = Array.from({ length: 12 }, (_, index) => `line${index}\n\n`).join("");
const PAGES = "abcdefghijklmnop".split("").map((name) => [`policy/${name}.mdwn`, LINES]);

const mail = useMailServer();
const wiki = useWiki({
  users: ["admin", "alice", "bob", "carol", "dave"],
  files: {
    ...Object.fromEntries(PAGES),
    "index.mdwn": "Hi",
    "free.mdwn": LINES,
    "draft.mdwn": LINES,
    "locked.mdwn": LINES,
    "rules.mdwn": "![](logo.png) [[old]]\n",
    "logo.png": PNG,
    "old.mdwn": "Old\n",
  },
  settings: () => ({
    ...mail.settings,
    add_plugins: ["proposals", "rename", "remove", "attachment", "search"],
    review_pages: "policy/* or rules",
    reviewers: "user(bob)",
    locked_pages: "locked and !user(dave)",
    suggest_edits: true,
  }),
});
const [admin, alice, bob, carol, dave] = ["admin", "alice", "bob", "carol", "dave"].map((name) =>
  wiki.visitor(name),
);

const change = (from, to) => (text) => text.replace(`${from}\n`, `${to}\n`);
const idOf = (shown) => shown.url.searchParams.get("id");
const open = (who, shown) =>
  who.open({ do: "proposal", id: typeof shown === "string" ? shown : idOf(shown) });
const decide = async (who, shown, button, values = {}) => who.press(await open(who, shown), button, values);
const remote = (name) => `${wiki.url.replace("://", `://${name}:${encodeURIComponent(PASSWORD)}@`)}wiki.git`;
const countInMenu = async (who) => {
  const { account } = JSON.parse((await (await who.signIn()).open("do=menudata")).html);
  return Number(/Proposals\D*?(\d+)\s*</.exec(account)?.[1] ?? 0);
};

describe("in the browser", () => {
  test("a save waits for review, merges with later changes, and keeps its author", async () => {
    expect((await alice.open("do=edit&page=policy/a")).content).toContain("will be reviewed");
    const before = wiki.head();
    const proposal = await alice.edit("policy/a", change("line2", "proposed"), "More leave");
    expect(wiki.head()).toBe(before);
    expect(proposal.buttons).toEqual(expect.not.arrayContaining(["Approve"]));
    expect(await countInMenu(bob)).toBe(1);

    await admin.edit("policy/a", change("line9", "direct"));
    const form = await open(bob, proposal);
    await Promise.all([bob.press(form, "Approve"), bob.press(form, "Approve")]);
    await bob.press(form, "Approve");
    expect((await wiki.read("policy/a")).content).toMatch(/proposed.*direct/);
    expect(wiki.git("rev-list", "--count", `${before}..main`)).toBe("2");
    expect(wiki.git("log", "-1", "--format=%an|%s|%(trailers)")).toBe(
      "alice|More leave|Reviewed-by: bob <bob@web>",
    );
    expect([await countInMenu(bob), await countInMenu(alice)]).toEqual([0, 1]);
    await open(alice, proposal);
    expect(await countInMenu(alice)).toBe(0);
  });

  test("nobody approves their own proposal, and a stranger cannot tell that it exists", async () => {
    const proposal = await bob.edit("policy/b", () => "secret <script>alert(1)</script>");
    expect(plantedScripts((await open(admin, proposal)).html)).toEqual([]);
    const forged = { do: "proposal", id: idOf(proposal), version: 1, _submit: "Approve" };
    expect((await bob.post(forged)).status).toBe(403);
    await carol.signIn();
    const [hidden, absent] = [await carol.post(forged), await open(carol, "9999")];
    expect([hidden.status, hidden.alert]).toEqual([404, absent.alert]);
    expect((await carol.open("do=proposals")).content).toContain("Nothing is waiting");
    expect((await decide(bob, proposal, "Withdraw")).content).toContain("Withdrawn");
    expect((await admin.post(forged)).status).toBe(409);
    expect(wiki.stored("policy/b.mdwn")).toBe(LINES.trim());
  });

  test("an approval covers only the version that was shown", async () => {
    const proposal = await alice.edit("policy/c", change("line1", "harmless"));
    const form = await open(bob, proposal);
    const revised = await alice.edit("policy/c", change("harmless", "sneaky"));
    expect(idOf(revised)).toBe(idOf(proposal));
    const refused = await bob.press(form, "Approve");
    expect(refused.alert).toContain("revised since");
    expect(refused.content).toContain("sneaky");
    expect(wiki.stored("policy/c.mdwn")).toBe(LINES.trim());
    await bob.press(refused, "Reject");
  });

  test("a conflict goes back to the author, who settles it in the editor", async () => {
    const proposal = await alice.edit("policy/d", change("line1", "mine"));
    await admin.edit("policy/d", change("line1", "theirs"));
    expect((await decide(bob, proposal, "Approve")).alert).toContain("gone back to its author");
    const conflict = await alice.edit("policy/d", (text) => text);
    expect(conflict.fields.editcontent).toMatch(/mine[\s\S]*theirs/);
    const revised = await alice.press(conflict, "Save Page", {
      editcontent: LINES.replace("line1\n", "both\n"),
    });
    expect(idOf(revised)).toBe(idOf(proposal));
    await decide(bob, proposal, "Approve");
    expect(wiki.stored("policy/d.mdwn")).toContain("both");
  });

  test("the gate judges the author again on approval", async () => {
    const proposal = await alice.edit("policy/e", () => "late");
    await wiki.set({ locked_pages: "(locked and !user(dave)) or policy/e" });
    expect((await decide(admin, proposal, "Approve")).alert).toContain("locked");
    expect(wiki.stored("policy/e.mdwn")).toBe(LINES.trim());
  });

  test("a rename that rewrites a reviewed page waits as a whole, and so does removing its picture", async () => {
    const before = wiki.head();
    const renaming = await alice.press(await alice.open("do=rename&page=old"), "Rename", {
      new_name: "new",
      redirect: undefined,
    });
    const removal = await alice.press(await alice.open("do=remove&page=logo.png"), "Remove");
    expect(wiki.head()).toBe(before);
    await decide(bob, renaming, "Approve");
    await decide(bob, removal, "Approve");
    expect([wiki.stored("new.mdwn"), wiki.stored("logo.png")]).toEqual(["Old", undefined]);
    expect(wiki.stored("rules.mdwn")).toContain("new]]");
  });

  test("a proposed attachment is shown to its reviewer only, and is published byte for byte", async () => {
    const form = await alice.open("do=attachments&page=policy/f");
    const proposal = await alice.press(form, "Upload Attachment", { attachment: new File([PNG], "a.png") });
    const query = { do: "proposal", id: idOf(proposal), file: "policy/f/a.png" };
    expect([(await bob.open(query)).headers.get("content-type"), (await carol.open(query)).status]).toEqual([
      "image/png",
      404,
    ]);
    await decide(bob, proposal, "Approve");
    expect(Buffer.from(await (await fetch(`${wiki.url}policy/f/a.png`)).arrayBuffer())).toEqual(PNG);
  });

  test("a draft is its author's alone, follows them to another device, and can be published", async () => {
    const form = await carol.open("do=edit&page=draft");
    const draft = await carol.press(form, "Save Page", { editcontent: "half done", propose: "draft" });
    expect((await open(admin, draft)).status).toBe(404);
    const elsewhere = wiki.visitor("carol");
    const resumed = await elsewhere.open("do=edit&page=draft");
    expect(resumed.fields.editcontent).toBe("half done");
    expect(
      (await elsewhere.press(resumed, "Save Page", { editcontent: "done", propose: "publish" })).content,
    ).toBe("done");
    expect((await open(carol, draft)).status).toBe(404);
  });

  test("a draft of a reviewed page cannot be published without review", async () => {
    const form = await carol.open("do=edit&page=policy/g");
    const draft = await carol.press(form, "Save Page", { editcontent: "quietly", propose: "draft" });
    expect((await carol.press(draft, "Publish")).content).toContain("Waiting for review");
    expect(wiki.stored("policy/g.mdwn")).toBe(LINES.trim());
  });

  test("banning an account rejects its proposals", async () => {
    const proposal = await carol.edit("policy/h", () => "spam");
    wiki.running.accounts.setBanned("carol", true);
    wiki.running.accounts.setBanned("carol", false);
    expect((await open(bob, proposal)).content).toContain("Rejected");
    const second = await carol.edit("policy/h", () => "more spam");
    await wiki.set({ banned_users: ["carol"] });
    await wiki.set({ banned_users: [] });
    expect((await open(bob, second)).content).toContain("Rejected");
  });

  test("a locked page takes suggestions, which only someone who may edit it can approve", async () => {
    const offer = await alice.open("do=edit&page=locked");
    const link = offer.all("a").find(({ attribs }) => attribs.href?.includes("propose=1"));
    const proposal = await alice.press(await alice.go(link.attribs.href), "Save Page", {
      editcontent: "suggested",
    });
    expect((await open(bob, proposal)).status).toBe(404);
    await decide(dave, proposal, "Approve");
    expect(wiki.stored("locked.mdwn")).toBe("suggested");
    await wiki.set({ suggest_edits: false });
    expect(
      (await alice.post({ do: "edit", page: "locked", editcontent: "x", propose: "1", _submit: "Save Page" }))
        .status,
    ).toBe(403);
  });

  test("reviewers and authors are told by email, without the proposed text", async () => {
    for (const name of ["alice", "bob", "carol"]) wiki.running.accounts.setEmail(name, `${name}@example.org`);
    const proposal = await alice.edit("policy/i", () => "confidential");
    const first = await mail.next();
    expect([first.to, first.link, first.text.includes("confidential")]).toEqual([
      ["bob@example.org"],
      proposal.url.href,
      false,
    ]);
    await decide(bob, proposal, "Request changes", { text: "Say more." });
    expect(await mail.next()).toMatchObject({
      to: ["alice@example.org"],
      text: expect.stringContaining("Say more."),
    });
  });

  test.each([
    ["before", 0],
    ["after", 1],
  ])("a kill %s the commit of an approval publishes once", async (_, commits) => {
    const page = commits ? "policy/j" : "policy/k";
    const proposal = await alice.edit(page, () => "once", "Say it");
    if (commits) await decide(bob, proposal, "Approve");
    wiki.running.store.main.run(
      "UPDATE proposals SET state = 'approving', reviewer = 'bob', updated = 1 WHERE id = ?",
      Number(idOf(proposal)),
    );
    const head = wiki.head();
    await wiki.stop();
    await wiki.start();
    expect((await open(bob, proposal)).content).toContain(
      commits ? "This change is published" : "Waiting for review",
    );
    expect(wiki.head()).toBe(head);
  });
});

describe("with git", () => {
  const propose = async (clone, ...args) => {
    const { ok, output } = await clone.push(...args);
    expect(ok, output).toBe(true);
    return /do=proposal&id=(\d+)/.exec(output)[1];
  };

  test("a push to main is told to propose; the proposal is private, can be revised and fetched, and keeps its author", async () => {
    const clone = new Clone(wiki.paths.repo);
    clone.commit({ "policy/l.mdwn": "first" }, { author: "Alice A <alice@example.org>" });
    const { output } = await clone.push(remote("alice"));
    expect(output).toContain("This changes policy/l.mdwn, which is under review.");
    expect(output).toContain("git push origin HEAD:refs/for/main");
    const id = await propose(clone, remote("alice"), "HEAD:refs/for/main");
    await admin.edit("free", change("line1", "meanwhile"));
    clone.commit(
      { "policy/l.mdwn": "second", "new page.mdwn": "new" },
      { author: "Alice A <alice@example.org>" },
    );
    expect(await propose(clone, remote("alice"), "HEAD:refs/for/main")).toBe(id);

    for (const object of ["HEAD", "HEAD^{tree}", "HEAD:policy/l.mdwn"])
      expect((await tryGit(wiki.paths.repo, ["cat-file", "-e", clone.git("rev-parse", object)])).ok).toBe(
        false,
      );
    expect(wiki.git("for-each-ref", "--format=%(refname)")).toBe("refs/heads/main");

    const reviewer = new Clone(wiki.paths.repo);
    const fetch = (from) => tryGit(reviewer.folder, ["fetch", `${from}/proposals/${id}`]);
    expect([
      (await fetch(`${wiki.url}wiki.git`)).ok,
      (await fetch(remote("dave"))).ok,
      (await fetch(remote("bob"))).ok,
    ]).toEqual([false, false, true]);
    expect(reviewer.git("show", "FETCH_HEAD:new page.mdwn")).toBe("new");

    await decide(bob, id, "Approve");
    expect([wiki.stored("policy/l.mdwn"), wiki.git("log", "-1", "--format=%an <%ae>")]).toEqual([
      "second",
      "Alice A <alice@example.org>",
    ]);
    expect(wiki.stored("free.mdwn")).toContain("meanwhile");
  });

  test("topics keep proposals apart, also in a trusted push through the file system", async () => {
    const clone = new Clone(wiki.paths.repo);
    clone.commit({ "policy/m.mdwn": "one" });
    const first = await propose(clone, "origin", "HEAD:refs/for/main/one");
    clone.commit({ "policy/m.mdwn": "two" });
    expect(await propose(clone, "origin", "HEAD:refs/for/main%topic=two")).not.toBe(first);
    clone.commit({ "policy/m.mdwn": "three" });
    expect(await propose(clone, "origin", "-o", "topic=one", "HEAD:refs/for/main")).toBe(first);
  });

  test.each([
    ["code", { "evil.js": "x" }, {}, "HEAD:refs/for/main", "only an administrator"],
    [
      "another account's name",
      { "policy/n.mdwn": "x" },
      { author: "bob <bob@web>" },
      "HEAD:refs/for/main",
      "not your account",
    ],
    ["another branch", { "policy/n.mdwn": "x" }, {}, "HEAD:refs/for/master", "HEAD:refs/for/main"],
    ["no change", {}, {}, "HEAD:refs/for/main", "change nothing"],
  ])("a proposal with %s is refused", async (_, files, options, ref, reason) => {
    const clone = new Clone(wiki.paths.repo);
    clone.commit(files, options);
    expect(await clone.push(remote("alice"), ref)).toMatchObject({
      ok: false,
      output: expect.stringContaining(reason),
    });
  });
});
