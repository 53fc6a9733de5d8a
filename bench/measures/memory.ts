import { median, megabytes, print, repeat, target } from "../support/figures.ts";
import { saveMarked, serveWithHookwiki } from "../support/hookwiki.ts";

const STRETCHES = 5;
const SAVES_A_STRETCH = 400;

export async function memory({ site, edit }) {
  const wiki = await serveWithHookwiki(site);
  const levels = await repeat(STRETCHES, async (stretch) => {
    const samples = await repeat(SAVES_A_STRETCH, async (number) => {
      await saveMarked(wiki, edit[0], stretch * SAVES_A_STRETCH + number);
      return wiki.memory();
    });
    return median(samples);
  });
  print(
    `the server's memory, by ${SAVES_A_STRETCH} saves`,
    ...levels.map(megabytes),
    target("level, within a tenth of the first", Math.max(...levels) <= 1.1 * levels[0]),
  );
  await wiki.stop();
}
