import { expect, test } from "vitest";
import { buildSite } from "../support/site.ts";
import { useWiki } from "../support/wiki.ts";

const FILES = { "rules.mdwn": "", "about.mdwn": "", "policy/a.mdwn": "", "Notes__58___April.mdwn": "" };
const add_plugins = ["anonok", "attachment", "filecheck", "comments", "moderatedcomments", "txt"];

async function warningsAbout(settings) {
  const site = await buildSite(FILES, { add_plugins, url: "https://example.org/wiki", ...settings });
  return site.report.diagnostics.filter(({ file }) => file === "wiki.setup").map(({ message }) => message);
}

test.each([
  ["locked_pages", "/rules", "Write “rules”"],
  ["locked_pages", "policy/a.mdwn", "Write “policy/a”"],
  ["locked_pages", "https://example.org/wiki/rules/", "Write “rules”"],
  ["locked_pages", "* and !/about", "Write “about”"],
  ["locked_pages", "rules,about", "Write “rules or about”"],
  ["locked_pages", "rules, about", "“and” or “or” is missing"],
  ["locked_pages", "House Rules", "“and” or “or” is missing"],
  ["locked_pages", "Notes: April", "a space in a name must be written as “_”"],
  ["locked_pages", "rules AND about", "Use “or”"],
  ["locked_pages", "rules or usr(bob)", "usr() is not a known"],
  ["locked_pages", "rulez", "matches nothing"],
  ["locked_pages", "policies/*", "matches nothing"],
  ["locked_pages", "*.txt", "matches nothing"],
  ["anonok_pagespec", "postcomment(/about)", "Write “about”"],
  ["comments_pagespec", "/policy/*", "Write “policy/*”"],
  ["moderate_pagespec", "ip(192.0.2.0/24)", "ip() takes"],
  ["htmlscrubber_skip", "about.mdwn", "Write “about”"],
  ["allowed_attachments", "*.png,*.jpg", "Write “*.png or *.jpg”"],
  ["allowed_attachments", "maxsize(2 megs)", "is not a size"],
  ["allowed_attachments", "mimetype(png)", "mimetype() takes"],
  ["banned_users", "192.0.2.7", "Write ip(192.0.2.7)"],
  ["adminuser", "alice, bob", "each name on its own"],
])("%s: %s is reported", async (key, value, advice) => {
  const [warning, ...others] = await warningsAbout({ [key]: value });
  expect(warning).toMatch(new RegExp(`^${key}: `));
  expect(warning).toContain(advice);
  expect(others).toEqual([]);
});

test("rules that are written properly are not reported", async () => {
  const warnings = await warningsAbout({
    locked_pages:
      "(Rules OR Notes:_April or policy/* or about/* or page(planned) or */sidebar) AND !*/Discussion and !user(bob)",
    allowed_attachments: "maxsize(2mb) and (mimetype(image/*) or *.txt)",
    comments_pagespec: "policy/* and */a",
    banned_users: ["spammer", "ip(192.0.2.*)"],
  });
  expect(warnings).toEqual([]);
});

const wiki = useWiki({
  files: FILES,
  settings: { add_plugins: ["websetup"], adminuser: ["admin", "alcie"] },
});

test("the log and the setup page report faulty rules and unknown accounts", async () => {
  await wiki.set({ locked_pages: "/rules and !user(bbo)" });
  const unknown = ["adminuser: No account is named “alcie”.", "locked_pages: No account is named “bbo”."];
  expect(wiki.log.map(({ message }) => message)).toEqual(expect.arrayContaining(unknown));
  const { text } = await wiki.visitor("admin").open("do=setup");
  for (const warning of [...unknown, "Write “rules”"]) expect(text).toContain(warning);
});
