import { expect, test, vi } from "vitest";
import { PAGE_LOCKS } from "../../../src/plugin/util/index.ts";
import { Subscriptions } from "../../../src/plugins/community/notifyemail/subscriptions.ts";
import { Clone, git } from "../../support/git.ts";
import { useWiki } from "../../support/wiki.ts";

const PAGES = "index team team/plan folder/a folder/b one mine public/notes last/a archive/b side".split(" ");
const wiki = useWiki({
  files: Object.fromEntries(PAGES.map((name) => [`${name}.mdwn`, `The page ${name}.\n`])),
  settings: {
    add_plugins: ["notifyemail", "rename"],
    page_locks: [
      { page: "team", subpages: true, users: ["alice"] },
      { page: "folder", subpages: true },
      { page: "mine", subpages: true, users: ["alice"] },
      { page: "last", subpages: true },
    ],
  },
});
const watch = (pagespec) => new Subscriptions(wiki.running).set("bob", pagespec);
async function readWatches() {
  await wiki.visitor("bob").open("do=watchlist");
  return new Subscriptions(wiki.running).get("bob").pagespec;
}
const readLocks = () => wiki.running.settings.get(PAGE_LOCKS);
const waitForLock = (page) =>
  vi.waitUntil(() => wiki.log.some(({ event, to }) => event === "page.lock_moved" && to === page), {
    timeout: 30_000,
  });
async function rename(page, new_name, values = {}) {
  const alice = wiki.visitor("alice");
  await alice.press(await alice.open({ do: "rename", page }), "Rename", { new_name, ...values });
}

test("a locked section that is renamed in the browser stays locked and watched", async () => {
  watch("team or team/*");
  await rename("team", "crew", { redirect: undefined });
  await waitForLock("crew");
  expect(readLocks()).toContainEqual({ page: "crew", subpages: true, users: ["alice"] });
  expect(JSON.stringify(readLocks())).not.toContain("team");
  expect((await wiki.visitor("bob").open("do=edit&page=crew/plan")).status).toBe(403);
  expect(await readWatches()).toBe("crew or crew/*");
});

test("a rename does not spread a lock over other people's pages, and its redirect stays locked", async () => {
  await rename("mine", "public");
  await waitForLock("public");
  expect(readLocks()).toContainEqual({ page: "public", users: ["alice"] });
  expect((await wiki.visitor("bob").open("do=edit&page=public/notes")).status).toBe(200);
  expect((await wiki.visitor("bob").open("do=edit&page=mine")).status).toBe(403);
});

test("renames made with git while the server is down are followed, also when the page is then rewritten", async () => {
  watch("one or folder/* or last/*");
  await wiki.stop();
  const clone = new Clone(wiki.paths.repo);
  const move = (from, to) => {
    git(clone.folder, ["mv", from, to]);
    clone.commit({});
  };
  move("one.mdwn", "two.mdwn");
  clone.commit({ "two.mdwn": "Nothing alike" });
  move("two.mdwn", "three.mdwn");
  move("folder", "box");
  move("last/a.mdwn", "archive/a.mdwn");
  wiki.git("fetch", "-q", clone.folder, "main:main");
  await wiki.start();
  await waitForLock("box");
  expect(await readWatches()).toBe("three or box/* or last/*");
  expect(
    readLocks()
      .map(({ page }) => page)
      .sort(),
  ).toEqual(["box", "crew", "last", "mine", "public"]);
});

test("a rename is followed when it comes in a merge whose second parent is the wiki's", async () => {
  watch("side");
  const clone = new Clone(wiki.paths.repo);
  clone.commit({ "side.mdwn": null, "aside.mdwn": "The page side.\n" });
  await wiki.commit({ "index.mdwn": "Meanwhile." });
  await readWatches();
  git(clone.folder, ["pull", "-q", "--no-rebase", "--no-edit", wiki.paths.repo, "main"]);
  wiki.git("fetch", "-q", clone.folder, "main:main");
  await wiki.running.publish();
  expect(await readWatches()).toBe("aside");
});
