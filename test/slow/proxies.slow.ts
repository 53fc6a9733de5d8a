// The files in deploy/, run by the real programs with only their addresses and paths changed.
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { CONTENT_SECURITY_POLICY } from "../../src/web/headers.ts";
import { readTree } from "../support/site.ts";
import { API_SETTINGS, apiFlows } from "./support/api-flows.ts";
import { addAlice, mainFlows, makeSite, visitorOf } from "./support/flows.ts";
import { freePort, openFolder, run, serve, startProgram, until } from "./support/programs.ts";

/** nginx marks an ETag as weak when it compresses the reply. */
const WEAK_ETAG = /^W\/"/;

function adapted(file, replacements) {
  let text = readFileSync(path.join("deploy", file), "utf8");
  for (const [from, to] of Object.entries(replacements)) text = text.replaceAll(from, to);
  return text;
}

async function startNginx(name, port, replacements) {
  const folder = openFolder();
  mkdirSync(path.join(folder, "snippets"));
  for (const snippet of ["hookwiki-proxy.conf", "hookwiki-files.conf"]) {
    cpSync(path.join("deploy/nginx", snippet), path.join(folder, "snippets", snippet));
  }
  const certificate =
    "req -x509 -newkey ed25519 -nodes -subj /CN=test -keyout privkey.pem -out fullchain.pem";
  await run("openssl", certificate.split(" "), { cwd: folder });
  const site = adapted(`nginx/${name}.conf`, {
    "listen 443 ssl;": `listen 127.0.0.1:${port}; listen unix:${folder}/tls ssl;`,
    "/etc/ssl/wiki.example.org": folder,
    ...replacements,
  });
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (use) => `${use}_temp_path ${use};`,
  );
  // Many hosts compress JSON for all their sites.
  const gzip = "gzip on; gzip_types application/json;";
  const http = ["include /etc/nginx/mime.types;", "access_log off;", gzip, ...temporary, site].join("\n");
  writeFileSync(path.join(folder, "nginx.conf"), `daemon off; pid pid; events {} http {\n${http}}`);
  await startProgram(
    "nginx",
    ["-p", folder, "-c", "nginx.conf", "-e", "stderr"],
    `http://127.0.0.1:${port}/`,
  );
}

async function siteBehindProxy(base, settings = {}) {
  const [outer, inner] = [await freePort(), await freePort()];
  const url = `http://127.0.0.1:${outer}${base}`;
  const site = await makeSite({ url, trusted_proxies: ["127.0.0.1"], ...API_SETTINGS, ...settings });
  await addAlice(site);
  const server = await serve(site, inner);
  const replacements = { "127.0.0.1:8080": `127.0.0.1:${inner}`, "/srv/hookwiki": site };
  return { url, outer, site, server, replacements };
}

test.each([
  ["public", "/"],
  ["sub-path", "/wiki/"],
])("nginx's %s configuration serves the pages itself, and passes on the rest", async (name, base) => {
  const { url, outer, site, server, replacements } = await siteBehindProxy(base);
  await startNginx(name, outer, replacements);
  const alice = await mainFlows(url);
  expect(await apiFlows(url, site)).toMatch(WEAK_ETAG);
  expect((await alice.go("no/such/page/")).headers.get("content-type")).toMatch(/^text\/html; charset/);
  // A stranger gets the file as it is on disk, and an author gets hookwiki's answer.
  const readTag = async (visitor) => (await visitor.go("./")).headers.get("etag");
  const direct = await readTag(visitorOf(`http://${replacements["127.0.0.1:8080"]}${base}`));
  expect(await readTag(alice)).toBe(direct);
  expect(await readTag(visitorOf(url))).not.toBe(direct);

  await server.stop();
  const page = await visitorOf(url).go(url.slice(0, -1));
  expect(page.content).toBe("typed in a browser");
  expect(Object.fromEntries(page.headers)).toMatchObject({
    "content-security-policy": CONTENT_SECURITY_POLICY,
    "x-content-type-options": "nosniff",
    "cache-control": "no-cache",
  });
  writeFileSync(path.join(site, "public/.unfinished"), "hidden");
  expect((await alice.go(".unfinished")).html).not.toContain("hidden");
});

