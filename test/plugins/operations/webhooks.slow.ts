import { expect, test, vi } from "vitest";
import { hookwiki } from "../../support/command.ts";
import { Clone } from "../../support/git.ts";
import { useMailServer } from "../../support/mail.ts";
import { useWiki } from "../../support/wiki.ts";
import { SECRET, useReceiver } from "./webhook-receiver.ts";

const receiver = useReceiver();
const mail = useMailServer();
const wiki = useWiki({ settings: () => mail.settings });
const alice = wiki.visitor("alice");

const sendTo = (...paths) =>
  wiki.set({ webhooks: paths.map((path) => ({ url: receiver.url(path), secret: SECRET })) });
const countQueued = () => wiki.running.store.main.get("SELECT count(*) AS count FROM outbox").count;
const waitForEmptyQueues = () => vi.waitUntil(() => countQueued() === 0, { timeout: 30_000 });
const listMessages = (calls) => calls.map(({ json }) => json.data.message);

test("a receiver that never answers delays no other, no mail and no restart, and loses nothing", async () => {
  receiver.answers["/silent"] = () => {};
  await sendTo("/silent", "/quick");
  await alice.edit("a", "one", "first");
  const [unanswered] = await receiver.take("/silent");
  await alice.edit("a", "two", "second");
  wiki.running.mail.send({ to: "ann@example.org", subject: "Hello", text: "Hi" });
  expect(listMessages(await receiver.take("/quick", 2))).toEqual(["first", "second"]);
  await vi.waitUntil(() => countQueued() === 2, { timeout: 10_000 });

  await wiki.stop();
  expect(wiki.log.filter(({ event }) => event === "webhook.deferred")).toMatchObject([
    { answer: "ABORT_ERR" },
  ]);
  const clone = new Clone(wiki.paths.repo);
  clone.commit({ "b.mdwn": "b" }, { message: "third" });
  clone.commit({ "b.mdwn": null }, { message: "fourth" });
  expect(await clone.push()).toMatchObject({ ok: true });
  delete receiver.answers["/silent"];
  await wiki.start();
  const calls = await receiver.take("/silent", 4);
  expect(listMessages(calls)).toEqual(["first", "second", "third", "fourth"]);
  expect(calls[0].headers["webhook-id"]).toBe(unanswered.headers["webhook-id"]);
  expect(calls[3].json.data.files).toMatchObject([{ change: "removed", page: "b", url: null }]);
});

test("a redirect is not followed but retried under the same id, after Retry-After; 410 is not retried", async () => {
  const times = [];
  receiver.answers["/moved"] = (response) => {
    const status = times.push(Date.now()) === 1 ? 307 : 200;
    response
      .writeHead(status, { location: receiver.url("/target"), "retry-after": "3" })
      .write("an endless body");
  };
  receiver.answers["/gone"] = (response) => response.writeHead(410).end();
  await sendTo("/moved", "/gone");
  await alice.edit("a", "three");
  const [first, second] = await receiver.take("/moved", 2);
  await waitForEmptyQueues();
  expect([second.headers["webhook-id"], second.body]).toEqual([first.headers["webhook-id"], first.body]);
  expect(second.headers["webhook-signature"]).not.toBe(first.headers["webhook-signature"]);
  expect(times[1] - times[0]).toBeGreaterThanOrEqual(3000);
  expect([receiver.to("/target").length, receiver.to("/gone").length]).toEqual([0, 1]);
});

test("a merge is told as one change, and a large change lists only its first files", async () => {
  await sendTo("/merge");
  const clone = new Clone(wiki.paths.repo);
  clone.commit(
    Object.fromEntries(Array.from({ length: 101 }, (_, index) => [`many/${index}.txt`, `${index}`])),
  );
  await alice.edit("a", "four");
  await receiver.take("/merge");
  const previous = wiki.head();
  clone.git(
    "-c",
    "user.name=Ann",
    "-c",
    "user.email=ann@example.org",
    "pull",
    "-q",
    "--no-rebase",
    "--no-edit",
  );
  await clone.push();
  const [{ json }] = await receiver.take("/merge");
  expect(json.data).toMatchObject({
    previous,
    revision: wiki.head(),
    fileCount: 101,
    files: { length: 100 },
  });
});

test("an unknown function in `pages` holds back only that webhook, until it is corrected", async () => {
  const [faulty, sound] = ["/faulty", "/sound"].map((path) => ({ url: receiver.url(path), secret: SECRET }));
  await wiki.set({ locale: "de", webhooks: [{ ...faulty, pages: "nonesuch(a)" }, sound] });
  await alice.edit("a", "five", "held");
  await receiver.take("/sound");
  expect((await wiki.visitor("admin").open("do=webhooks")).text).toMatch(
    /nonesuch\(a\).*nonesuch\(\) ist keine/s,
  );
  await wiki.set({ locale: "en", webhooks: [{ ...faulty, pages: "a" }] });
  expect(listMessages(await receiver.take("/faulty"))).toEqual(["held"]);
});

test("a purge empties the queue, and the rewritten history is told", async () => {
  receiver.answers["/down"] = (response) => response.writeHead(500).end();
  await sendTo("/down");
  const clean = wiki.head();
  await alice.edit("a", "six", "a leaked password");
  await receiver.take("/down");
  await wiki.stop();
  await receiver.take("/down", 0);
  wiki.git("update-ref", "refs/heads/main", clean);
  expect(await hookwiki("purge", wiki.paths.root)).toMatchObject({ status: 0 });
  delete receiver.answers["/down"];
  await wiki.start();
  expect(await receiver.take("/down")).toMatchObject([
    { json: { type: "change.rewritten", data: { revision: clean } } },
  ]);
});

test("a mirror sends nothing", async () => {
  await sendTo("/mirror");
  await wiki.set({
    primary: receiver.url("/primary"),
    upstream_url: new Clone(wiki.paths.repo).folder,
    upstream_interval: 0,
  });
  await wiki.commit({ "c.mdwn": "c" });
  await wiki.running.pluginLifecycle.drain();
  expect([countQueued(), receiver.to("/mirror")]).toEqual([0, []]);
});
