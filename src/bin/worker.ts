// The program of a worker thread or process.
import { isMainThread } from "node:worker_threads";
import { serve } from "../base/workers/serve.ts";
import { CREATE_FILES } from "../compiler/output/create-files.ts";
import { HIGHLIGHT } from "../markup/highlight/index.ts";
import { MARKDOWN } from "../markup/markdown/index.ts";
import { SANITIZE } from "../markup/sanitize.ts";
import { FIND_SECTIONS } from "../markup/sections.ts";
import { WIKI_TEXT } from "../markup/wikitext/parse-async.ts";
import { FORMULA, GRAPH } from "../plugin/util/typesetter/tasks.ts";
import { TABLE_ROWS } from "../plugins/directives/table/rows.ts";
import { REMOVE_GPS } from "../plugins/editing/forms/attachment/gps/index.ts";
import { PYTHON_MARKDOWN } from "../plugins/formats/mkdocs/convert.ts";
import { LINK_URLS } from "../plugins/formats/txt.ts";

serve([
  WIKI_TEXT,
  FIND_SECTIONS,
  MARKDOWN,
  HIGHLIGHT,
  SANITIZE,
  CREATE_FILES,
  FORMULA,
  GRAPH,
  TABLE_ROWS,
  LINK_URLS,
  PYTHON_MARKDOWN,
  REMOVE_GPS,
]);

// A thread starts while pages are still being scanned, which is the time to load what they will need.
if (!isMainThread) await Promise.all([MARKDOWN.load(), SANITIZE.load()]);
