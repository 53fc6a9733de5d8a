import { spawn } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { git } from "../support/git.ts";
import { folderWith, node, PROGRAM, readIn, writeFiles } from "../support/plugins.ts";
import { startWiki } from "../support/wiki.ts";

const toModule = (name, code) =>
  `package IkiWiki::Plugin::${name};\nuse strict;\nuse IkiWiki 3.00;\n${code}\n1\n`;
const inLibdir = (plugins, libdir = "lib/") =>
  Object.fromEntries(
    Object.entries(plugins).map(([name, code]) => [
      `${libdir}IkiWiki/Plugin/${name}.pm`,
      toModule(name, code),
    ]),
  );
const build = (folder, destination = "out") =>
  node(folder, PROGRAM, "build", "src", destination, "--setup", "wiki.setup");

const PLUGINS = {
  // Each directive is a few lines of Perl, as real plugins write them.
  tools: String.raw`
    use IkiWiki::Render;
    sub directive { my ($id, $code, @more) = @_; hook(type => "preprocess", id => $id, call => sub { $code->({@_}) }, @more) }
    sub import {
      IkiWiki::loadplugin("toc");
      directive(pid => sub { print "noise\n"; "pid $$;" });
      directive(lacking => sub { IkiWiki::refresh() });
      directive(refusing => sub { error("no <tea>") });
      directive(catching => sub { eval { template("absent.tmpl") } ? "found" : "caught" });
      directive(setting => sub { "$config{drinks}{hot}[0] $config{derived} " . ($INC{"IkiWiki/Render.pm"} =~ /Hookwiki/) });
      directive(opening => sub { open my $in, "<:utf8", srcfile("data.dat") or die; <$in> });
      directive(card => sub {
        my $template = template_depends("card", $_[0]{page});
        $template->param(rows => [map { +{ Name => $_ } } pagespec_match_list($_[0]{page}, "tea/*", filter => sub { $_[0] eq "tea/a" }, num => 1)]);
        $template->output . ($template->query(name => "other") ? "" : " only");
      });
      directive(writing => sub {
        will_render($_[0]{page}, "made.bin");
        writefile("made.bin", $config{destdir}, "\xff\0", 1);
        urlto("made.bin", $_[0]{destpage});
      }, scan => 1);
      directive(weight => sub {
        return "" if defined wantarray;
        push @{ $pagestate{ $_[0]{page} }{tools}{weights} }, $_[0]{is};
        add_link($_[0]{page}, "tools");
      }, scan => 1);
      directive(topic => sub {
        my $file = "topics/$_[0]{is}.mdwn";
        add_autofile($file, "tools", sub { writefile($file, $config{srcdir}, "A *topic*"); IkiWiki::rcs_add($file) });
        "";
      }, scan => 1);
      directive(copying => sub { writefile("copy.html", $config{destdir}, IkiWiki::genpage($_[0]{page}, "<i>Copy</i>")); "Kept" });
      directive(reporting => sub {
        my $matches = IkiWiki::pagespec_translate("!tea/b");
        my @pages = grep { $matches->($_) } qw(tea/c tea/a tea/b);
        join "", map {
          my $template = template("row");
          IkiWiki::Plugin::field::field_set_template_values($template, $_, url => IkiWiki::beautify_urlpath(IkiWiki::abs2rel(htmlpage($_), "tea")));
          $template->output;
        } IkiWiki::SortSpec::sort_pages(IkiWiki::sortspec_translate("weight", 1), @pages);
      });
      directive(titled => sub { $pagestate{"tea/a"}{meta}{title} . " " . pagetitle("__60__i__62__") });
      directive(authored => sub { IkiWiki::Plugin::meta::preprocess(author => 'A "B"', page => $_[0]{page}) }, scan => 1);
      hook(type => "checkconfig", id => "tools", call => sub { $config{derived} = uc $config{wikiname} });
      hook(type => "needsbuild", id => "tools", call => sub { delete $pagestate{$_}{tools} for keys %pagestate });
      hook(type => "cgi", id => "tools", call => sub { });
    }
    sub weigh { $IkiWiki::pagestate{ $_[0] }{tools}{weights}[0] // 0 }
    sub IkiWiki::SortSpec::cmp_weight { weigh($IkiWiki::SortSpec::a) <=> weigh($IkiWiki::SortSpec::b) }
    sub IkiWiki::PageSpec::match_heavy { (weigh($_[0]) > $_[1] ? "IkiWiki::SuccessReason" : "IkiWiki::FailReason")->new("weighed") }`,
  frame: String.raw`
    my %texts;
    sub import {
      hook(type => "scan", id => "frame", call => sub { my %p = @_; $pagestate{ $p{page} }{meta}{license} //= "*free*" });
      hook(type => "filter", id => "frame", call => sub {
        my %p = @_;
        $pagestate{ $p{page} }{meta}{title} = $1 if $p{content} =~ s/^Title: (.*)\n//;
        $p{content};
      });
      hook(type => "pagetemplate", id => "frame", call => sub {
        my %p = @_;
        my $file = $pagesources{"tea/menu"};
        my $text = $texts{$file} //= readfile(srcfile($file));
        my @place = ("tea/menu", $p{page});
        $p{template}->param(menu => IkiWiki::htmlize(@place, "mdwn", IkiWiki::linkify(@place, IkiWiki::preprocess(@place, IkiWiki::filter(@place, $text)))));
        $p{template}->param(shout => uc($p{template}->param("title")) . ($pagestate{ $p{page} }{meta}{title} // ""));
      });
      hook(type => "pageactions", id => "frame", call => sub { "<b>one</b>", "<b>two</b>" });
      hook(type => "sanitize", id => "frame", call => sub { my %p = @_; $p{content} =~ s/coffee/tea/r });
      hook(type => "format", id => "frame", call => sub { my %p = @_; "$p{content}<!-- $p{page} -->" });
      hook(type => "htmlize", id => "up", call => sub { my %p = @_; "<p>\U$p{content}\E</p>" });
      hook(type => "preprocess", id => "otherpid", call => sub { "pid $$;" });
      my $displaytime = \&displaytime;
      inject(name => "IkiWiki::displaytime", call => sub { "(" . $displaytime->($_[0], "year") . ")" });
      my $bestlink = \&bestlink;
      inject(name => "IkiWiki::bestlink", call => sub { $bestlink->($_[0], $_[1]) || $bestlink->($_[0], $_[1] =~ s/s$//r) });
    }`,
  needy: "use No::Such::Module;",
  picky: `sub import {
    hook(type => "checkconfig", id => "picky", call => sub { error("set picky_key") });
    hook(type => "format", id => "picky", call => sub { "spoilt" });
  }`,
  broken: "sub import { 1 +* }",
  pagecount: 'sub import { hook(type => "preprocess", id => "pagecount", call => sub { "shadowed" }) }',
};

