import { definePlugin, Html } from "hookwiki";
import { findHeadings, publishScript, setLazyVariable, stripTags } from "hookwiki/util";

const MIN_HEADINGS = 3;
/** In characters of HTML. This is about one screen of text. */
const MIN_PAGE_LENGTH = 1500;

interface Heading {
  readonly level: number;
  /** `id` and `text` are HTML, copied from the page. */
  readonly id: string;
  readonly text: string;
}

function listHeadings(markup: string): Heading[] {
  return findHeadings(markup).flatMap(({ level, id, inner }) => {
    const text = stripTags(inner).trim();
    return id && text ? [{ level, id, text }] : [];
  });
}

/** Keeps the two highest levels. A first heading that outranks all others is the page's title, and is left out. */
function buildOutline(all: readonly Heading[]): Heading[] {
  const [first, ...rest] = all;
  const headings = first && rest.every(({ level }) => level > first.level) ? rest : all;
  const levels = [...new Set(headings.map(({ level }) => level))].sort().slice(0, 2);
  return headings
    .filter(({ level }) => levels.includes(level))
    .map((heading) => ({ ...heading, level: levels.indexOf(heading.level) + 1 }));
}

export const outline = definePlugin({
  id: "outline",
  description: "Lists the headings of a long page beside it.",
  enabled: "default",
  hooks: {
    pagetemplate: {
      order: "last",
      run({ page, view, variables, uses }) {
        const { content, dynamic, classic } = variables;
        if (view !== "page" || dynamic || classic || !(content instanceof Html) || !uses("outline")) return;
        // The headings of inlined posts are not the page's own.
        const [own = ""] = content.markup.split('class="inlinepage"', 1);
        if (own.length < MIN_PAGE_LENGTH) return;
        const headings = buildOutline(listHeadings(own));
        if (headings.length < MIN_HEADINGS) return;
        setLazyVariable(variables, "outline", () => {
          page.addScript(publishScript(page, "outline"));
          return headings.map(({ level, id, text }) => ({
            depth: level,
            id: new Html(id),
            text: new Html(text),
          }));
        });
      },
    },
  },
});
