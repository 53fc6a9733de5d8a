import { cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { api } from "./measures/api.ts";
import { builds } from "./measures/builds.ts";
import { copies } from "./measures/copies.ts";
import { edits } from "./measures/edits.ts";
import { hostile } from "./measures/hostile.ts";
import { load } from "./measures/load.ts";
import { memory } from "./measures/memory.ts";
import { parsers } from "./measures/parsers.ts";
import { reading } from "./measures/reading.ts";
import { saves } from "./measures/saves.ts";
import { scale } from "./measures/scale.ts";
import { cleanUp } from "./support/processes.ts";
import { generatedSite, siteAt } from "./support/site.ts";

const MEASURES = { builds, edits, saves, copies, reading, api, memory, scale, hostile, load, parsers };

const USAGE = `Usage: npm run bench -- [SITE] [options]

SITE is a git repository or bundle of a wiki's source. Without one, a site is generated.

  --setup FILE      the site's setup file
  --pages N         the size of a generated site (default 2500)
  --edit PAGE       a page to save; may be repeated (default: two of the site's pages)
  --folder FOLDER   in saves, where new pages go, such as a blog's posts (default: the first --edit page's)
  --copies N        in copies, how many copies of the site to compare with one (default 10)
  --runs N          how many times to repeat each build or change (default 5; ikiwiki's is run once)
  --only MEASURE    one of ${Object.keys(MEASURES).join(", ")}; may be repeated
  --shape TEXT      in load, only the pages whose names hold TEXT; may be repeated
  --ikiwiki         in builds and edits, compare with ikiwiki too, which takes minutes

It needs git and GNU time, and compares with whichever of hugo, nginx and wrk are installed.`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    setup: { type: "string" },
    pages: { type: "string", default: "2500" },
    edit: { type: "string", multiple: true },
    runs: { type: "string", default: "5" },
    only: { type: "string", multiple: true, default: Object.keys(MEASURES) },
    shape: { type: "string", multiple: true },
    folder: { type: "string" },
    copies: { type: "string", default: "10" },
    ikiwiki: { type: "boolean", default: false },
    help: { type: "boolean" },
  },
});

if (values.help || values.only.some((name) => !Object.hasOwn(MEASURES, name))) {
  console.log(USAGE);
  process.exit(values.help ? 0 : 2);
}

console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
);
try {
  const pages = Number(values.pages);
  const site = positionals[0] ? siteAt(positionals[0], values.setup) : generatedSite({ pages });
  const options = {
    site,
    pages,
    runs: Number(values.runs),
    folder: values.folder,
    copyCount: Number(values.copies),
    withIkiwiki: values.ikiwiki,
    shapes: values.shape,
    edit: values.edit ?? site.samplePages,
  };
  for (const name of values.only) {
    console.log(`\n## ${name}`);
    await MEASURES[name](options);
  }
} finally {
  await cleanUp();
}
