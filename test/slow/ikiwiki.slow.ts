// Moves a site that Debian's ikiwiki made, by the steps in docs/moving-from-ikiwiki.md.
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { Clone, git } from "../support/git.ts";
import { readTree } from "../support/site.ts";
import { PASSWORD } from "../support/visitor.ts";
import { visitorOf } from "./support/flows.ts";
import { BUILT_PROGRAM, freePort, openFolder, run, serve } from "./support/programs.ts";

const PAGES = {
  "index.mdwn": '[[!inline pages="posts/* and !*/*/*"]] [[about]]',
  "about.mdwn": '[[!meta title="About us"]] [[!toc]]\n\n# Who\n\n[[!map pages="posts/*"]]',
  "posts/Green_tea.mdwn": "[[!tag drink]] Steep it briefly.",
  "posts/Why__63__.mdwn": "Because. [[!tag drink]]",
  "posts/leaf.txt": "an attachment",
};

const old = openFolder();
const [srcdir, destdir, repo, setup] = ["src", "www", "wiki.git", "ikiwiki.setup"].map((name) =>
  path.join(old, name),
);
const inOld = { cwd: old, env: { ...process.env, HOME: old } };
const port = await freePort();
const url = `http://127.0.0.1:${port}/`;

/** The pages and feeds that the wiki's own sources gave. */
const addressesIn = (folder) =>
  Object.keys(readTree(folder)).filter((file) => /^(index|about|posts|tags)\b/.test(file));

beforeAll(async () => {
  const author = new Clone();
  author.git("checkout", "-q", "-b", "master");
  for (const [name, text] of Object.entries(PAGES)) author.commit({ [name]: text });
  git(old, ["clone", "-q", "--bare", author.folder, repo]);
  git(old, ["clone", "-q", repo, srcdir]);
  const options = `--rcs git --rss --atom --wikiname Teas --adminuser ann --plugin goodstuff --plugin haiku
    --url ${url.slice(0, -1)} --cgiurl ${url}ikiwiki.cgi --set tagbase=tags --set tag_autocreate_commit=0
    --set locked_pages=about --set cgi_wrapper=${destdir}/ikiwiki.cgi --set git_wrapper=${repo}/hooks/post-update
    --set cgi_wrappermode=0755 --set git_wrappermode=0755`;
  await run("ikiwiki", [srcdir, destdir, ...options.split(/\s+/), "--dumpsetup", setup], inOld);
  await run("ikiwiki", ["--setup", setup], inOld);
  const register = `
    use IkiWiki; use IkiWiki::Setup; use IkiWiki::UserInfo;
    %IkiWiki::config = IkiWiki::defaultconfig();
    IkiWiki::Setup::load($ARGV[0]);
    IkiWiki::loadplugins();
    IkiWiki::checkconfig();
    foreach my $name ("ann", "ben") {
      IkiWiki::userinfo_setall($name, { email => "$name\\@example.org", regdate => 1500000000 });
      IkiWiki::Plugin::passwordauth::setpassword($name, $ARGV[1]);
    }`;
  await run("perl", ["-e", register, setup, PASSWORD], inOld);
});

test("the site moves with its addresses, history, settings and passwords, and the old one is untouched", async () => {
  const before = readTree(old);
  const site = path.join(openFolder(), "site");
  const { settings, plugins } = JSON.parse(
    await run(BUILT_PROGRAM, ["init", site, "--from", repo, "--setup", setup, "--json"]),
  );
  expect(settings.used).toEqual(
    expect.arrayContaining(["wikiname", "cgiurl", "locked_pages", "tagbase", "rss"]),
  );
  expect(settings.ignored).toEqual(expect.arrayContaining(["cgi_wrapper", "git_wrapper"]));
  expect(plugins).toMatchObject({ used: ["goodstuff"], ignored: ["haiku"] });

  const [exportUsers] = /^perl -MStorable .*/m.exec(readFileSync("docs/moving-from-ikiwiki.md", "utf8"));
  await run("sh", ["-c", exportUsers.replace("~/wiki", srcdir)], { cwd: path.dirname(site) });
  await run(BUILT_PROGRAM, ["user", "import", site, path.join(site, "../users.json")]);

  const server = await serve(site, port);
  expect(addressesIn(path.join(site, "public"))).toEqual(addressesIn(destdir));
  const [ann, ben] = ["ann", "ben"].map((name) => visitorOf(url, name, { endpoint: "ikiwiki.cgi" }));
  expect((await ann.go("./")).content).toMatch(/Because.*Steep it briefly/);
  expect((await ben.edit("posts/Green_tea", "Two minutes.")).content).toBe("Two minutes.");
  expect((await ben.open({ do: "edit", page: "about" })).status).toBe(403);
  expect((await ann.edit("about", "Just us.")).content).toBe("Just us.");
  expect(git(path.join(site, "repo.git"), ["rev-parse", "main~2"])).toBe(git(repo, ["rev-parse", "master"]));
  expect(server.output.match(/warning: .*/g)).toEqual([expect.stringContaining("The plugin haiku")]);
  expect(readTree(old)).toEqual(before);
});

test("a setup file with real Perl code works once it is converted as the message says", async () => {
  const folder = openFolder();
  const options = { cwd: folder, env: { ...process.env, HOME: folder } };
  const perl = `use IkiWiki::Setup::Standard { wikiname => ucfirst("old"), srcdir => "${srcdir}", destdir => "out", exclude => qr/^about/ }`;
  writeFileSync(path.join(folder, "old.setup"), perl);
  const { stderr } = await run(BUILT_PROGRAM, ["--setup", "old.setup"], options).catch((error) => error);
  await run("sh", ["-c", /ikiwiki --setup .*/.exec(stderr)[0]], options);
  await run(BUILT_PROGRAM, ["--setup", "old.setup.yaml"], options);
  const built = readTree(path.join(folder, "out"));
  expect(built["posts/Green_tea/index.html"]).toMatch(/Old[\s\S]*Steep it briefly/);
  expect(built).not.toHaveProperty(["about/index.html"]);
});

test("hookwiki can stand in for ikiwiki in a script, over ikiwiki's own output", async () => {
  const copy = path.join(openFolder(), "www");
  await run("cp", ["-a", destdir, copy]);
  await run(BUILT_PROGRAM, ["--setup", setup, "--refresh", "--set", `destdir=${copy}`]);
  const [theirs, ours] = [readTree(destdir), readTree(copy)];
  expect(ours["about/index.html"]).toContain("<title>About us</title>");
  expect(ours["about/index.html"]).not.toBe(theirs["about/index.html"]);
  expect(ours["ikiwiki.cgi"]).toBe(theirs["ikiwiki.cgi"]);
});
