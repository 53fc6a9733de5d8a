import { afterEach, expect, test, vi } from "vitest";
import { useWiki } from "../../support/wiki.ts";

const wiki = useWiki({
  files: { "tea.mdwn": "Tea.\n", "pot.mdwn": "Pot.\n" },
  settings: { add_plugins: ["anonok"], anonok_pagespec: "tea" },
});
const [alice, bob] = ["alice", "bob"].map((name) => wiki.visitor(name));
afterEach(() => vi.useRealTimers());

const report = async (person, fields = {}) => {
  const options = { headers: { accept: "application/json" } };
  return JSON.parse((await person.post({ do: "presence", page: "tea", ...fields }, options)).html);
};

test("a writer is told who else has the page open, until they leave, fall silent or write a private draft", async () => {
  await Promise.all([alice.signIn(), bob.signIn()]);
  expect(await report(bob)).toEqual({ notice: "" });
  expect(await report(alice)).toEqual({ notice: "Also editing this page: bob." });
  expect((await alice.open("do=edit&page=tea")).text).toContain("Also editing this page: bob.");
  expect((await wiki.visitor().open("do=edit&page=tea")).text).toContain("Someone else is editing");
  expect(await report(alice, { page: "pot" })).toEqual({ notice: "" });
  for (const fields of [{ leave: "1" }, { propose: "draft" }]) {
    await report(bob);
    await report(bob, fields);
    expect(await report(alice)).toEqual({ notice: "" });
  }
  await report(bob);
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 91_000 });
  expect(await report(alice)).toEqual({ notice: "" });
});

test("a writer is told who has saved the page since the form was opened", async () => {
  const { rcsinfo } = (await alice.open("do=edit&page=pot")).fields;
  await report(bob, { leave: "1" });
  await bob.edit("pot", "Jug.");
  expect((await report(alice, { page: "pot", rcsinfo })).notice).toMatch(/^bob has saved this page/);
  expect(await report(alice, { rcsinfo })).toEqual({ notice: "" });
});

test("a stranger to a private wiki is told nothing", async () => {
  const stranger = wiki.visitor();
  await wiki.set({ private: 1 });
  const { sid } = (await stranger.open("do=signin")).fields;
  expect(await report(stranger, { sid })).toEqual({ error: "You need to sign in first." });
});
