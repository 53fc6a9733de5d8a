import { setTimeout as sleep } from "node:timers/promises";
import { LIMITS } from "../../src/base/limits.ts";
import { duration, megabytes, print, target, timed } from "../support/figures.ts";
import { saveMarked, serveWithHookwiki } from "../support/hookwiki.ts";
import { LARGE_PAGES } from "../support/large-pages.ts";
import { startReader } from "../support/reader.ts";
import { generatedSite } from "../support/site.ts";

const HEAP_MEGABYTES = 256;
const LONGEST_READ_MILLISECONDS = 250;
const PLUGINS = [
  "goodstuff",
  "typography",
  "smiley",
  "math",
  "txt",
  "html",
  "table",
  "format",
  "highlight",
  "search",
];

/** Calls `step` again and again while `work` runs, and gives the longest time that it took. */
async function longestDuring(work, step, interval) {
  let isDone = false;
  const done = work.finally(() => (isDone = true)).catch(() => {});
  let longest = 0;
  while (!isDone) {
    longest = Math.max(longest, await timed(step));
    await Promise.race([sleep(interval), done]);
  }
  return longest;
}

/** Previews and saves the text, and asks for everything that shows it. Says whether the page was rendered. */
async function useLargePage(wiki, page, type, text) {
  const { editor, cgi, origin } = wiki;
  const headers = { cookie: [...editor.cookies].map((pair) => pair.join("=")).join("; ") };
  // Not through `editor`, whose parsing of a large reply would delay the other author in this process.
  const request = async (url, body) => {
    const reply = await fetch(url, { method: body ? "POST" : "GET", body, headers });
    if (reply.status >= 500) throw new Error(`${url} gave ${reply.status}`);
    return Buffer.from(await reply.arrayBuffer());
  };
  const { action, fields } = (await editor.open({ do: "create", page })).form("Save Page");
  const submit = (button, editcontent) => {
    const form = new FormData();
    for (const [name, value] of Object.entries({ ...fields, type, editcontent, _submit: button }))
      form.set(name, value);
    return request(action, form);
  };

  await submit("Preview", text);
  const saved = await submit("Save Page", text);
  if (saved.includes("editcontent")) throw new Error(`${page} was not saved`);
  const history = String(await request(cgi({ do: "history", page })));
  const [rev] = history.match(/\b[0-9a-f]{40}\b/);
  await request(cgi({ do: "diff", rev }));
  await request(cgi({ do: "blame", page }));
  await request(cgi({ do: "revision", page, rev }));
  await request(cgi({ do: "edit", page }));
  await request(cgi({ do: "search", q: "word" }));
  await request(`${origin}/list/`);
  // The form is now out of date, so this is merged.
  await submit("Save Page", `${text.slice(100)}\nmerged\n`);
  return !saved.includes('class="error"');
}

/** What others wait while someone previews, saves and reviews a page of the largest size, with a small heap. */
export async function load({ shapes }) {
  const site = generatedSite({ pages: 50, commits: 1 });
  const settings = { ...site.settings, add_plugins: PLUGINS, disable_plugins: [] };
  const wiki = await serveWithHookwiki({ ...site, settings }, [`--max-old-space-size=${HEAP_MEGABYTES}`]);
  const list = await wiki.editor.open({ do: "create", page: "list" });
  await wiki.editor.press(list, "Save Page", { editcontent: '[[!inline pages="large*" limit=1]]' });

  const reader = startReader(`${wiki.origin}/style.css`);
  let saves = 0;
  const save = () => saveMarked(wiki, site.samplePages[0], ++saves);
  let worst = 0;
  for (const [index, [name, type, make]] of LARGE_PAGES.entries()) {
    if (shapes && !shapes.some((shape) => name.includes(shape))) continue;
    const work = useLargePage(wiki, `large${index}`, type, make(LIMITS.pageSize - 1024));
    const [isRendered, saving] = await Promise.all([work, longestDuring(work, save, 500)]);
    const reading = await reader.takeLongest();
    worst = Math.max(worst, reading);
    print(
      name,
      isRendered ? "rendered" : "refused",
      `longest read ${duration(reading)}`,
      `longest other save ${duration(saving)}`,
      megabytes(wiki.memory()),
    );
  }
  await reader.stop();
  const bar = target(`${LONGEST_READ_MILLISECONDS} ms`, worst <= LONGEST_READ_MILLISECONDS);
  print("the longest read of all", duration(worst), bar);
  print("a restart with all these pages", duration(await wiki.restart()));
  print("the first save after it", duration(await save()));
  await wiki.stop();
}
