import { Webhook } from "standardwebhooks";
import { expect, test } from "vitest";
import { comment } from "../../../src/plugins/moderation/proposals/decide.ts";
import { ProposalStore } from "../../../src/plugins/moderation/proposals/store.ts";
import { WEBHOOKS } from "../../../src/plugins/operations/webhooks/settings.ts";
import { readValue } from "../../../src/setup/values.ts";
import { useWiki } from "../../support/wiki.ts";
import { SECRET, useReceiver } from "./webhook-receiver.ts";

const receiver = useReceiver();
const wiki = useWiki({
  files: { "index.mdwn": "Hi", "tea.mdwn": "Tea\n", "rules.mdwn": "Rules\n", "news/a.mdwn": "A\n" },
  settings: () => ({
    wikiname: "Pot",
    add_plugins: ["comments", "proposals"],
    comments_pagespec: "tea",
    review_pages: "rules",
    reviewers: "user(bob)",
    webhooks: [
      { url: receiver.url("/all").replace("//", "//me:p%40ss@"), secret: SECRET },
      { url: receiver.url("/chat"), format: "slack", events: "change", pages: "news/*" },
    ],
  }),
});
const [alice, bob] = [wiki.visitor("alice"), wiki.visitor("bob")];
const takeEvents = async (count) => (await receiver.take("/all", count)).map(({ json }) => json);

test("a save is posted with a signature that the standard's library accepts", async () => {
  const previous = wiki.head();
  await alice.edit("tea", "Sencha\n", "Grüner Tee 🍵");
  const [{ body, headers }] = await receiver.take("/all");
  expect(new Webhook(SECRET).verify(body, headers)).toEqual({
    type: "change.published",
    timestamp: expect.stringMatching(/^\d{4}-.*Z$/),
    data: {
      revision: wiki.head(),
      previous,
      author: "alice",
      user: "alice",
      message: "Grüner Tee 🍵",
      url: wiki.cgi({ do: "diff", rev: wiki.head() }),
      files: [{ change: "modified", path: "tea.mdwn", oldPath: null, page: "tea", url: `${wiki.url}tea/` }],
      fileCount: 1,
    },
  });
  expect(headers.authorization).toBe(`Basic ${btoa("me:p@ss")}`);
});

test("a comment is an event of its own", async () => {
  await bob.press(await bob.open("do=comment&page=tea"), "Post comment", { editcontent: "Nice" });
  expect(await takeEvents(1)).toMatchObject([
    {
      type: "comment.published",
      data: { page: "tea", author: "bob", url: expect.stringContaining("tea/#comment-") },
    },
  ]);
});

test("a proposal's steps are told without its text, and a draft is not told at all", async () => {
  const edits = [{ kind: "write", path: "rules.mdwn", content: "hidden draft" }];
  const actor = { user: "bob", isAdmin: false, via: "web", proposal: { isDraft: true } };
  const { proposal: draft } = await wiki.running
    .save({ actor, message: "hidden", edits })
    .catch((error) => error);
  await comment({
    wiki: wiki.running,
    actor,
    proposal: new ProposalStore(wiki.running).get(draft.id),
    text: "hidden",
  });

  const shown = await alice.edit("rules", "hidden text\n", "hidden reason");
  await bob.press(await bob.open(shown.url.search.slice(1)), "Reject");
  const events = await takeEvents(2);
  const data = { id: draft.id + 1, url: shown.url.href, files: [{ path: "rules.mdwn", page: "rules" }] };
  expect(events).toMatchObject([
    { type: "proposal.opened", data: { ...data, user: "alice" } },
    { type: "proposal.rejected", data: { ...data, user: "bob" } },
  ]);
  expect(JSON.stringify(events)).not.toContain("hidden");
});

test("a chat room gets one line about its pages, in which users' text mentions and links nothing", async () => {
  const message = "<!channel> <https://a.example|x> @here [y](z) & www.b.example\n\nsecond line";
  await wiki.commit({ "news/a.mdwn": "B\n", "tea.mdwn": "C\n" }, { message });
  const calls = await receiver.take("/chat");
  const { text, mrkdwn } = calls[0].json;
  const url = wiki.cgi({ do: "diff", rev: wiki.head() }).replace("&", "&amp;");
  expect([calls.length, mrkdwn]).toEqual([1, false]);
  expect(text.replaceAll("\u200b", "").replace(/] .*? changed/, "] NAME changed")).toBe(
    `[Pot] NAME changed news/a: &lt;!channel&gt; &lt;https://a.example|x&gt; @here [y](z) &amp; www.b.example ${url}`,
  );
  expect(text.replace(url, "")).not.toMatch(/@here|:\/\/|\]\(|\.example/);
});

test("only administrators see the deliveries, and nobody sees a secret or an address", async () => {
  const admin = wiki.visitor("admin");
  const page = await admin.open("do=webhooks");
  expect(page.text).toMatch(/Webhook 1.*proposal\.rejected\s+delivered.*HTTP 204.*Webhook 2/s);
  expect((await alice.open("do=webhooks")).status).toBe(403);
  const shown = page.html + JSON.stringify(wiki.log);
  for (const secret of [SECRET.slice(6), receiver.url("").slice(7), "p%40ss"])
    expect(shown).not.toContain(secret);
});

const valid = { url: "https://hooks.invalid/t0ken", secret: SECRET };

test.each([
  [valid, "must be a list"],
  [[valid.url], "webhook 1: it must have a url"],
  [[valid, { ...valid, event: "change" }], "webhook 2: it must have a url, and no keys but"],
  [[{ ...valid, url: "ftp://hooks.invalid/t0ken" }], "its url must be"],
  [[{ url: valid.url }], "its secret must be"],
  [[{ ...valid, secret: "whsec_t0ken" }], "24 to 64 bytes"],
  [[{ ...valid, events: ["edits"] }], "change, comment, proposal"],
  [[{ ...valid, events: [] }], "change, comment, proposal"],
  [[{ ...valid, format: "xml" }], "json or slack"],
  [[{ ...valid, pages: "(a or" }], "webhook 1:"],
])("a faulty setting is refused without quoting it: %#", (value, reason) => {
  expect(() => readValue(WEBHOOKS, value)).toThrow(reason);
  expect(() => readValue(WEBHOOKS, value)).not.toThrow("t0ken");
});
