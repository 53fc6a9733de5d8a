import path from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { PROPOSAL_LIMITS } from "../../../src/plugins/moderation/proposals/settings.ts";
import { expectPresentable, PHONE, useBrowser } from "../../support/browser.ts";
import { hookwiki } from "../../support/command.ts";
import { scratchFolder } from "../../support/git.ts";
import { PASSWORD, TestWiki, useWiki } from "../../support/wiki.ts";

const DAY = 24 * 60 * 60 * 1000;
const browser = useBrowser();
const wiki = useWiki({
  users: ["admin", "alice", "bob", "carol"],
  files: {
    "index.mdwn": "Hi",
    "locked.mdwn": "Locked\n",
    "vote.mdwn": '[[!poll 0 "tea" 0 "coffee"]]\n',
    "policy/discussed.mdwn": "Discussed\n",
    "policy/discussed/comment_1_0123456789abcdef0123456789abcdef._comment":
      '[[!comment format=mdwn content="Yes"]]\n',
    "policy/leave.mdwn": "# Leave\n\nTwenty days.\n",
  },
  settings: {
    add_plugins: ["proposals", "poll", "comments", "remove"],
    review_pages: "policy/*",
    reviewers: "user(bob)",
    locked_pages: "locked",
    suggest_edits: true,
  },
});
const [admin, alice, bob, carol] = ["admin", "alice", "bob", "carol"].map((name) => wiki.visitor(name));
const idOf = (shown) => shown.url.searchParams.get("id");
const open = (who, shown) => who.open({ do: "proposal", id: idOf(shown) });
const decide = async (who, shown, button, values = {}) => who.press(await open(who, shown), button, values);

describe("rights", () => {
  test("a vote in a draft does not unlock the other pages of that draft", async () => {
    await alice.signIn();
    const draft = await alice.post({ do: "poll", page: "vote", num: 1, choice: "tea", propose: "draft" });
    const form = await alice.open("do=edit&page=locked&propose=draft");
    const both = await alice.press(form, "Save Page", { editcontent: "Mine", topic: idOf(draft) });
    expect(both.content).toMatch(/tea.*Mine/s);
    expect((await alice.post({ ...both.fields, _submit: "Publish" })).status).toBe(403);
    await alice.press(both, "Send for review");
    expect([(await open(carol, draft)).status, wiki.stored("locked.mdwn")]).toEqual([404, "Locked"]);
  });

  test("a reviewer can approve the removal of a page that has comments", async () => {
    const proposal = await alice.press(await alice.open("do=remove&page=policy/discussed"), "Remove");
    await decide(bob, proposal, "Approve");
    expect(wiki.git("ls-tree", "-r", "--name-only", "main")).not.toContain("discussed");
  });
});

describe("no text is lost", () => {
  test("a revision with no description keeps the earlier one", async () => {
    await alice.edit("policy/described", "one", "Subject\n\nA long reason.");
    expect((await alice.edit("policy/described", "two")).content).toContain("A long reason.");
  });

  test("a failed approval is not mistaken for another that has the same description", async () => {
    const first = await alice.edit("policy/first", "one", "Fix a typo");
    const second = await alice.edit("policy/second", "two", "Fix a typo");
    await decide(bob, first, "Approve");
    const sql = "UPDATE proposals SET state = 'approving', reviewer = 'bob', updated = 1 WHERE id = ?";
    wiki.running.store.main.run(sql, Number(idOf(second)));
    await wiki.set({ wikiname: "Reloaded" });
    await decide(bob, second, "Approve");
    expect(wiki.stored("policy/second.mdwn")).toBe("two");
  });

  test("an editor that was left open does not silently replace what another device saved", async () => {
    await alice.edit("policy/devices", "first");
    const stale = await alice.open("do=edit&page=policy/devices");
    const proposal = await wiki.visitor("alice").edit("policy/devices", "from the phone");
    const previewed = await alice.press(stale, "Preview", { editcontent: "from the desk" });
    const refused = await alice.press(previewed, "Save Page");
    expect([refused.status, refused.fields.editcontent]).toEqual([409, "from the desk"]);
    expect((await open(alice, proposal)).content).toContain("from the phone");
    expect((await alice.press(refused, "Save Page")).content).toMatch(/Waiting for review.*from the desk/s);
  });

  test("an old view of a draft cannot delete its newer text", async () => {
    const save = async (editcontent) =>
      alice.press(await alice.open("do=edit&page=notes"), "Save Page", { editcontent, propose: "draft" });
    const old = await save("one");
    await save("newer");
    expect((await alice.press(old, "Delete")).content).toMatch(/revised since.*newer/s);
  });

  test("a proposal and its thread survive git gc, a backup and a restore", async () => {
    const proposal = await alice.edit("policy/kept", "Kept text");
    await decide(bob, proposal, "Comment", { text: "Looks right." });
    wiki.git("gc", "-q", "--prune=now");
    const [backup, restored] = [path.join(scratchFolder(), "backup"), new TestWiki()];
    await hookwiki("backup", wiki.paths.root, backup);
    await hookwiki("restore", backup, restored.paths.root);
    await restored.start();
    onTestFinished(() => restored.stop());
    expect((await decide(restored.visitor("bob"), proposal, "Approve")).content).toContain("Looks right.");
    expect(restored.stored("policy/kept.mdwn")).toBe("Kept text");
  });
});

