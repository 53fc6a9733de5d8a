// Release 1.0.0 stored a typed address at once, and left the old one signing in. This tests the migration from that.

import { execFileSync } from "node:child_process";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import Database from "libsql";
import { TOTP } from "otpauth";
import { afterAll, beforeAll, expect, test } from "vitest";
import { scratchFolder } from "../support/git.ts";
import { useMailServer } from "../support/mail.ts";
import { serveSite } from "./program.ts";

/** Bob and maria have typed new addresses, maria has no password, eve is banned, and two emails are waiting. */
const LATER_USE = `
  UPDATE accounts SET email = 'bob@example.net' WHERE name = 'bob';
  UPDATE accounts SET email = 'Alice@Example.org' WHERE name = 'alice';
  INSERT INTO accounts (name, folded, email, banned, self_registered, created)
    VALUES ('maria', 'maria', 'maria@example.net', 0, 1, 0), ('eve', 'eve', 'eve@example.org', 1, 1, 0);
  INSERT INTO identities VALUES ('emailauth', 'maria@example.org', 'maria');
  INSERT INTO outbox (letter, due) VALUES
    ('{"to":"eve@example.org","subject":"Old","text":"For eve"}', 0),
    ('{"to":"admin@example.org","subject":"Old","text":"For admin"}', 0);`;

const mail = useMailServer();
let wiki: Awaited<ReturnType<typeof serveSite>>;

beforeAll(async () => {
  const folder = scratchFolder();
  execFileSync("tar", ["-xzf", path.join(import.meta.dirname, "1.0.0/stored.tar.gz"), "-C", folder, "site"]);
  const setup = path.join(folder, "site/wiki.setup");
  writeFileSync(setup, readFileSync(setup, "utf8").replace(/smtp:\/\/.*/, mail.settings.smtp_url));
  appendFileSync(setup, "\ngroups: {editors: [alice]}\n");
  const database = new Database(path.join(folder, "site/state/wiki.db"));
  database.exec(LATER_USE);
  database.close();
  wiki = await serveSite(path.join(folder, "site"));
});
afterAll(() => wiki?.stop());

/** Asks for a link to each address, and uses the first that comes. Mail is sent in order. */
async function signInByEmail(...addresses) {
  const visitor = wiki.visitor();
  for (const email of addresses)
    await visitor.press(await visitor.open("do=signin"), "Email Link", { email });
  const { to, link } = await mail.next();
  await visitor.go(link);
  const prefs = await visitor.open("do=prefs");
  return { visitor, prefs, to: to[0], name: /signed in as (\w+)/.exec(prefs.content)?.[1] };
}

test("mail that was waiting is sent, but not to a banned account", async () => {
  expect(await mail.next()).toMatchObject({ to: ["admin@example.org"], text: "For admin\n" });
});

test("a subscription goes on, to the address that was stored", async () => {
  const alice = wiki.visitor("alice");
  await alice.press(await alice.open("do=create&page=news"), "Save Page", { editcontent: "Fresh leaves." });
  expect((await mail.next()).to).toEqual(["bob@example.net"]);
});

test("an unchanged address signs in, and neither a replaced one nor a typed one does", async () => {
  const result = await signInByEmail("bob@example.org", "bob@example.net", "alice@example.org");
  expect(result).toMatchObject({ to: "alice@example.org", name: "alice" });
});

test("an account with no other way in keeps its old address until it confirms the new one", async () => {
  const { visitor, prefs, name } = await signInByEmail("maria@example.org");
  expect(name).toBe("maria");
  await visitor.press(prefs, "Save Preferences");
  await visitor.press(await visitor.go((await mail.next()).link), "Confirm Email");
  const result = await signInByEmail("maria@example.org", "maria@example.net");
  expect(result).toMatchObject({ to: "maria@example.net", name: "maria" });
});

test("a stored account can be put in a group, and a new person can be invited", async () => {
  const admin = wiki.visitor("admin");
  const locked = await admin.press(await admin.open("do=access&page=plans"), "Lock", {
    "group.editors": "1",
  });
  expect(locked.content).toContain("May edit: admin, alice May not edit: bob");
  const shown = await admin.press(await admin.open("do=invite"), "Invite");
  const link = `${wiki.cgi("do=invitation")}&${/ticket=[\w-]{32}/.exec(shown.content)[0]}`;
  const guest = wiki.visitor("guest");
  await guest.press(await guest.go(link), "Register", { name: "guest", password: guest.password });
  expect((await guest.open("do=prefs")).content).toContain("signed in as guest");
});

test("a stored account can add a second factor, which is then asked for", async () => {
  const admin = wiki.visitor("admin");
  const form = await admin.press(await admin.open("do=secondfactors"), "Add App");
  const secret = /(\b[A-Z2-7]{4} ?){8}/.exec(form.content)[0].replaceAll(" ", "");
  await admin.press(form, "Confirm App", { code: new TOTP({ secret }).generate() });
  expect((await wiki.visitor("admin").open("do=prefs")).fields.do).toBe("secondfactor");
});
