import { once } from "node:events";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { hookwiki } from "../../support/command.ts";
import { Clone, scratchFolder } from "../../support/git.ts";
import { readTree } from "../../support/site.ts";
import { startWiki } from "../../support/wiki.ts";

/** Serves `routes`, each a body or a handler, and notes the requests. */
async function serve(routes) {
  const requests: string[] = [];
  const server = createServer((request, reply) => {
    requests.push(request.url);
    const route = routes[request.url];
    if (typeof route === "function") route(reply);
    else reply.writeHead(route ? 200 : 404).end(route);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, requests, routes };
}

const rss = (...items) => `<rss version="2.0"><channel>${items.join("")}</channel></rss>`;
const item = (title, day, more = "") =>
  `<item><title>${title}</title><link>https://blog.test/${day}</link><pubDate>${day} Jan 2020 12:00 GMT</pubDate>${more}</item>`;
const directive = (address, more = "name=Blog dir=planet") =>
  `[[!aggregate url="https://blog.test/" feedurl="${address}" ${more}]]\n\n`;
const LIST = '[[!inline pages="internal(planet/*)" show=0]]';
const oldPost = (title, day) =>
  `<p>${title} text</p>\n[[!meta title="${title}"]]\n[[!meta permalink="https://blog.test/${day}"]]\n[[!meta date="2020-01-0${day}"]]`;

/** A static site whose setup file is outside its repository. */
function createSite(files, settings) {
  const [clone, folder] = [new Clone(), scratchFolder()];
  clone.commit(files);
  const [setup, destdir] = [path.join(folder, "ikiwiki.setup"), path.join(folder, "out")];
  const values = { srcdir: clone.folder, destdir, add_plugins: ["aggregate", "tag"], ...settings };
  const lines = Object.entries(values).map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`);
  writeFileSync(setup, `# IkiWiki::Setup::Yaml\n${lines.join("")}`);
  const read = (file = "index.html") => readFileSync(path.join(destdir, file), "utf8");
  const titles = () => listTitles(read());
  return { clone, setup, destdir, read, titles, run: (...args) => hookwiki("--setup", setup, ...args) };
}

const listTitles = (text) =>
  Array.from(text.matchAll(/inlineheader">\s*<span class="header">\s*(?:<a[^>]*>)?([^<]*)/g), (m) => m[1]);

test("only --aggregate fetches, when a feed is due, and an inline lists the posts", async () => {
  const content = `<dc:creator>Ann</dc:creator><description>short</description>
    <content:encoded><![CDATA[<a href="/more">long</a> <code>&lt;b&gt;</code>]]></content:encoded>`;
  const { url, requests, routes } = await serve({ "/a": rss(item(" Tea 1.0 &amp; &lt;b&gt;", 2, content)) });
  const files = {
    "index.mdwn": directive(`${url}/a`, 'name=Blog dir=planet tag=drinks tag="hot ones"') + LIST,
    "named.mdwn": '[[!inline pages="internal(planet/_Tea_1__46__0___38_____60__b__62__)"]]',
  };
  // Without `comments`, this rule is faulty, and so locks every page.
  const site = createSite(files, { aggregate_feeds: [`${url}/a`], locked_pages: "* and !postcomment(*)" });
  await site.run();
  await hookwiki("check", "--setup", site.setup);
  expect(requests).toEqual([]);
  expect(site.read()).toContain('<a href="https://blog.test/">Blog</a>: new feed (0 posts)');

  expect(await site.run("--aggregate", "--refresh")).toMatchObject({
    status: 0,
    stdout: "",
    stderr: expect.not.stringContaining("feed"),
  });
  for (const shown of [
    /Blog<\/a>: last checked .* \(1 post\)/,
    '<a href="https://blog.test/2">Tea 1.0 &amp; &lt;b&gt;</a>',
    "Blog: Ann",
    '<a href="https://blog.test/more">long</a> <code>&lt;b&gt;</code>',
    "2020-01-02T12:00:00Z",
    /drinks.*hot ones/s,
  ]) {
    expect(site.read()).toMatch(shown);
  }
  expect(site.read("named/index.html")).toContain("long");
  expect(site.clone.git("status", "--porcelain")).toBe("");

  routes["/a"] = rss(item("Newer", 3), item("Same link", 3), item("Corrected", 2));
  await site.run("--aggregate", "--refresh");
  expect(requests).toHaveLength(1);
  await site.run("--aggregate", "--rebuild");
  expect(site.titles()).toEqual(["Newer", "Same link", "Corrected"]);
});

test("RSS 1 and Atom are read, in their own encodings and from a web page's link", async () => {
  const rdf = `<?xml version="1.0" encoding="koi8-r"?><rdf:RDF><channel><title>c</title></channel>
    <item><title>\xde\xc1\xca</title><link>https://blog.test/r</link><dc:date>2020-01-01T00:00:00Z</dc:date></item></rdf:RDF>`;
  const atom = `\ufeff<feed xml:base="https://base.test/x/"><author><name>Cy</name></author>
    <entry><title type="html">&lt;i&gt;Thé&lt;/i&gt;</title><id>1</id><link rel="edit" href="no"/><link href="one"/>
      <published>2020-01-03T00:00:00Z</published><content type="xhtml"><div><img src="i.png"/>a &lt; b</div></content></entry>
    <entry><title>Plain</title><id>2</id><updated>2020-01-02T00:00:00Z</updated><summary>&lt;em&gt;</summary></entry></feed>`;
  const { url } = await serve({
    "/rdf": Buffer.from(rdf, "latin1"),
    "/": '<html><link rel=alternate type="application/atom+xml" href="moved">',
    "/moved": (reply) => reply.writeHead(301, { location: "/atom" }).end(),
    "/atom": Buffer.from(atom, "utf16le"),
  });
  const text = `${directive(`${url}/rdf`)}[[!aggregate name=Web dir=planet url="${url}"]]\n\n${LIST}`;
  const site = createSite({ "index.mdwn": text }, { aggregate_feeds: [`${url}/rdf`, url] });
  expect((await site.run("--aggregate")).stderr).toBe("");
  expect(site.titles()).toEqual(["Thé", "Plain", "чай"]);
  for (const shown of [
    "https://base.test/x/one",
    "https://base.test/x/i.png",
    "a &lt; b",
    "&lt;em&gt;",
    "Web: Cy",
  ])
    expect(site.read()).toContain(shown);
});

test("posts expire by count and age and do not return, and those from ikiwiki are not doubled", async () => {
  const { url, routes } = await serve({
    "/a": rss(item("Three", 3), item("Two", 2, "<guid>2</guid>"), item("One", 1)),
  });
  const page = (more) => ({ "index.mdwn": directive(`${url}/a`, `name=Blog dir=planet ${more}`) + LIST });
  const files = { ...page(""), "planet/Three._aggregated": oldPost("Three", 3), ".gitignore": ".ikiwiki" };
  const site = createSite(files, { aggregate_feeds: [`${url}/a`] });
  site.clone.write({ ".ikiwiki/transient/planet/Two._aggregated": oldPost("Two", 2) });
  const fetchWith = async (changes) => {
    site.clone.commit(changes);
    await site.run("--aggregate");
    return site.titles().sort();
  };
  await site.run();
  expect(site.titles()).toEqual(["Three", "Two"]);
  expect(await fetchWith({})).toEqual(["One", "Three", "Two"]);
  expect(await fetchWith({ "index.mdwn": LIST })).toEqual(["Three"]);
  routes["/a"] = rss();
  expect(await fetchWith(page(""))).toEqual(["One", "Three", "Two"]);
  const rival = directive(`${url}/a`, "name=Blog dir=planet expireage=1");
  expect(await fetchWith({ "a.mdwn": rival })).toEqual(["One", "Three", "Two"]);
  expect(await fetchWith({ "a.mdwn": null, ...page("expirecount=1") })).toEqual(["Three", "Two"]);

  const undated = (title) => `<item><title>${title}</title></item>`;
  routes["/a"] = rss(undated("A"), undated("B"));
  expect(await fetchWith({})).toEqual(["A", "Three"]);
  expect(await fetchWith({})).toEqual(["A", "Three"]);
  routes["/a"] = rss(undated("A"), item("Four", 4));
  expect(await fetchWith(page("expireage=30"))).toEqual(["A", "Three"]);
});

test("only the operator's addresses are fetched, and a failing feed spoils only itself", async () => {
  const other = await serve({ "/a": rss(item("Other", 1)) });
  const { url, requests } = await serve({
    "/good": rss(item("Good", 1)),
    "/redirect": (reply) => reply.writeHead(302, { location: `${other.url}/a` }).end(),
    "/file": (reply) => reply.writeHead(302, { location: "file:///no/such/feed" }).end(),
    "/loop": (reply) => reply.writeHead(302, { location: "/loop" }).end(),
    "/link": `<link type="application/rss+xml" href="${other.url}/a">`,
    "/large": (reply) =>
      reply.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(Buffer.alloc(11e6))),
    "/deep": `<rss>${"<a>".repeat(1e6)}`,
    "/text": "Hello",
  });
  const reasons = {
    redirect: "on another host",
    file: "not an http or https address",
    loop: "limit of 6 requests",
    link: "on another host",
    large: "limit of 10 MiB",
    deep: "limit of 500 elements",
    text: "not a feed",
    gone: "answered 404",
    unlisted: "add it to aggregate_feeds",
  };
  const names = [...Object.keys(reasons), "good"];
  const text = names.map((name) => directive(`${url}/${name}`, `name=${name} dir=planet`)).join("") + LIST;
  const aggregate_feeds = names.filter((name) => name !== "unlisted").map((name) => `${url}/${name}`);
  const site = createSite({ "index.mdwn": text }, { aggregate_feeds, aggregate_webtrigger: 1 });
  const checked = await hookwiki("check", "--setup", site.setup);
  expect(checked.stderr).toMatch(/unlisted: .*aggregate_feeds/);
  expect(checked.stderr).toContain("aggregate_webtrigger is not supported");
  expect(checked.stdout).toContain(`index.mdwn: ${url}/good`);

  const { status, stderr } = await site.run("--aggregate");
  expect(status).toBe(0);
  for (const [name, reason] of Object.entries(reasons))
    expect(stderr).toMatch(new RegExp(`^index.mdwn: warning: The feed ${url}/${name}: .*${reason}`, "m"));
  expect(site.titles()).toEqual(["Good"]);
  expect(site.read()).toContain("gone</a>: <em>the feed could not be read</em>");
  expect(other.requests).toEqual([]);
  expect(requests).not.toContain("/unlisted");

  site.clone.commit({ "ikiwiki.setup": readFileSync(site.setup) });
  await hookwiki("--setup", path.join(site.clone.folder, "ikiwiki.setup"), "--aggregate", "--refresh");
  expect(requests).toContain("/unlisted");
});

test.each([
  ["the built-in form", {}],
  [
    "a site's template",
    {
      "templates/aggregatepost.tmpl": `<TMPL_VAR CONTENT>[[!meta title="<TMPL_VAR TITLE ESCAPE=HTML>"]]
        <TMPL_VAR AUTHOR>[[!meta copyright="<TMPL_VAR COPYRIGHT ESCAPE=HTML>"]]`,
    },
  ],
])("a feed's text runs nothing, and takes no other page's place, in %s", async (_, template) => {
  const text = `"]] """ [[!template id=ran]] &#91;&#91;!template id=ran]] [[planet/mine]] {{$wikiname}} <script>x()</script> \\`;
  const attack = `<![CDATA[${text}]]>`;
  const fields = ["description", "author", "dc:rights"]
    .map((name) => `<${name}>${attack}</${name}>`)
    .join("");
  const titles = ["../../up", "mine", "MINE", "sidebar", "x".repeat(300), ""];
  const { url } = await serve({
    "/a": rss(
      item(attack, 1, fields),
      "<item><title>link</title><link>javascript:x()</link></item>",
      ...titles.map((title, index) => item(title, index + 2)),
    ),
  });
  const files = {
    "index.mdwn": `${directive(`${url}/a`)}[[!inline pages="planet/*" show=0]]`,
    "planet/mine.mdwn": "My own.",
    "templates/ran.mdwn": "It ran.",
    ...template,
  };
  const site = createSite(files, {
    aggregate_feeds: [`${url}/a`],
    aggregateinternal: 0,
    add_plugins: ["aggregate", "html", "rawhtml", "template", "getfield"],
    disable_plugins: ["htmlscrubber"],
    wikiname: "Wiki",
  });
  expect((await site.run("--aggregate")).stderr).toBe("");
  expect(site.read()).toMatch(/\[\[planet\/mine\]\] \{\{\$wikiname\}\}/);
  expect(site.read()).not.toMatch(/It ran|<script>x|javascript:|class="error"/);
  expect(site.read().match(/href="[^"]*planet\/mine\/"/g)).toHaveLength(1);
  expect(site.read("planet/mine/index.html")).toContain("My own.");
  const pages = Object.keys(readTree(path.join(site.destdir, "planet"))).filter(
    (name) => !name.includes("/"),
  );
  expect(pages.map((name) => name.toLowerCase()).sort()).toEqual([
    "__46____46____47____46____46____47__up",
    "item",
    "item1",
    "item2",
    "item3",
    "link",
    "mine",
    "mine1",
    "mine2",
  ]);
});

test("a server never fetches; it publishes what refresh --aggregate stored, as a rebuild does", async () => {
  const { url, requests } = await serve({ "/a": rss(item("One", 1)) });
  const intruder = directive(`${url}/a`, "name=Intruder dir=rules");
  const wiki = await startWiki({
    files: { "index.mdwn": directive(`${url}/a`) + LIST, "open.mdwn": intruder },
    settings: { add_plugins: ["aggregate"], aggregate_feeds: [`${url}/a`], locked_pages: "rules/*" },
  });
  onTestFinished(() => wiki.stop());
  await wiki.visitor().go(wiki.cgi("do=aggregate_webtrigger"));
  await hookwiki("refresh", wiki.paths.root, "--rebuild");
  expect(requests).toEqual([]);

  const head = wiki.head();
  const { stderr } = await hookwiki("refresh", wiki.paths.root, "--aggregate");
  expect(stderr).toMatch(/^open.mdwn: .*rules\/One is locked/);
  expect((await wiki.read("index")).text).toMatch(/last checked.*\(1 post\).*One/s);
  expect([wiki.head(), requests]).toEqual([head, ["/a"]]);
  const updated = readTree(wiki.paths.public);
  await hookwiki("refresh", wiki.paths.root, "--rebuild");
  expect(readTree(wiki.paths.public)).toEqual(updated);

  const [backup, restored] = [scratchFolder(), scratchFolder()];
  await hookwiki("backup", wiki.paths.root, backup);
  await hookwiki("restore", backup, restored);
  await hookwiki("refresh", restored);
  expect(readTree(path.join(restored, "public"))["index.html"]).toBe(updated["index.html"]);
});

test("init allows and prints the addresses that the pages name, and keeps ikiwiki's posts", async () => {
  const { url, requests } = await serve({ "/a": rss(item("Two", 2)) });
  const old = createSite({ "index.mdwn": directive(`${url}/a`) + LIST }, {});
  old.clone.write({ ".ikiwiki/transient/planet/One._aggregated": oldPost("One", 1) });
  const init = async () => {
    const site = scratchFolder();
    return { site, ...(await hookwiki("init", site, "--from", old.clone.folder, "--setup", old.setup)) };
  };
  const { site, stdout } = await init();
  expect(stdout).toContain(`\n    ${url}/a\n`);
  expect(requests).toEqual([]);
  await hookwiki("refresh", site, "--aggregate");
  expect(listTitles(readFileSync(path.join(site, "public/index.html"), "utf8"))).toEqual(["Two", "One"]);

  appendFileSync(old.setup, "aggregate_feeds: []\n");
  expect(readFileSync(path.join((await init()).site, "wiki.setup"), "utf8")).not.toContain(url);
});
