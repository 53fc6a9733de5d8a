// Bad requests that cross from one part of the server to another.
import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { LIMITS } from "../../src/base/limits.ts";
import { plantedScripts } from "../support/scripts.ts";
import { PASSWORD, useWiki } from "../support/wiki.ts";

const wiki = useWiki({
  files: {
    "index.mdwn": "front",
    "open.mdwn": "open",
    "open/data.csv": "a,b",
    "raw.mdwn": "raw",
    "Caf\u00e9_rules.mdwn": "locked",
    "local.css": "p {}",
  },
  settings: {
    add_plugins: ["attachment", "rename", "comments"],
    allowed_attachments: "maxsize(1mb)",
    comments_pagespec: "raw",
    htmlscrubber_skip: "raw",
    htmlext: "page",
    indexpages: true,
    locked_pages: "caf\u00e9_rules",
  },
});

/** Checks that nothing was committed, and returns the reply to alice. */
async function refusal(fields) {
  const [alice, before] = [await wiki.visitor("alice").signIn(), wiki.head()];
  const shown = await alice.post(fields);
  expect(wiki.head()).toBe(before);
  return shown.alert;
}

test.each(["x.CSS", "x.svg", "x.php", "x.xsd", "x.page", "local__46__css"])(
  "%s cannot come by upload or by renaming, even where any attachment is allowed",
  async (name) => {
    const upload = { do: "attachments", page: "open", file: new File(["p {}"], name) };
    const rename = { do: "rename", page: "open/data.csv", new_name: `open/${name}`, _submit: "Rename" };
    expect(await refusal(upload)).toMatch(/only an administrator/);
    expect(await refusal(rename)).toMatch(/only an administrator/);
  },
);

test.each([
  ["local.css", /not a page/],
  ["open/data.csv", /not a page/],
  ["CAFE\u0301 rules", /locked/],
  ["Caf__233___rules", /locked/],
  ["open/../raw", /not a valid name/],
  [".git/config", /not a valid name/],
  ["RAW", /only an administrator/],
])("the editor does not save %j", async (page, reason) => {
  expect(await refusal({ do: "edit", page, editcontent: "mine", _submit: "Save Page" })).toMatch(reason);
});

test("a visitor who opens the editor of an unsanitised page is asked to sign in, and an account is refused", async () => {
  expect((await wiki.visitor().open("do=edit&page=raw")).fields).toHaveProperty("password");
  const alice = await wiki.visitor("alice").signIn();
  expect((await alice.open("do=edit&page=raw")).alert).toMatch(/only an administrator/);
});

test("previews are sanitised even on a page that is not, since a link can fill in the form", async () => {
  const admin = await wiki.visitor("admin").signIn();
  for (const action of ["edit", "comment"]) {
    const editcontent = '<b onclick="alert(1)">planted</b>';
    const shown = await admin.post({ do: action, page: "raw", editcontent, _submit: "Preview" });
    expect([shown.html.includes("<b>planted</b>"), plantedScripts(shown.html)]).toEqual([true, []]);
  }
});

test("a text too long to be read is refused with advice to go back to the form", async () => {
  const editcontent = "x".repeat(4 * LIMITS.pageSize + 1);
  const fields = { do: "edit", page: "open", editcontent, file: new File([], "") };
  expect(await refusal(fields)).toMatch(/limit of \d+ bytes.*Go back/);
});

test("strangers share one limit on the files that they are sending", async () => {
  const content = Buffer.alloc(0.6 * LIMITS.visitorsUploads);
  const headers = { "content-type": "multipart/form-data; boundary=b" };
  const unfinished = [1, 2].map(() =>
    request(wiki.cgi(""), { method: "POST", headers }).on("error", () => {}),
  );
  for (const upload of unfinished) {
    upload.write('--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n');
    upload.write(content);
  }
  const [reply] = await Promise.any(unfinished.map((upload) => once(upload, "response")));
  expect(await text(reply)).toContain(`more files than the limit of ${LIMITS.visitorsUploads} bytes`);

  for (const upload of unfinished) upload.destroy();
  const upload = { do: "attachments", page: "open", file: new File([content], "b.csv") };
  const alert = async () => (await wiki.visitor().post(upload)).alert;
  await expect.poll(alert, { timeout: 60_000 }).toContain("Sign in to go on");
});

test("a reader cannot have an endless PageSpec tested against all of history", async () => {
  const shown = await wiki.visitor().open({ do: "recentchanges", pages: `${"*x or ".repeat(200)}y` });
  expect([shown.status, shown.text]).toEqual([400, expect.stringContaining("limit of 1000 characters")]);
});

test("password guesses are rate-limited over git too", async () => {
  const status = async (password) => {
    const headers = { authorization: `Basic ${btoa(`bob:${password}`)}` };
    return (await wiki.visitor().go("wiki.git/info/refs?service=git-receive-pack", { headers })).status;
  };
  expect(await status(PASSWORD)).toBe(200);
  for (let guess = 0; guess < 10; guess++) expect(await status(`guess ${guess}`)).toBe(401);
  expect(await status(PASSWORD)).toBe(429);
});