test("behind nginx, a private wiki shows a stranger nothing", async () => {
  const { url, outer, site, replacements } = await siteBehindProxy("/", { private: 1 });
  await startNginx("private", outer, replacements);
  await mainFlows(url);
  expect(await apiFlows(url, site)).toMatch(WEAK_ETAG);
  expect((await fetch(`${url}wiki.cgi/mcp`, { method: "POST" })).status).toBe(401);
  for (const address of [
    "./",
    "index.html",
    "recentchanges/",
    "wiki.cgi/api/pages/index",
    "wiki.cgi/api/changes",
    "wiki.git/info/refs?service=git-upload-pack",
  ]) {
    expect((await visitorOf(url).go(address)).html).not.toMatch(/typed in a browser|by the web|refs\/heads/);
  }
});

test("the main flows work through Caddy", async () => {
  const { url, outer, site, replacements } = await siteBehindProxy("/");
  const folder = openFolder();
  const caddyfile = adapted("Caddyfile", {
    "wiki.example.org {": `${url.slice(0, -1)} {\nbind 127.0.0.1`,
    ...replacements,
  });
  writeFileSync(path.join(folder, "Caddyfile"), `{\nadmin off\nauto_https off\n}\n${caddyfile}`);
  const env = { PATH: process.env.PATH, HOME: folder };
  await startProgram("caddy", ["run"], `http://127.0.0.1:${outer}/.health`, { cwd: folder, env });
  await mainFlows(url);
  await apiFlows(url, site);
});

test("two mirrors build the primary's bytes, send edits to it, and catch up after a stop", async () => {
  const [outer, ...ports] = [await freePort(), await freePort(), await freePort(), await freePort()];
  const [url, ...direct] = [outer, ...ports].map((port) => `http://127.0.0.1:${port}/`);
  const primary = await makeSite({ url, ...API_SETTINGS });
  await addAlice(primary);
  await serve(primary, ports[0]);
  const asMirror = { url, primary: url, upstream_url: `${direct[0]}wiki.git`, upstream_interval: 1 };
  const makeMirror = () => makeSite({ ...asMirror, ...API_SETTINGS }, "--from", asMirror.upstream_url);
  const [first, second] = [await makeMirror(), await makeMirror()];
  await serve(first, ports[1]);
  const secondServer = await serve(second, ports[2]);
  const addresses = ports.map((port, index) => [`127.0.0.1:808${index}`, `127.0.0.1:${port}`]);
  await startNginx("mirrors", outer, Object.fromEntries(addresses));
  const published = (site) => readTree(path.join(site, "public"));

  const alice = await mainFlows(url);
  expect(await apiFlows(url, primary)).toMatch(WEAK_ETAG);
  for (const mirror of [first, second])
    await until(() => expect(published(mirror)).toEqual(published(primary)));
  const sent = await visitorOf(direct[1]).go("wiki.cgi?do=edit&page=index", { follow: false });
  expect(sent.headers.get("location")).toBe(`${url}wiki.cgi?do=edit&page=index`);

  await secondServer.stop();
  expect((await alice.edit("index", "while one was down")).content).toBe("while one was down");
  await until(() => expect(published(first)).toEqual(published(primary)));
  for (let reads = 0; reads < 4; reads++)
    expect((await visitorOf(url).go("./")).content).toBe("while one was down");
  expect(published(second)).not.toEqual(published(primary));
  await serve(second, ports[2]);
  await until(() => expect(published(second)).toEqual(published(primary)));
});

test("systemd accepts the unit, and rates it as well confined", async () => {
  const unit = path.resolve("deploy/hookwiki.service");
  // It only warns of a misspelt key.
  expect(await run("sh", ["-c", 'systemd-analyze verify "$0" 2>&1', unit])).not.toContain("hookwiki");
  expect(await run("systemd-analyze", ["security", "--offline=yes", "--threshold=25", unit])).toContain("OK");
});
