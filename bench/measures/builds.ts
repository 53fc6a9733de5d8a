import { duration, megabytes, print, ratio, repeat, summary, target } from "../support/figures.ts";
import { buildWithHookwiki, fullBuild } from "../support/hookwiki.ts";
import { isInstalled, measured, scratch } from "../support/processes.ts";
import { hugoCommandFor, ikiwikiFor } from "../support/rivals.ts";

export async function builds({ site, runs, alone }) {
  const full = await fullBuild(site, runs);
  print(
    "full build, cold",
    duration(full.time),
    megabytes(full.memory),
    target("under 500 MB", full.memory < 500e6),
  );

  const destination = scratch();
  buildWithHookwiki(site, destination);
  const again = summary(await repeat(runs, () => buildWithHookwiki(site, destination)));
  print(
    "build with nothing changed",
    duration(again.time),
    `${ratio(again.time, full.time)} a full build`,
    target("under 0.25×", again.time < full.time / 4),
  );

  if (!alone && isInstalled("ikiwiki")) {
    const { time, memory } = ikiwikiFor(site).build;
    print(
      "full build, ikiwiki",
      duration(time),
      megabytes(memory),
      `hookwiki is ${ratio(time, full.time)} as fast`,
      target("30×", time >= 30 * full.time),
    );
  }
  if (!alone && isInstalled("hugo")) {
    const command = hugoCommandFor(site);
    const { time, memory } = summary(await repeat(runs, () => measured(command())));
    print(
      "Markdown alone, Hugo",
      duration(time),
      megabytes(memory),
      `hookwiki takes ${ratio(full.time, time)} as long`,
    );
  }
}
