import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { listComments } from "../../../src/plugins/community/comments/comment.ts";
import { openTokens } from "../../../src/plugins/operations/api/preferences.ts";
import { Clone } from "../../support/git.ts";
import { PASSWORD, useWiki } from "../../support/wiki.ts";

const PAGES = ["index", "thread", "edits", "held", "old", "talk", "api"];
const wiki = useWiki({
  files: {
    ...Object.fromEntries(PAGES.map((name) => [`${name}.mdwn`, `The page ${name}.`])),
    "old/comment_1._comment": '[[!comment format=mdwn username="alice" content="From another wiki"]]',
  },
  settings: {
    add_plugins: ["comments", "moderatedcomments", "notifyemail", "rename", "anonok", "api"],
    comments_pagespec: "*",
    anonok_pagespec: "postcomment(*)",
    moderate_pagespec: "held",
    blocked_content: ["casino"],
  },
});
const people = {};
const on = (page) => listComments(wiki.running.site, page);

/** Returns the page's last comment. */
async function post(name, page, editcontent, answered?) {
  const replyto = answered?.split("/").at(-1) ?? "";
  await people[name].press(await people[name].open({ do: "comment", page, replyto }), "Post comment", {
    editcontent,
  });
  return on(page).at(-1);
}
const edit = async (name, comment, editcontent) =>
  people[name].press(await people[name].open({ do: "editcomment", comment }), "Save comment", {
    editcontent,
  });
const approveAll = async () =>
  people.admin.press(await people.admin.open("do=commentmoderation"), "Submit", { rest: "Accept" });
async function takeNews(name) {
  const list = await people[name].open("do=watchlist");
  if (list.buttons.includes("Mark as read")) await people[name].press(list, "Mark as read");
  return list.content.match(/\w+ (mentioned|replied|commented)(?=[\w ]+? Unread)/g) ?? [];
}

/** Returns each comment's word, after one `>` for each level of nesting. */
async function readOutline(page) {
  const { html } = await wiki.read(page);
  let depth = 0;
  return html.match(/<\/?blockquote|word\w+/g).flatMap((found) => {
    if (found.startsWith("word")) return ">".repeat(depth) + found.slice(4);
    depth += found.includes("/") ? -1 : 1;
    return [];
  });
}

beforeAll(async () => {
  for (const name of ["admin", "alice", "bob"]) people[name] = await wiki.visitor(name).signIn();
});

test("a page with no comments says so, and invites one", async () => {
  expect((await wiki.read("index")).text).toMatch(/Comments\s+No comments yet\.\s+Add a comment/);
});

test("replies are nested, also after a rename, and outlive the comment that they answer", async () => {
  const first = await post("alice", "thread", "wordA");
  await post("bob", "thread", "wordB");
  let last = first;
  for (const word of ["word1", "word2", "word3", "word4"]) last = await post("bob", "thread", word, last);
  await people.bob.press(await people.bob.open("do=rename&page=thread"), "Rename", { new_name: "moved" });
  expect(await readOutline("moved")).toEqual(["A", ">1", ">>2", ">>>3", ">>>4", "B"]);
  await people.alice.press(await people.alice.open({ do: "editcomment", comment: on("moved")[0] }), "Remove");
  expect(await readOutline("moved")).toEqual(["B", "1", ">2", ">>3", ">>>4"]);
});

describe("editing a comment", () => {
  test("gives its author the text as typed, and keeps the comment's name and date", async () => {
    const typed = '  Say """hi""" & \\"bye\\" ]]\n\n    code\\';
    const comment = await post("alice", "edits", typed);
    const created = wiki.running.site.created(comment);
    expect((await people.alice.open({ do: "editcomment", comment })).fields.editcontent).toBe(typed);
    expect((await edit("alice", comment, "Better.")).text).toMatch(/edited[\s\S]*Better\./);
    expect([on("edits"), wiki.running.site.created(comment)]).toEqual([[comment], created]);
  });

  test("is refused to others, to a name that only the file claims, and to a new account of the same name", async () => {
    const { accounts } = wiki.running;
    const createKim = async () => {
      await accounts.create({ name: "kim", password: PASSWORD, isSelfRegistered: false });
      people.kim = await wiki.visitor("kim").signIn();
    };
    await createKim();
    const formerKims = await post("kim", "old", "By the first Kim.");
    accounts.remove("kim");
    await createKim();
    const head = wiki.head();
    for (const [user, comment] of [
      ["bob", on("edits")[0]],
      ["alice", "old/comment_1"],
      ["kim", formerKims],
    ]) {
      for (const _submit of ["Save comment", "Remove"]) {
        const { status } = await people[user].post({
          do: "editcomment",
          comment,
          editcontent: "Mine",
          _submit,
        });
        expect(status).toBe(403);
      }
      const actor = { user, isAdmin: false, via: "web", ip: undefined };
      for (const kind of ["write", "remove"]) {
        const edits = [{ kind, path: `${comment}._comment`, content: "Mine" }];
        await expect(
          wiki.running.save({ actor, intent: "comment", message: "x", edits }),
        ).rejects.toMatchObject({ by: "gate" });
      }
    }
    expect(wiki.head()).toBe(head);
  });

  test("is refused in a push, where the author could write any name", async () => {
    const clone = new Clone(wiki.paths.repo);
    clone.commit({ [`${on("edits")[0]}._comment`]: '[[!comment username="admin" content="Forged"]]' });
    const remote = Object.assign(new URL("wiki.git", wiki.url), { username: "alice", password: PASSWORD });
    expect((await clone.push(remote.href)).output).toContain("only an administrator");
  });

  test("passes the blocklist again, and a removal takes the held edit with it", async () => {
    const [comment] = on("edits");
    expect((await edit("alice", comment, "Visit my casino.")).content).toContain("moderator");
    expect((await wiki.read("edits")).text).toContain("Better.");
    await people.alice.press(await people.alice.open({ do: "editcomment", comment }), "Remove");
    expect((await people.admin.open("do=commentmoderation")).content).toContain("No comment is waiting");
  });

  test("is moderated again, and the latest edit replaces the comment once it is approved", async () => {
    await post("alice", "held", "wordA");
    await approveAll();
    const [comment] = on("held");
    await edit("alice", comment, "wordB");
    await edit("alice", comment, "wordC");
    await post("bob", "held", "wordD", comment);
    expect(await readOutline("held")).toEqual(["A"]);
    await approveAll();
    expect(await readOutline("held")).toEqual(["C", ">D"]);
  });
});

