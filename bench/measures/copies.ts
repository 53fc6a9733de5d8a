import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import {
  duration,
  median,
  megabytes,
  percentile,
  print,
  printRatio,
  repeat,
  target,
  timed,
} from "../support/figures.ts";
import { buildWithHookwiki, fullBuild, saveMarked, serveWithHookwiki } from "../support/hookwiki.ts";
import { git } from "../support/processes.ts";
import { addSidebar, multiplySite } from "../support/site.ts";

const BETWEEN_SAVES_MILLISECONDS = 500;
const BETWEEN_READS_MILLISECONDS = 20;
const LONGEST_WAIT_MILLISECONDS = 600_000;

/** Returns the median time of saving a page. The server is not left to finish writing between the saves. */
async function timeSaves(wiki, page, count) {
  const times = await repeat(count, async (number) => {
    await sleep(BETWEEN_SAVES_MILLISECONDS);
    return saveMarked(wiki, page, number + 1);
  });
  return median(times);
}

function isWrittenWith(wiki, page, text) {
  const file = path.join(wiki.output, page, "index.html");
  return existsSync(file) && readFileSync(file, "utf8").includes(text);
}

/** Returns up to 2,000 pages from all over the site that show the sidebar. */
function samplePagesWithSidebar(site, wiki) {
  const files = git(site.source, "ls-files", "-z", "*.mdwn").split("\0").filter(Boolean);
  const step = Math.ceil(files.length / 2000);
  return files
    .filter((_, index) => index % step === 0)
    .map((file) => file.slice(0, -".mdwn".length))
    .filter((page) => isWrittenWith(wiki, page, "Benchmark0"));
}

/** Reads pages until the last edit of the sidebar is written everywhere, and returns the time of each read. */
async function timeReadsWhileWriting(wiki, pages, mark) {
  // Reading a page has it written at once, so other pages must show how far the writing has come.
  const unwritten = pages.filter((_, index) => index % 2 === 0);
  const toRead = pages.filter((_, index) => index % 2 === 1);
  const deadline = performance.now() + LONGEST_WAIT_MILLISECONDS;
  const times = [];
  while (unwritten.length > 0) {
    if (performance.now() > deadline) throw new Error(`${unwritten.at(-1)} was never written`);
    // A prime step spreads the reads over the site.
    const page = toRead[(times.length * 7919) % toRead.length];
    const url = `${wiki.origin}/${page.split("/").map(encodeURIComponent).join("/")}/`;
    const read = async () => {
      if (!(await (await fetch(url)).text()).includes(mark)) throw new Error(`${page} was stale`);
    };
    times.push(await timed(read));
    await sleep(BETWEEN_READS_MILLISECONDS);
    while (unwritten.length > 0 && isWrittenWith(wiki, unwritten.at(-1), mark)) unwritten.pop();
  }
  return times;
}

async function measureServer(plainSite, page, runs) {
  const site = addSidebar(plainSite);
  const wiki = await serveWithHookwiki(site);
  const pages = samplePagesWithSidebar(site, wiki);
  const plain = await timeSaves(wiki, page, 2 * runs + 1);
  await wiki.untilIdle();
  const sidebar = await timeSaves(wiki, "sidebar", 2 * runs + 1);
  await saveMarked(wiki, "sidebar", 1000);
  const start = performance.now();
  const reads = await timeReadsWhileWriting(wiki, pages, "Benchmark1000");
  const writing = performance.now() - start;
  await wiki.stop();
  return { plain, sidebar, reads, writing };
}

/** Compares the site with one that has many copies of it. */
export async function copies({ site, copyCount, edit: [page], runs }) {
  const large = multiplySite(site, copyCount);
  const [smallBuild, largeBuild] = [await fullBuild(site, runs), buildWithHookwiki(large)];
  print("full build of one copy", duration(smallBuild.time), megabytes(smallBuild.memory));
  printRatio(`full build of ${copyCount} copies`, largeBuild.time, smallBuild.time, copyCount);
  print("its peak memory", megabytes(largeBuild.memory));

  const one = await measureServer(site, page, runs);
  print("plain save in one copy", duration(one.plain));
  print("sidebar edit in one copy", duration(one.sidebar));
  const many = await measureServer(large, page, runs);
  printRatio(`plain save in ${copyCount} copies`, many.plain, one.plain, 2);
  printRatio(`sidebar edit in ${copyCount} copies`, many.sidebar, one.sidebar, 2);
  const slow = percentile(many.reads, 0.99);
  print(
    "reads while the sidebar's pages are written",
    `99% of ${many.reads.length} within ${duration(slow)}`,
    `written in ${duration(many.writing)}`,
    target("under 100 ms", slow < 100),
  );
}
