// An action joins these tests by being registered: they find its forms and buttons for themselves.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { BUILT_IN_PLUGINS } from "../../src/plugins/index.ts";
import { useMailServer } from "../support/mail.ts";
import { plantedScripts } from "../support/scripts.ts";
import { encodeForm, type Shown, useWiki } from "../support/wiki.ts";

const ACTIONS = BUILT_IN_PLUGINS.flatMap(({ actions = {} }) => Object.entries(actions));
const WITH_ACTIONS = BUILT_IN_PLUGINS.filter(({ actions }) => actions);
const TEXT = 'topsecret\n\n[[!poll 0 "yes" 0 "no"]]\n\n[[!inline pages="none" rootpage="open"]]\n';

const mail = useMailServer();
const wiki = useWiki({
  files: { "index.mdwn": "front", "locked.mdwn": "first", "open.mdwn": "first" },
  users: ["admin", "alice", "banned"],
  settings: () => ({
    ...mail.settings,
    add_plugins: WITH_ACTIONS.map(({ id }) => id),
    locked_pages: "locked or locked/*",
    comments_pagespec: "*",
    open_registration: true,
    trusted_proxies: ["127.0.0.1"],
  }),
});

const revisions = {};
beforeAll(async () => {
  for (const page of ["locked", "open"]) revisions[page] = await wiki.commit({ [`${page}.mdwn`]: TEXT });
});

/** The fields that most actions require. */
const queryAbout = (name, page) => ({
  do: name,
  page,
  from: page,
  rev: revisions[page],
  q: "first",
  title: "post",
  user: "banned",
});

let requests = 0;
/** Rate limits are not what is tested here, so each request comes from another address. */
function send(visitor, method, values) {
  requests++;
  const headers = { "x-forwarded-for": `10.0.${requests >> 8}.${requests & 255}` };
  if (method === "GET") return visitor.go(wiki.cgi(values), { headers, follow: false });
  return visitor.go(wiki.cgi(""), { body: encodeForm(values), headers, follow: false });
}

async function sidOf(visitor) {
  return (await send(visitor, "GET", { do: "signout" })).fields.sid;
}

/** Each way to send each of the action's forms; and a bare POST, for an action that has none. */
async function submissions(visitor, query) {
  const shown = await send(visitor, "GET", query);
  const sent = shown.buttons.map((button) => ({ ...shown.form(button).fields, _submit: button }));
  const changed = sent.map((values) =>
    "editcontent" in values ? { ...values, editcontent: "defaced" } : values,
  );
  return (changed.length > 0 ? changed : [query]).filter(({ _submit }) => _submit !== "Logout");
}

const state = () => ({
  head: wiki.head(),
  setup: readFileSync(wiki.paths.setup, "utf8"),
  accounts: wiki.running.accounts.list(),
});

describe("every action, as each role", () => {
  const roles = {};
  beforeAll(async () => {
    roles.stranger = wiki.visitor();
    for (const name of ["admin", "alice", "banned"]) roles[name] = await wiki.visitor(name).signIn();
    wiki.running.accounts.setBanned("banned", true);
  });

  test("only signing in, joining, the empty menu and unsubscribing are open to strangers on a private wiki", () => {
    const open = ACTIONS.filter(([, { access, get, post }]) => access === "anyone" && (get || post)).map(
      ([name]) => name,
    );
    const expected = [
      "emailauth",
      "firstadmin",
      "httpauth",
      "invitation",
      "menu",
      "menudata",
      "oidc",
      "reset",
      "secondfactor",
      "signin",
      "signout",
      "unsubscribe",
    ];
    expect(open.filter((name) => !expected.includes(name))).toEqual([]);
  });

  test.each(ACTIONS)("%s changes nothing for those who may not", async (name, { access, webhook }) => {
    const before = state();
    const attempt = async (role, method, values) => {
      const { status, fields, text } = await send(roles[role], method, values);
      const what = `${role}: ${method} ${values._submit ?? ""}: ${text.slice(0, 300)}`;
      expect(status, what).toBeLessThan(500);
      if (role === "banned" && name !== "signout") expect(status, what).toBe(403);
      if (role === "alice" && access === "admin") expect(status, what).toBe(403);
      if (role === "stranger" && ["account", "admin"].includes(access) && !webhook)
        expect(fields.do, what).toBe("signin");
    };
    for (const role of Object.keys(roles)) await attempt(role, "GET", queryAbout(name, "locked"));
    for (const values of await submissions(roles.admin, queryAbout(name, "locked"))) {
      await attempt("admin", "GET", { ...values, sid: await sidOf(roles.admin) });
      await attempt("admin", "POST", { ...values, sid: await sidOf(roles.alice) });
      for (const role of ["stranger", "banned", "alice"]) {
        // Voting is the one thing that anyone may do to a locked page.
        if (name !== "poll" || role === "banned")
          await attempt(role, "POST", { ...values, sid: await sidOf(roles[role]) });
      }
    }
    expect(state()).toEqual(before);
  });

  test("on a private wiki, none shows a stranger anything", async () => {
    await wiki.set({ private: true });
    const before = state();
    for (const [name] of ACTIONS) {
      const query = queryAbout(name, "open");
      const replies = [await send(roles.stranger, "GET", query), await send(roles.banned, "GET", query)];
      replies.push(await send(roles.stranger, "POST", { ...query, sid: await sidOf(roles.stranger) }));
      for (const { html } of replies) expect(html, name).not.toMatch(/topsecret|pusher/);
    }
    expect(state()).toEqual(before);
    await wiki.set({ private: undefined });
  });
});

