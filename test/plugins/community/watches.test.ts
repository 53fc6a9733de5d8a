import { beforeAll, expect, test } from "vitest";
import {
  addWatch,
  isWatched,
  removeWatch,
  renameWatches,
} from "../../../src/plugins/community/notifyemail/watches.ts";
import { useWiki } from "../../support/wiki.ts";

const wiki = useWiki({
  files: { "index.mdwn": "Welcome.", "one.mdwn": "One.", "news.mdwn": "News.", "news/tea.mdwn": "Tea." },
  settings: { add_plugins: ["notifyemail", "rename"] },
});
const people = {};
const press = async (page, button, values) =>
  people.alice.press(await people.alice.open({ do: "watch", page }), button, values);
const readMenus = async (page) => JSON.parse((await people.alice.open({ do: "menudata", page })).html);

beforeAll(async () => {
  for (const name of ["alice", "bob"]) people[name] = await wiki.visitor(name).signIn();
});

test("with no mail and no comments plugin, changes show in the wiki and are counted in the menu until they are read", async () => {
  await press("news", "Watch", { scope: "section" });
  await people.bob.edit("news/tea", "Green tea.");
  const list = await people.alice.open("do=watchlist");
  expect(list.content).toMatch(/tea was changed by bob Unread[\s\S]*news and all below it/);
  expect((await readMenus("news/tea")).account).toMatch(/Watched pages <span class="badge">1</);
  expect((await readMenus("news/tea")).page).toContain(">Watching<");
  await wiki.commit({ "news/tea.mdwn": null, "one.mdwn": "Not watched." });
  const { content } = await people.alice.press(list, "Mark as read");
  expect(content.match(/\w+ was \w+|Unread/g)).toEqual(["tea was removed", "Unread", "tea was changed"]);
});

test("a watch follows a rename that leaves a redirect, and can then be ended", async () => {
  await press("one", "Watch");
  await people.bob.press(await people.bob.open("do=rename&page=one"), "Rename", {
    new_name: "uno",
    redirect: "1",
  });
  expect((await people.alice.open("do=watch&page=one")).buttons).not.toContain("Unwatch");
  expect((await press("uno", "Unwatch")).buttons).not.toContain("Unwatch");
});

test.each(["", "news/*", "* and !news/*", "(a or news/*) and !news/tea", "news/* and !link(x)", "!one"])(
  "Watch and Unwatch work on top of the PageSpec “%s”, and change no other page",
  (start) => {
    const { site } = wiki.running;
    const page = "news/odd (1)";
    const listOthers = (spec) =>
      ["news/other", "news/tea", "one", "a"].map((name) => isWatched(site, spec, name));
    let spec = start;
    const lengths = [];
    for (let round = 0; round < 3; round++) {
      spec = addWatch(site, spec, { page, subpages: false });
      expect([isWatched(site, spec, page), listOthers(spec)]).toEqual([true, listOthers(start)]);
      spec = removeWatch(site, spec, page);
      expect([isWatched(site, spec, page), listOthers(spec)]).toEqual([false, listOthers(start)]);
      lengths.push(spec.length);
    }
    expect(lengths[2]).toBe(lengths[1]);
  },
);

test.each([
  ["news or comment(news/*) or newsletter", false, "blog or comment(blog/*) or newsletter"],
  ["page(news) or page(news/*)", true, "page(blog) or page(news/*) or page(blog/*)"],
  ["* and !news", false, "* and !blog"],
  ["other  OR tagged(news)", false, "other  OR tagged(news)"],
])("a rename changes the typed PageSpec %s", (before, leavesPages, after) => {
  expect(renameWatches(before, new Map([["news", { name: "blog", leavesPages, joinsPages: false }]]))).toBe(
    after,
  );
});
