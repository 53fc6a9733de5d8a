import fc from "fast-check";
import { expect, test } from "vitest";
import { Compiler } from "../../src/compiler/index.ts";
import { BUILT_IN_PLUGINS } from "../../src/plugins/index.ts";
import { openRepository } from "../../src/rcs/index.ts";
import { loadSiteSetup } from "../../src/site/open-site.ts";
import { scratchFolder } from "../support/git.ts";
import { changesOf, DIRECTIVES, randomHistory, withChanges } from "../support/random-site.ts";
import { readTree, TestSite } from "../support/site.ts";
import { startWiki } from "../support/wiki.ts";

// Set these to search further than the quick tests do.
const seed = Number(process.env.SEED);
const numRuns = Number(process.env.RUNS ?? 6);

const WITH_DIRECTIVES = BUILT_IN_PLUGINS.filter(({ directives }) => directives);
const PLUGINS = [
  ...WITH_DIRECTIVES.map(({ id }) => id),
  "txt",
  "field",
  "getfield",
  "autoindex",
  "sortnaturally",
  "outline",
  "favicon",
];
/** The stock underlay gives every site a front page, which publishes the sitemap and the search page. */
const STATIC_HOST = {
  cgiurl: "",
  underlaydir: "",
  add_plugins: [...PLUGINS, "staticsearch", "sitemap", "seo", "static404"],
};

test("the generated sites can use every directive", () => {
  const registered = WITH_DIRECTIVES.flatMap(({ directives }) => Object.keys(directives));
  expect(Object.keys(DIRECTIVES).sort()).toEqual(registered.sort());
});

test.each([
  ["one run", false, {}],
  ["separate runs", true, {}],
  ["separate runs for a static host", true, STATIC_HOST],
])(
  "after any change in %s, the output equals a clean build",
  { timeout: 20_000 * numRuns },
  async (_, restarts, settings) => {
    const property = fc.asyncProperty(randomHistory, async (history) => {
      const site = new TestSite({
        add_plugins: PLUGINS,
        comments_pagespec: "*",
        tagbase: "tags",
        underlaydir: scratchFolder(),
        ...settings,
      });
      let { files } = history;
      try {
        await site.update(files);
        for (const step of history.steps) {
          if (restarts || step.kind === "set") await site.restart(step.setting);
          const changes = changesOf(step, files);
          files = withChanges(files, changes);
          await site.update(changes);
          expect(site.output()).toEqual(await site.cleanBuild());
        }
      } finally {
        await site.close();
      }
    });
    await fc.assert(property, { seed: seed + Number(restarts), numRuns, endOnFailure: true });
  },
);

/** What happens after a save, while its work is pending. */
const interruption = fc.record({
  reads: fc.array(fc.nat(), { maxLength: 12 }),
  next: fc.constantFrom("save", "save", "slice", "kill", "finish"),
});

test("while work is pending every read equals a clean build, and so does the output after saves and kills", {
  timeout: 20_000 * numRuns,
}, async () => {
  const interruptions = fc.array(interruption, { minLength: 10, maxLength: 10 });
  let broughtForward = 0;
  const property = fc.asyncProperty(randomHistory, interruptions, async (history, interruptions) => {
    const site = new TestSite({
      add_plugins: PLUGINS,
      comments_pagespec: "*",
      tagbase: "tags",
      underlaydir: scratchFolder(),
    });
    let { files } = history;
    try {
      await site.update(files);
      for (const [index, step] of history.steps.entries()) {
        const { reads, next } = interruptions[index];
        const changes = changesOf(step, files);
        files = withChanges(files, changes);
        site.write(changes);
        await site.compiler.startUpdate();

        const [before, clean] = [site.output(), await site.cleanBuild()];
        // Only a file that is wrong on disk can show a fault. A folder is null, and counts as no file.
        const listWrong = (tree) =>
          Object.keys({ ...tree, ...clean }).filter((path) => (tree[path] ?? null) !== (clean[path] ?? null));
        const wrong = listWrong(before);
        expect(wrong.filter((path) => !site.compiler.isPending(path))).toEqual([]);
        const read = async (path) => {
          while (site.compiler.isPending(path)) await site.compiler.renderPending(path);
          expect(site.output()[path] ?? null).toBe(clean[path] ?? null);
          broughtForward += 1;
        };
        const paths = wrong.length > 0 ? reads.map((pick) => wrong[pick % wrong.length]) : [];
        if (next === "slice") {
          // These reads come while the slice is running.
          const slice = site.compiler.renderPending();
          await new Promise(process.nextTick);
          await Promise.all([slice, ...paths.map(read)]);
        } else for (const path of paths) await read(path);

        if (next === "finish") await site.compiler.finishUpdate();
        if (next === "kill") {
          // Closing a compiler does not finish its pending work.
          await site.restart();
          await site.update();
        }
        if (next === "finish" || next === "kill") expect(site.output()).toEqual(clean);
      }
      await site.compiler.finishUpdate();
      expect(site.output()).toEqual(await site.cleanBuild());
    } finally {
      await site.close();
    }
  });
  await fc.assert(property, { seed: seed + 3, numRuns, endOnFailure: true });
  expect(broughtForward).toBeGreaterThan(0);
});

test("after any change in the running server, the output equals a clean build", {
  timeout: 20_000 * numRuns,
}, async () => {
  const property = fc.asyncProperty(randomHistory, async (history) => {
    const settings = {
      add_plugins: PLUGINS,
      comments_pagespec: "*",
      tagbase: "tags",
      underlaydir: scratchFolder(),
    };
    const wiki = await startWiki({ files: history.files, settings: { ...settings, rss: true }, users: [] });
    let { files } = history;
    try {
      for (const step of history.steps) {
        const changes = changesOf(step, files);
        files = withChanges(files, changes);
        await (step.kind === "set" ? wiki.set(step.setting) : wiki.commit(changes));
        expect(readTree(wiki.paths.public)).toEqual(await cleanBuildOf(wiki));
      }
    } finally {
      await wiki.stop();
    }
  });
  await fc.assert(property, { seed: seed + 2, numRuns: Math.ceil(numRuns / 2), endOnFailure: true });
});

async function cleanBuildOf(wiki) {
  const { plugins, settings } = await loadSiteSetup(wiki.paths);
  const source = await openRepository(wiki.paths.repo);
  const output = { destination: scratchFolder(), stateFolder: scratchFolder() };
  const compiler = new Compiler({ plugins, settings, source, output });
  await compiler.update();
  await compiler.close();
  await source.close();
  return readTree(output.destination);
}