const PAYLOADS = [
  `"'></textarea></title></select><script>alert(7)</script><img src=x onerror=alert(7)>" onfocus="alert(7)`,
  "javascript:alert(7)",
];

/** Where a payload could run, or send the visitor away. */
function liveParts(shown: Shown) {
  const location = shown.headers.get("location") ?? "/";
  const isDocument = /html/.test(shown.headers.get("content-type"));
  return [
    ...(isDocument ? plantedScripts(shown.html) : []),
    ...(/^\/(?!\/)/.test(location) ? [] : [location]),
  ];
}

/** One field at a time, but all together in a long form, where each sending may rebuild the site. */
function* spoilt(values) {
  const names = Object.keys(values).filter((name) => !["do", "sid", "_submit"].includes(name));
  for (const payload of PAYLOADS) {
    for (const group of names.length > 16 ? [names] : names.map((name) => [name])) {
      yield { ...values, ...Object.fromEntries(group.map((name) => [name, payload])) };
    }
  }
}

describe("script and URL payloads in every field", () => {
  const expectInert = (shown, what) => {
    expect(liveParts(shown), what).toEqual([]);
    expect(shown.status, `${what}: ${shown.alert}`).toBeLessThan(500);
  };

  test("are detected by this check", () => {
    for (const html of [`<input value="${PAYLOADS[0]}">`, `<a href="${PAYLOADS[1]}">`]) {
      expect(plantedScripts(html)).not.toEqual([]);
    }
  });

  test.each(ACTIONS)("%s leaves them inert", async (name) => {
    const admin = await wiki.visitor("admin").signIn();
    const query = queryAbout(name, "open");
    const restore = async () => wiki.running.site.file("open") ?? (await wiki.commit({ "open.mdwn": TEXT }));
    for (const values of spoilt(query)) expectInert(await send(admin, "GET", values), JSON.stringify(values));
    for (const submission of await submissions(admin, query)) {
      for (const values of spoilt(submission)) {
        expectInert(await send(admin, "POST", values), JSON.stringify(values));
        await restore();
      }
    }
  });

  test("stay inert in the published site and its history", async () => {
    const admin = await wiki.visitor("admin").signIn();
    await wiki.running.publisher.drain();
    const files = readdirSync(wiki.paths.public, { recursive: true }).filter((file) =>
      file.endsWith(".html"),
    );
    const documents = files.map((file) => readFileSync(path.join(wiki.paths.public, file), "utf8"));
    expect(documents.filter((html) => html.includes("alert(7)"))).not.toEqual([]);
    for (const html of documents) expect(plantedScripts(html)).toEqual([]);
    revisions.open = wiki.git("log", "-1", "--format=%H", "--grep=alert");
    for (const [name] of ACTIONS)
      expectInert(await send(admin, "GET", { ...queryAbout(name, "open"), q: "alert" }), name);
  });
});
