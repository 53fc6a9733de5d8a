import { perform, type Task } from "../base/second-thread/index.ts";
import { normalizeIfClean } from "./sanitize/clean.ts";

let scrubber: Promise<typeof import("./sanitize/scrub.ts")> | undefined;

export const SCRUB: Task<string, string> = {
  name: "scrub",
  async run(html) {
    scrubber ??= import("./sanitize/scrub.ts");
    return (await scrubber).scrub(html);
  },
};

/**
 * Removes script, CSS and unsafe URLs. Later steps may find tags in the result by regexp: it is balanced, names are
 * in lower case, attributes are in double quotes, and every `<` and `>` belongs to a tag.
 * Placeholders in text pass through; an attribute that holds one is dropped.
 */
export async function sanitizeHtml(html: string): Promise<string> {
  return normalizeIfClean(html) ?? perform(SCRUB, html);
}
