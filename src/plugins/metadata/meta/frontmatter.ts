import { definePlugin, type PageReader } from "hookwiki";
import { findFrontMatter } from "hookwiki/util";
import { createBlockHooks } from "./yaml-block.ts";

function isKeptByFormat({ site, file }: PageReader): boolean {
  return site.formats.some(({ id, keepsFrontMatter }) => keepsFrontMatter && id === file.format);
}

export const frontmatter = definePlugin({
  id: "frontmatter",
  description: "Reads a page's title, date, tags and other fields from YAML at its top.",
  enabled: "always",
  hooks: {
    ...createBlockHooks(findFrontMatter, isKeptByFormat),
    // A template page's front matter describes that page, and is not part of the template.
    readtemplate: ({ file, content }) =>
      file?.kind === "page" ? content.slice(findFrontMatter(content)?.end ?? 0) : content,
  },
});
