import type { WikiFile } from "../index.ts";

/** Returns whether the file is a page in one of the Markdown formats. */
export function isMarkdown({ format }: Pick<WikiFile, "format">): boolean {
  return format === "mdwn" || format === "md" || format === "markdown";
}
