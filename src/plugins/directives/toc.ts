import {
  type ContentCall,
  definePlugin,
  html,
  type PageReader,
  type Params,
  type Variables,
  WikiError,
} from "hookwiki";
import {
  changeHeadings,
  findHeadings,
  type Heading,
  isMarkdown,
  parseWikiTextAsync,
  stripTags,
} from "hookwiki/util";

/** Marks a table's position until the page's headings are known. A start level of 0 means that none was given. */
const MARKER = /<div class="toc-([1-6])-([0-6])" hidden=""><\/div>/g;

/** Marks a table outside the body, as in a sidebar. It is filled in once the whole document is known. */
const OUTER_MARKER = /<div class="(?:outer-)?toc-([1-6])-([0-6])" hidden=""><\/div>/g;

/** A line that asks GitLab or Gollum for a table of contents. */
const FORGE_TAG = /^([ \t>]*)(?:\[\[_TOC_(?: ?\| ?levels ?= ?([1-6]))?\]\]|\[TOC\])[ \t]*$/gim;
const PAGE_PART = /(?:^|\/)(?:sidebar|_header|_footer)$/i;

/** The body of each page that is being built, by its `page.variables`. */
const bodies = new WeakMap<Variables, string>();

/** Each table lists every heading, so without a limit a page's size could grow quadratically. */
const MAX_PER_PAGE = 16;

function readLevel(params: Params, key: string): number | undefined {
  const level = params.integer(key);
  if (level !== undefined && level < 1)
    throw new WikiError("the parameter “{key}” must be 1 or more", { key });
  return level && Math.min(level, 6);
}

function listHeadings(headings: readonly Heading[], levels: number, startLevel: number): string {
  const top = startLevel || (headings[0]?.level ?? 1);
  let list = "";
  let depth = 0;
  for (const { level, id, inner } of headings) {
    const wanted = Math.max(level - top, 0) + 1;
    if (level < startLevel || wanted > levels) continue;
    for (; depth > wanted; depth--) list += "</li>\n</ol>";
    if (depth === wanted) list += `</li>\n<li class="L${top + depth - 1}">`;
    for (; depth < wanted; depth++) list += `<ol>\n<li class="L${top + depth}">`;
    list += `<a href="#${id}">${stripTags(inner).trim()}</a>`;
  }
  return list && `<div class="toc">${list}${"</li>\n</ol>".repeat(depth)}</div>`;
}

/** Adds ikiwiki's anchors, such as `#index2h3` for the second `<h3>`, so that old links still work. */
function addNumberedAnchors(content: string): Promise<string> {
  const counts = new Map<number, number>();
  return changeHeadings(content, (heading) => {
    const count = (counts.get(heading.level) ?? 0) + 1;
    counts.set(heading.level, count);
    return { ...heading, inner: `<a name="index${count}h${heading.level}"></a>${heading.inner}` };
  });
}

async function replaceMarkers(content: string): Promise<string> {
  const headings = findHeadings(content).filter(({ id }) => id !== undefined);
  let filled = 0;
  return (await addNumberedAnchors(content)).replace(MARKER, (_, levels: string, startLevel: string) => {
    if (++filled <= MAX_PER_PAGE) return listHeadings(headings, Number(levels), Number(startLevel));
    throw new WikiError("a page is limited to {limit} tables of contents", { limit: MAX_PER_PAGE }, "limit");
  });
}

/** Rewrites a forge's tag as the directive. In a sidebar, it lists the headings of the page beside it. */
async function translateForgeTags({ page, content }: ContentCall<PageReader>): Promise<string> {
  if (!isMarkdown(page.file) || content.search(FORGE_TAG) < 0) return content;
  const others = (await parseWikiTextAsync(content, { markdown: true })).filter(
    ({ type }) => type !== "link",
  );
  let next = 0;
  return content.replace(FORGE_TAG, (tag, prefix: string, levels = "6", index: number) => {
    const start = index + prefix.length;
    while ((others[next]?.end ?? Number.POSITIVE_INFINITY) <= start) next++;
    if ((others[next]?.start ?? Number.POSITIVE_INFINITY) <= start) return tag;
    return `${prefix}[[!toc levels=${levels} outer=${PAGE_PART.test(page.name) ? "yes" : "no"}]]`;
  });
}

function replaceOuterMarkers({ page, content }: ContentCall): string {
  if (content.search(OUTER_MARKER) < 0) return content;
  const headings = findHeadings(bodies.get(page.variables) ?? "").filter(({ id }) => id !== undefined);
  let filled = 0;
  return content.replace(OUTER_MARKER, (_, levels: string, startLevel: string) =>
    ++filled <= MAX_PER_PAGE ? listHeadings(headings, Number(levels), Number(startLevel)) : "",
  );
}

export const toc = definePlugin({
  id: "toc",
  description: "The `toc` directive lists a page's headings.",
  enabled: "recommended",
  directives: {
    toc: {
      params: ["levels", "startlevel", "outer"],
      render({ params, page }) {
        const [levels, startLevel] = [readLevel(params, "levels") ?? 1, readLevel(params, "startlevel") ?? 0];
        if (!page.isIncluded()) return html`<div class="toc-${levels}-${startLevel}" hidden=""></div>`;
        return params.flag("outer")
          ? html`<div class="outer-toc-${levels}-${startLevel}" hidden=""></div>`
          : "";
      },
    },
  },
  hooks: {
    scan: translateForgeTags,
    filter: translateForgeTags,
    indexhtml: ({ page, content }) => void bodies.set(page.variables, content),
    format: replaceOuterMarkers,
    sanitize: {
      order: "last",
      run: ({ content }) => (content.includes('<div class="toc-') ? replaceMarkers(content) : content),
    },
  },
});