describe("limits", () => {
  test.each([
    ["perAuthor", 0, "Finish some first"],
    ["unfinished", 0, "Try again later"],
    ["files", 0, "A proposal is limited"],
    ["size", 5, "A proposal is limited"],
    ["sizePerAuthor", 5, "Delete some first"],
    ["totalSize", 5, "Try again later"],
    ["messageLength", 5, "description of the change"],
  ])("past the limit %s, the author gets the reason and their text", async (limit, value, reason) => {
    const spy = vi.spyOn(PROPOSAL_LIMITS, limit, "get").mockReturnValue(value);
    onTestFinished(() => spy.mockRestore());
    const refused = await carol.edit("policy/limited", "My long text", "My reason");
    expect([refused.status, refused.alert, refused.fields.editcontent]).toEqual([
      413,
      expect.stringContaining(reason),
      "My long text",
    ]);
  });

  test("a closed proposal expires after 30 days, and an unfinished one never does", async () => {
    const [closed, waiting] = [
      await carol.edit("policy/closed", "x"),
      await carol.edit("policy/waiting", "x"),
    ];
    await decide(carol, closed, "Withdraw");
    const listAfter = async (days) => {
      wiki.running.store.main.run(
        "UPDATE proposals SET updated = ? WHERE user = 'carol'",
        Date.now() - days * DAY,
      );
      await carol.open("do=proposals");
      return [(await open(carol, closed)).status, (await open(carol, waiting)).status];
    };
    expect([await listAfter(29), await listAfter(31)]).toEqual([
      [200, 200],
      [404, 200],
    ]);
  });
});

test("a reviewer is warned of a conflict, and not of a change that merges", async () => {
  await admin.edit("policy/busy", "one\n\ntwo\n\nthree\n");
  const proposal = await alice.edit("policy/busy", (text) => text.replace("one", "mine"));
  await admin.edit("policy/busy", (text) => text.replace("three", "elsewhere"));
  expect((await open(bob, proposal)).content).not.toContain("must revise");
  await admin.edit("policy/busy", (text) => text.replace("one", "theirs"));
  expect((await open(bob, proposal)).content).toContain("must revise");
});

test("a reviewer asks for changes and then approves, on a phone", async () => {
  await alice.edit("policy/leave", (text) => text.replace("Twenty", `Thirty ${"long".repeat(40)}`));
  const page = await browser.open(wiki.cgi("do=proposals"), { width: PHONE.width });
  await page.fill("[name=name]", "bob");
  await page.fill("[name=password]", PASSWORD);
  await page.press("[name=password]", "Enter");
  const link = page.getByRole("link", { name: "policy/leave" });
  await link.waitFor();
  await expectPresentable(page);
  await link.click();
  await page.getByLabel("Comment").fill("Shorter, please.");
  await page.getByRole("button", { name: "Request changes" }).click();
  await page.getByText("bob asked for changes").waitFor();
  await expectPresentable(page);
  await alice.edit("policy/leave", "Thirty days.\n");
  await page.reload();
  await page.getByRole("button", { name: "Approve" }).click();
  await page.getByText("This change is published.").waitFor();
  expect(wiki.stored("policy/leave.mdwn")).toBe("Thirty days.");
});
