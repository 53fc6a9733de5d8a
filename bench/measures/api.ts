import { duration, median, print, printRatio, repeat, target, timed } from "../support/figures.ts";
import { saveMarked, serveWithHookwiki } from "../support/hookwiki.ts";
import { HOOKWIKI, run } from "../support/processes.ts";

const READS = 100;

/** Reads and writes pages through the JSON API. Writes and saves from the form take turns, on an idle server. */
export async function api({ site, edit: pages, runs }) {
  const wiki = await serveWithHookwiki(site);
  const token = run([...HOOKWIKI, "token", "add", wiki.folder, "editor", "--scope", "write"]).trim();
  const headers = { authorization: `Bearer ${token}` };
  let marks = 0;

  for (const page of pages) {
    const call = async (options = {}) => {
      const url = `${wiki.origin}/wiki.cgi/api/pages/${encodeURIComponent(page)}`;
      const reply = await fetch(url, { ...options, headers: { ...headers, ...options.headers } });
      if (reply.status !== 200) throw new Error(`${url} gave ${reply.status}`);
      return { etag: reply.headers.get("etag"), ...(await reply.json()) };
    };
    const timeWrite = async () => {
      const { etag, source } = await call();
      const body = JSON.stringify({ source: source.replace(/Benchmark\d+\s*$/, `Benchmark${++marks}\n`) });
      await wiki.untilIdle();
      return timed(async () => {
        const put = {
          method: "PUT",
          body,
          headers: { "if-match": etag, "content-type": "application/json" },
        };
        if ((await call(put)).etag === etag) throw new Error(`the write of ${page} made no commit`);
      });
    };

    await wiki.untilIdle();
    const [first, ...reads] = await repeat(READS + 1, () => timed(call));
    const read = median(reads);
    print(`API read of ${page}`, duration(read), `the first ${duration(first)}`, target("10 ms", read < 10));

    const pairs = await repeat(2 * runs + 1, async () => {
      await wiki.untilIdle();
      return { save: await saveMarked(wiki, page, ++marks), write: await timeWrite() };
    });
    const save = median(pairs.map((pair) => pair.save));
    print(`save of ${page} from the form`, duration(save));
    printRatio(`API write of ${page}`, median(pairs.map((pair) => pair.write)), save, 1);
  }
  await wiki.stop();
}