describe("mentions", () => {
  beforeAll(() => Promise.all(["admin", "alice", "bob"].map(takeNews)));

  test("tell the person once, as does a reply, and an edit tells only those whom it adds", async () => {
    const comment = await post(
      "bob",
      "talk",
      "Hi @Alice, @alice and @bob. `@admin` me@admin.org\n\n> @admin wrote",
    );
    expect([await takeNews("alice"), await takeNews("admin"), await takeNews("bob")]).toEqual([
      ["bob mentioned"],
      [],
      [],
    ]);
    await edit("bob", comment, "Hi @alice and @admin.");
    await post("alice", "talk", "Yes, @bob?", comment);
    expect([await takeNews("alice"), await takeNews("admin"), await takeNews("bob")]).toEqual([
      [],
      ["bob mentioned"],
      ["alice replied"],
    ]);
  });

  test("look the same whether or not the account exists", async () => {
    people.visitor = wiki.visitor();
    await post("visitor", "talk", "For @alice and @nobody.");
    expect((await wiki.read("talk")).html).toContain("<p>For @alice and @nobody.</p>");
    expect(await takeNews("alice")).toEqual(["Anonymous mentioned"]);
  });

  test("tell nobody past the tenth name, while the comment is held, or once its author is banned", async () => {
    await post("bob", "talk", "@a @b @c @d @e @f @g @h @i @j @alice");
    await post("bob", "held", "Psst, @alice");
    expect(await takeNews("alice")).toEqual([]);
    await wiki.set({ banned_users: ["bob"] });
    await approveAll();
    expect([(await wiki.read("held")).text.includes("Psst"), await takeNews("alice")]).toEqual([true, []]);
  });
});

test("ikiwiki builds edited comments and replies", () => {
  const { folder } = new Clone(wiki.paths.repo);
  const output = join(wiki.paths.root, "by-ikiwiki");
  const options = ["--plugin", "comments", "--set", "comments_pagespec=*", "--url", "http://wiki.example/"];
  execFileSync("ikiwiki", [...options, folder, output]);
  const page = readFileSync(join(output, "held/index.html"), "utf8");
  const text = page.replace(/(<[^>]*>|\s)+/g, " ");
  expect(text).toContain("wordC Comment by alice");
  expect(text).toContain("wordD Comment by bob");
  expect(page).not.toMatch(/class="error"|replyto/);
});

test("the API answers, edits and removes comments, for their author only", async () => {
  const call = async (account, method, address, body?) => {
    const { secret } = openTokens(wiki.running).create({ account, scope: "write" });
    const headers = {
      authorization: `Bearer ${secret}`,
      ...(body && { "content-type": "application/json" }),
    };
    return fetch(`${wiki.cgi("")}/api/${address}`, { method, headers, body: JSON.stringify(body) });
  };
  const first = await post("alice", "api", "wordA");
  expect((await call("kim", "POST", "comments/api", { text: "wordB", reply_to: first })).status).toBe(201);
  const { comments } = await (await call("kim", "GET", "comments/api")).json();
  expect(comments.map(({ reply_to }) => reply_to)).toEqual([undefined, first]);
  expect((await call("kim", "PUT", `comment/${comments[1].name}`, { text: "wordC" })).status).toBe(200);
  expect((await call("kim", "DELETE", `comment/${first}`)).status).toBe(403);
  expect(await readOutline("api")).toEqual(["A", ">C"]);
  await call("alice", "DELETE", `comment/${first}`);
  expect(await readOutline("api")).toEqual(["C"]);
});
