import { expect, test } from "vitest";
import { reviewAccessRules, reviewAccountNames } from "../../../src/plugin/util/index.ts";
import { useWiki } from "../../support/wiki.ts";

const wiki = useWiki({
  files: Object.fromEntries(
    ["index", "policy", "docs", "docs/a", "docs/b", "docs2"].map((name) => [`${name}.mdwn`, "text"]),
  ),
  settings: {
    add_plugins: ["httpauth"],
    trusted_proxies: ["127.0.0.1"],
    httpauth_groups_header: "Remote-Groups",
    groups: { editors: ["Alice", "httpauth:wiki writers"], blocked: "httpauth:former", typo: ["alicia"] },
    locked_pages: "(policy and !group(editors)) or (page(none) and !group(editor))",
    banned_users: ["group(blocked)"],
  },
});
const admin = wiki.visitor("admin");

const mayEdit = (user, page) =>
  wiki.running.checkEdit({ user, isAdmin: false, ip: undefined, via: "push" }, `${page}.mdwn`).then(
    () => true,
    () => false,
  );
const listEditable = async (user) => {
  const pages = ["policy", "docs", "docs/a", "docs/b", "docs/new", "docs2"];
  const answers = await Promise.all(pages.map((page) => mayEdit(user, page)));
  return pages.filter((_, index) => answers[index]).join(" ");
};
const press = async (page, button, values) =>
  admin.press(await admin.open({ do: "access", page }), button, values);

test("group() lets in the members that the setting lists, and mistyped names are reported", async () => {
  expect([await mayEdit("alice", "policy"), await mayEdit("bob", "policy")]).toEqual([true, false]);
  const { site, setup } = wiki.running;
  const warnings = [...reviewAccessRules(site, setup.plugins), ...reviewAccountNames(wiki.running)];
  expect(warnings.map(({ text, values }) => site.t(text, values))).toEqual([
    "locked_pages: No group is named “editor”.",
    "groups: No account is named “alicia”.",
  ]);
  await expect(wiki.set({ groups: ["alice"] })).rejects.toThrow("it must map names to members");
});

test("a proxy's groups count for as long as the proxy reports them", async () => {
  const carol = wiki.visitor();
  const openAs = async (groups) => {
    carol.headers = { "remote-user": "carol", "remote-groups": groups };
    return (await carol.open("do=edit&page=policy")).status;
  };
  expect([
    await openAs("staff, wiki writers"),
    await openAs("editors"),
    await openAs("wiki writers|former"),
  ]).toEqual([200, 403, 403]);
});

test("an administrator gives a section to one person, with exceptions, and takes it back", async () => {
  expect((await wiki.visitor("bob").open("do=access&page=docs")).status).toBe(403);
  const shown = await press("docs", "Lock", { "user.bob": "1" });
  expect(shown.content).toContain("docs and all below it: locked, except for administrators, bob.");
  expect(shown.content).toContain("May edit: admin, bob May not edit: alice");
  expect(await listEditable("alice")).toBe("policy docs2");

  await press("docs/a", "Lock", { scope: "page", "user.bob": undefined, "group.editors": "1" });
  await press("docs/b", "Unlock");
  expect(await listEditable("alice")).toBe("policy docs/a docs/b docs2");
  expect(await listEditable("bob")).toBe("docs docs/b docs/new docs2");

  await press("docs", "Unlock");
  expect(await listEditable("alice")).toBe("policy docs docs/a docs/b docs/new docs2");
  expect(wiki.log).toContainEqual(
    expect.objectContaining({ event: "page.locked", page: "docs", by: "admin" }),
  );
});

test("a page that locked_pages locks is unlocked without typing a PageSpec", async () => {
  await wiki.set({ locked_pages: "policy or docs*", page_locks: undefined });
  expect((await admin.open("do=access&page=policy")).content).toContain("locks this page: policy or docs*");
  await press("policy", "Unlock");
  await press("docs/a", "Unlock", { scope: "page" });
  expect(await listEditable("bob")).toBe("policy docs/a");
});
