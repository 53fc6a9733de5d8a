import { decodeHTML } from "entities/decode";
import { definePlugin, Html } from "hookwiki";
import { findHeadings, stripTags } from "hookwiki/util";

const FIRST_HEADING = /^\s*<h1\b.{0,2000}?<\/h1>/s;

/** Disregards case, spacing and the punctuation that `typography` changes. */
const foldText = (text: string): string => text.toLowerCase().replace(/[\s'"‘’“”–—-]/g, "");

export const singletitle = definePlugin({
  id: "singletitle",
  description: "Hides a level 1 heading at the top of a page if it repeats the title.",
  enabled: "recommended",
  hooks: {
    pagetemplate({ view, variables }) {
      const { content, title, dynamic } = variables;
      if (view !== "page" || dynamic || !(content instanceof Html) || typeof title !== "string") return;
      const [heading] = findHeadings(FIRST_HEADING.exec(content.markup)?.[0] ?? "");
      if (heading && foldText(decodeHTML(stripTags(heading.inner))) === foldText(title))
        variables.content = new Html(content.markup.replace("<h1", "<h1 hidden"));
    },
  },
});
