import { execFile } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { duration, median, percentile, print, ratio, repeat, target, timed } from "../support/figures.ts";
import { serveWithHookwiki } from "../support/hookwiki.ts";
import { freePort, git, HOOKWIKI, isInstalled, run, scratch, startServer } from "../support/processes.ts";

const QUERIES = ["wiki", "page link", "templ*", '"the wiki"', "build server output", "the"];

function get(url) {
  return timed(async () => {
    const reply = await fetch(url);
    await reply.arrayBuffer();
    if (!reply.ok) throw new Error(`${url} gave ${reply.status}`);
  });
}

function requestsASecond(url) {
  const output = run(["wrk", "-t1", "-c32", "-d5s", "-H", "Accept-Encoding: gzip", url]);
  if (output.includes("Non-2xx")) throw new Error(`${url} gave errors`);
  return Math.round(Number(/Requests\/sec:\s*([\d.]+)/.exec(output)[1]));
}

const NGINX_MODES = {
  "gzip on": "compressing each time",
  "gzip off": "uncompressed",
  "gzip_static on": "compressed beforehand",
};

async function nginxRate(page, mode) {
  const [prefix, root, port] = [scratch(), scratch(), await freePort()];
  writeFileSync(path.join(root, "index.html"), page);
  writeFileSync(path.join(root, "index.html.gz"), gzipSync(page));
  const server = `server { listen 127.0.0.1:${port}; root ${root}; }`;
  const http = `http { access_log off; sendfile on; ${mode}; types { text/html html; } ${server} }`;
  writeFileSync(
    path.join(prefix, "nginx.conf"),
    `daemon off; worker_processes 1; pid nginx.pid; events {} ${http}`,
  );
  const url = `http://127.0.0.1:${port}/`;
  const nginx = await startServer(["nginx", "-p", prefix, "-c", "nginx.conf", "-e", "error.log"], url);
  const rate = requestsASecond(url);
  await nginx.stop();
  return rate;
}

async function serving(wiki, page) {
  const url = `${wiki.origin}/${page}/`;
  const { headers } = await fetch(url, { headers: { "accept-encoding": "gzip" } });
  if (!headers.has("etag") || headers.get("content-encoding") !== "gzip")
    throw new Error(`${url} has no ETag, or is not compressed`);
  const ours = requestsASecond(url);
  print(`serving ${page}, compressed`, `${ours} requests a second`);
  for (const [mode, name] of isInstalled("nginx") ? Object.entries(NGINX_MODES) : []) {
    const theirs = await nginxRate(readFileSync(path.join(wiki.output, page, "index.html")), mode);
    print(
      `nginx with one worker, ${name}`,
      `${theirs} requests a second`,
      `hookwiki has ${ratio(ours, theirs)}`,
      target("0.25×", ours >= theirs / 4),
    );
  }
}

/** Each reader asks for another page, so that none is answered from the server's memory. */
async function duringRebuild(wiki) {
  const urls = readdirSync(wiki.output, { recursive: true })
    .filter((file) => file.endsWith(".html"))
    .map((file) => `${wiki.origin}/${file.split("/").map(encodeURIComponent).join("/")}`);
  let isDone = false;
  const [program, ...args] = [...HOOKWIKI, "refresh", wiki.folder, "--rebuild"];
  const rebuild = promisify(execFile)(program, args, { maxBuffer: 2 ** 28 }).finally(() => {
    isDone = true;
  });
  // Readers arrive at a steady rate whether or not earlier ones were answered, so that a stall counts in full.
  const requests = [];
  while (!isDone) {
    requests.push(get(urls[requests.length % urls.length]));
    await sleep(10);
  }
  await rebuild;
  return Promise.all(requests);
}

export async function reading({ site, edit }) {
  const settings = { ...site.settings, add_plugins: [...(site.settings.add_plugins ?? []), "search"] };
  const wiki = await serveWithHookwiki({ ...site, settings });
  const [page] = edit;
  const searches = await repeat(10 * QUERIES.length, (n) =>
    get(wiki.cgi({ do: "search", q: QUERIES[n % QUERIES.length] })),
  );
  print("search", duration(median(searches)), `slowest tenth over ${duration(percentile(searches, 0.9))}`);
  print("history", duration(median(await repeat(20, () => get(wiki.cgi({ do: "history", page }))))));
  const revisions = git(wiki.repository, "rev-list", "-20", "main").trim().split("\n");
  print(
    "diff",
    duration(median(await repeat(revisions.length, (n) => get(wiki.cgi({ do: "diff", rev: revisions[n] }))))),
  );

  if (isInstalled("wrk")) await serving(wiki, page);
  const times = await duringRebuild(wiki);
  print(
    "reading during a full rebuild",
    `99% within ${duration(percentile(times, 0.99))}`,
    `of ${times.length} requests`,
    `the slowest ${duration(Math.max(...times))}`,
    target("100 ms", percentile(times, 0.99) < 100),
  );
  await wiki.stop();
}
