import { duration, median, megabytes, print, ratio, repeat, summary, target } from "../support/figures.ts";
import { buildWithHookwiki, saveMarked, serveWithHookwiki } from "../support/hookwiki.ts";
import { generatedSite } from "../support/site.ts";

async function plainSave(site) {
  const wiki = await serveWithHookwiki(site);
  const time = median(await repeat(41, (number) => saveMarked(wiki, site.samplePages[0], number)));
  await wiki.stop();
  return time;
}

/** Always on generated sites, since only those can be had at any size. */
export async function scale({ pages }) {
  const [small, large] = [generatedSite({ pages }), generatedSite({ pages: 10 * pages })];
  const base = summary(await repeat(3, () => buildWithHookwiki(small)));
  const tenfold = buildWithHookwiki(large);
  print(`build of ${pages} pages`, duration(base.time), megabytes(base.memory));
  print(
    `build of ${10 * pages} pages`,
    `${duration(tenfold.time)} (${ratio(tenfold.time, base.time)})`,
    `${megabytes(tenfold.memory)} (${ratio(tenfold.memory, base.memory)})`,
    target("at most 12× and 10×", tenfold.time <= 12 * base.time && tenfold.memory <= 10 * base.memory),
  );

  const save = await plainSave(small);
  print(`save among ${pages} pages`, duration(save));
  const amongMany = await plainSave(large);
  print(
    `save among ${10 * pages} pages`,
    `${duration(amongMany)} (${ratio(amongMany, save)})`,
    target("at most 2×", amongMany <= 2 * save),
  );
  const afterMany = await plainSave(generatedSite({ pages, commits: 20_000 }));
  print(
    "save after 20000 commits",
    `${duration(afterMany)} (${ratio(afterMany, save)})`,
    target("at most 1.5×", afterMany <= 1.5 * save),
  );
}