describe("a site with Perl plugins", () => {
  let folder = "";
  let result = { stderr: "" };
  const read = (page) => readIn(folder, `out/${page}/index.html`);
  const listed = (page) =>
    Array.from(
      read(page)
        .split("<main>")[1]
        .matchAll(/tea\/(\w+)\//g),
      ([, name]) => name,
    );

  beforeAll(async () => {
    const add_plugins = [...Object.keys(PLUGINS), "inline", "creole", "git", "osm"];
    folder = folderWith({
      ...inLibdir(PLUGINS),
      "wiki.setup": JSON.stringify({
        libdir: "lib",
        wikiname: "café",
        add_plugins,
        drinks: { hot: ["thé"] },
      }),
      "src/templates/page.tmpl":
        "<TMPL_VAR SHOUT>|<TMPL_VAR MENU>|<TMPL_VAR LICENSE>|<TMPL_VAR AUTHOR>|<TMPL_VAR MTIME>|<TMPL_LOOP ACTIONS><TMPL_VAR ACTION></TMPL_LOOP><main><TMPL_VAR CONTENT></main>",
      "src/templates/card.mdwn": "<TMPL_LOOP ROWS>row <TMPL_VAR NAME></TMPL_LOOP>",
      "src/templates/row.mdwn":
        "(<TMPL_VAR TITLE> <TMPL_VAR URL><TMPL_LOOP LICENSE_LOOP> <TMPL_VAR LICENSE></TMPL_LOOP>)",
      "src/report.mdwn": "[[!reporting]]",
      "src/data.dat": "déjà",
      "src/tools.mdwn":
        "[[!setting]] [[!opening]] [[!card]] [[!writing]] [[!catching]] [[!titled]] [[!toc]] [[!pagecount pages=none]]",
      "src/pids.mdwn": "[[!pid]] [[!otherpid]]",
      "src/errors.mdwn": "[[!lacking]] [[!refusing]] after",
      "src/frame.mdwn": "Title: Late\n[[!authored]] coffee [[frames]] [[pidss]]",
      "src/topical.mdwn": "[[!topic is=green]] [[!copying]]",
      "src/shout.up": "quiet",
      "src/old.creole": "**bold**",
      "src/sorted.mdwn": '[[!inline pages="heavy(1)" sort=weight archive=yes feeds=no]]',
      "src/tea/menu.mdwn": "[[b]]",
      "src/tea/a.mdwn": '[[!weight is=10]] [[!meta title="<script>"]] [[!meta license=Mine]]',
      "src/tea/b.mdwn": "[[!weight is=9]]",
      "src/tea/c.mdwn": "[[!weight is=1]]",
    });
    result = await build(folder);
  });

  test("directives read settings and files, fill templates, write files and catch errors", () => {
    expect(read("tools")).toContain("thé CAFÉ 1 déjà row tea/b only ../made.bin caught");
    expect(readIn(folder, "out/made.bin")).toBe("\ufffd\0");
    expect(result.stderr).not.toContain("drinks");
  });

  test("a directive filters and sorts its own list of pages, and fills a template with their fields", () => {
    expect(read("report")).toContain("(&lt;script&gt; ./a/ Mine)(c ./c/ <em>free</em>)");
  });

  test("users' text reaches a plugin escaped", () => {
    expect(read("tools")).toContain("&lt;script&gt; &lt;i&gt;");
    expect(read("tea/a")).toMatch(/^&LT;SCRIPT&GT;&lt;script&gt;\|/);
  });

  test("one process runs every plugin, and a built-in plugin wins or can be asked for", () => {
    expect(read("pids")).toMatch(/pid (\d+); pid \1;/);
    expect(read("tools")).not.toMatch(/shadowed|\[\[!toc/);
  });

  test("a call that is lacking, or an error, spoils only its directive", () => {
    expect(read("errors")).toMatch(
      /tools.*IkiWiki::refresh.*docs\/perl-plugins\.md.*Error: no &lt;tea&gt;.* after/s,
    );
  });

  test("a plugin that cannot be loaded is reported with the cause, as is a hook that is never called", () => {
    expect(result.stderr).toMatch(/needy cannot be loaded.*Perl module No::Such::Module/);
    expect(result.stderr).toMatch(/broken cannot be loaded.*broken\.pm line \d/s);
    expect(result.stderr).toContain(
      "picky cannot be loaded, and is off: it refuses the setup: set picky_key",
    );
    expect(result.stderr).toMatch(/cgi hook of the external plugin tools is never called/);
    expect(result.stderr).toContain("osm is not supported");
  });

  test("hooks change the page and its template, and replaced functions can call the originals", () => {
    const page = read("frame");
    expect(page).toContain('LATELate|<a href="../tea/b/">b</a>|<em>free</em>|A &quot;B&quot;|');
    expect(page).toMatch(/\|\(<[^(]*>year<[^)]*\)\|<b>one<\/b><b>two<\/b>/);
    expect(page).toMatch(/tea <span class="selflink">frames<\/span> <a href="..\/pids\/">.*<!-- frame -->$/s);
    expect(read("tea/a")).toContain("|Mine|");
    expect(read("shout")).toContain("<p>QUIET</p>");
  });

  test("a plugin can ask for an automatic page, and make a whole page of its own", () => {
    expect(read("topics/green")).toContain("A <em>topic</em>");
    expect(readIn(folder, "out/copy.html")).toMatch(/^TOPICAL.*<i>Copy<\/i>/s);
    expect(read("topical")).toContain("Kept");
  });

  test("an installed ikiwiki's format works", () => {
    expect(read("old")).toContain("<strong>bold</strong>");
  });

  test("PageSpec functions and sort orders read what scans stored, and an update equals a clean build", async () => {
    expect(listed("sorted")).toEqual(["b", "a"]);
    writeFiles(folder, {
      "src/tea/a.mdwn": "No weight.",
      "src/tea/c.mdwn": "[[!weight is=2]]",
      "src/tea/menu.mdwn": "[[c]]",
      "src/data.dat": "new",
      "src/topical.mdwn": "[[!topic is=black]]",
    });
    await build(folder);
    await build(folder, "clean");
    expect(listed("sorted")).toEqual(["c", "b"]);
    expect(["green", "black"].filter((name) => existsSync(path.join(folder, "out/topics", name)))).toEqual([
      "black",
    ]);
    for (const page of ["sorted", "tools", "frame", "shout", "tea/b"]) {
      expect(read(page)).toBe(readIn(folder, `clean/${page}/index.html`));
    }
  });
});

test("a server forgets what a plugin cached, and asks it who may edit", async () => {
  const guard = `
    my $motto;
    sub import {
      hook(type => "preprocess", id => "motto", call => sub { $motto //= readfile(srcfile("motto.mdwn")) });
      hook(type => "canedit", id => "guard", call => sub { $_[0] eq "index" ? "Not you, " . $_[2]->param("name") : undef });
    }`;
  const wiki = await startWiki({
    files: { "motto.mdwn": "Slow down", "a.mdwn": "[[!motto]]" },
    settings: { add_plugins: ["guard"], libdir: folderWith(inLibdir({ guard }, "")) },
    users: ["alice"],
  });
  onTestFinished(() => wiki.stop());
  const alice = wiki.visitor("alice");
  await alice.edit("motto", "Hurry up");
  expect((await alice.go("/a/")).content).toBe("Hurry up");
  expect((await alice.open({ do: "edit", page: "index" })).text).toContain("Not you, alice");
});

test("check and a starting server name each hook for forms and CGI pages, since none is called", async () => {
  const types = ["auth", "cgi", "formbuilder", "formbuilder_setup", "sessioncgi"];
  const forms = `sub import { hook(type => $_, id => "forms", call => sub { die }) for qw(${types.join(" ")}) }`;
  const folder = folderWith({ ...inLibdir({ forms }), "src/a.mdwn": "" });
  const settings = `libdir: ${folder}/lib\nadd_plugins: [forms]\n`;
  writeFiles(folder, { "wiki.setup": settings });
  const listHooks = (text) =>
    Array.from(text.matchAll(/(\w+) hook of the external plugin forms is never/g), (m) => m[1]);
  expect(listHooks((await node(folder, PROGRAM, "check", "src", "--setup", "wiki.setup")).stderr)).toEqual(
    types,
  );

  await node(folder, PROGRAM, "init", "site", "--setup", "wiki.setup");
  // With the site already built, the server skips its first update.
  await node(folder, PROGRAM, "refresh", "site");
  const server = spawn(process.execPath, [PROGRAM, "serve", "site", "--port", "0"], { cwd: folder });
  onTestFinished(() => void server.kill("SIGKILL"));
  let printed = "";
  server.stderr.on("data", (chunk) => (printed += chunk));
  await expect.poll(() => listHooks(printed), { timeout: 60_000 }).toEqual(types);
});

test("a plugin that fails makes check fail, and stops a server only if it guards access", async () => {
  const guard = 'hook(type => "canedit", id => "guard", call => sub { "No" })';
  const libdir = folderWith(
    inLibdir(
      {
        harmless: "use No::Such::Module;",
        needy: `use No::Such::Module; sub import { ${guard} }`,
        picky: `sub import { ${guard}; hook(type => "checkconfig", id => "picky", call => sub { error("set a key") }) }`,
      },
      "",
    ),
  );
  const start = (name) => startWiki({ settings: { add_plugins: [name], libdir } });
  await expect(start("needy")).rejects.toThrow(/needy decides who may change.*No::Such::Module/);
  await expect(start("picky")).rejects.toThrow(/picky decides who may change.*set a key/);
  await (await start("harmless")).stop();
  const folder = folderWith({ "src/a.mdwn": "", "wiki.setup": `libdir: ${libdir}\nadd_plugins: [harmless]` });
  expect(await node(folder, PROGRAM, "check", "src", "--setup", "wiki.setup")).toMatchObject({ status: 1 });
});

test("plugins in the repository run only with its own setup file, and init copies them out, to where a backup has them", async () => {
  const hello =
    'use Words; sub import { hook(type => "preprocess", id => "hello", call => \\&Words::hello) }';
  const folder = folderWith({
    ...inLibdir({ hello }, "old/"),
    "old/Words.pm": 'package Words; sub hello { "Hello from Perl" } 1',
    "old/doc/a.mdwn": "[[!hello]]",
    "old/wiki.setup": "srcdir: doc\nlibdir: .\nadd_plugins: [hello]\n",
    "outside.setup": "srcdir: old/doc\nlibdir: old\nadd_plugins: [hello]\n",
  });
  for (const args of [
    ["init", "-q"],
    ["add", "."],
    ["commit", "-qm", "Start"],
  ])
    git(path.join(folder, "old"), args);
  const run = (...args) => node(folder, PROGRAM, ...args);
  expect(await run("check", "--setup", "old/wiki.setup")).toMatchObject({ status: 0, stderr: "" });
  expect((await run("check", "--setup", "outside.setup")).stderr).toContain("from which no code is run");

  const { stdout } = await run(
    "init",
    "site",
    "--from",
    "old",
    "--subdir",
    "doc",
    "--setup",
    "outside.setup",
  );
  expect(stdout).toContain("site/lib: IkiWiki/Plugin/hello.pm, Words.pm");
  expect(existsSync(path.join(folder, "site/lib/doc"))).toBe(false);
  rmSync(path.join(folder, "old"), { recursive: true });
  await run("backup", "site", "backup");
  rmSync(path.join(folder, "site"), { recursive: true });
  await run("restore", "backup", "site");
  expect(await run("refresh", "site")).toMatchObject({ status: 0, stderr: "" });
  expect(readIn(folder, "site/public/a/index.html")).toContain("Hello from Perl");
});

test("in a site from ikiwiki, a format in Perl reads front matter itself, and the installed flattr runs", async () => {
  const folder = folderWith({
    ...inLibdir({
      plain: 'sub import { hook(type => "htmlize", id => "plain", call => sub { +{@_}->{content} }) }',
    }),
    "wiki.setup": "from_ikiwiki: 1\nlibdir: lib\nurl: https://example.org\nadd_plugins: [plain, tag, flattr]",
    "src/a.plain": "---\ntitle: Oolong\ntags: tea\n...\nText",
    "src/b.mdwn": "---\ntags: tea\n---\n[[!inline pages=a archive=yes]] [[!flattr uid=1]]",
  });
  await build(folder);
  const [a, b] = ["a", "b"].map((name) => readIn(folder, `out/${name}/index.html`));
  expect(a).toContain("title: Oolong\ntags: tea");
  expect([a.includes('class="tags"'), b.includes('class="tags"')]).toEqual([false, true]);
  expect(b).toMatch(/>Oolong<.*FlattrButton/s);
});

test("in a site from ikiwiki, a field that is false in YAML is false in Perl", async () => {
  const folder = folderWith({
    ...inLibdir({
      stock: `sub import { hook(type => "preprocess", id => "stock", call => sub {
        IkiWiki::Plugin::field::field_get_value("sold", +{@_}->{page}) ? "Sold out" : "In stock" }) }`,
    }),
    "wiki.setup": "from_ikiwiki: 1\nlibdir: lib\nadd_plugins: [stock, field]",
    "src/a.mdwn": "---\nsold: false\n---\n[[!stock]]",
    "src/b.mdwn": "---\nsold: true\n---\n[[!stock]]",
  });
  await build(folder);
  expect(readIn(folder, "out/a/index.html")).toContain("In stock");
  expect(readIn(folder, "out/b/index.html")).toContain("Sold out");
});
