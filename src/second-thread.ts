// The program of the compiler's second thread.
import { serve } from "./base/second-thread/serve.ts";
import { CREATE_FILES } from "./compiler/output/create-files.ts";
import { HIGHLIGHT } from "./markup/highlight/index.ts";
import { MARKDOWN } from "./markup/markdown/index.ts";
import { SCRUB } from "./markup/sanitize.ts";

serve([MARKDOWN, HIGHLIGHT, SCRUB, CREATE_FILES]);

// The thread starts while pages are still being scanned, which is the time to load what they will need.
await Promise.all([import("./markup/markdown/render.ts"), import("./markup/sanitize/scrub.ts")]);
