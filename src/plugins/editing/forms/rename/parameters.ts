import { linkToName, type PageName } from "hookwiki";
import { LIMITS, listParentFolders } from "hookwiki/util";
import type { Relocation } from "./relocation.ts";

export interface LinkContext {
  readonly relocation: Relocation;
  /** The page that the text is on, by its old name. */
  readonly from: PageName;
  /** Whether subpages move, and so whether `old/*` becomes `new/*`. */
  readonly movesSubpages: boolean;
}

type Rewriter = (value: string, place: LinkContext) => string;

/** Rewrites only the target in `text|target#anchor`. */
function rewriteTarget(value: string, rewrite: (target: string) => string): string {
  const start = value.lastIndexOf("|") + 1;
  const target = (value.slice(start).split("#", 1)[0] ?? "").trim();
  if (target === "") return value;
  const at = value.indexOf(target, start);
  return value.slice(0, at) + rewrite(target) + value.slice(at + target.length);
}

const rewriteLink: Rewriter = (value, { relocation, from }) =>
  rewriteTarget(value, (link) => relocation.link(from, link));

const rewriteLinks: Rewriter = (value, place) => value.replace(/\S+/g, (link) => rewriteLink(link, place));

export const rewriteTag: Rewriter = (value, { relocation, from }) =>
  rewriteTarget(value, (tag) => {
    // A tag is a link below `tagbase`, unless it starts with `/` or `./`.
    const folders = String(relocation.site.publicSetting("tagbase") ?? "")
      .split("/")
      .filter(Boolean);
    const prefix = folders.length > 0 ? `/${linkToName(folders.join("/"))}/` : "";
    const name = linkToName(tag);
    const link = /^\.?\//.test(name) ? name.replace(/^\./, "") : prefix + name;
    const rewritten = relocation.link(from, link);
    if (rewritten === link) return tag;
    return rewritten.startsWith(prefix) ? rewritten.slice(prefix.length) : rewritten;
  });

const rewriteTemplate: Rewriter = (id, { relocation }) => {
  const moved = relocation.moved(id.startsWith("/") ? id.slice(1) : `templates/${id}`);
  return moved ? `/${moved.name}`.replace(/^\/templates\//, "") : id;
};

/** Rewrites a glob that is a moved page's name, or that starts with such a name and a slash. */
const rewriteGlob: Rewriter = (glob, { relocation, movesSubpages }) => {
  const wildcard = glob.search(/[*?]/);
  if (glob.length > LIMITS.pathLength || (wildcard >= 0 && !movesSubpages)) return glob;
  // A folder that has no page of its own moves with the page above it.
  for (const name of wildcard < 0 ? [glob] : listParentFolders(glob.slice(0, wildcard))) {
    const moved = relocation.moved(name);
    if (moved) return linkToName(moved.name) + glob.slice(name.length);
  }
  return glob;
};

const PAGESPEC_ARGUMENTS = new Map<string, Rewriter>([
  ...["link", "backlink", "created_before", "created_after"].map((name) => [name, rewriteLink] as const),
  ...["page", "glob", "internal", "comment", "comment_pending"].map((name) => [name, rewriteGlob] as const),
  ["tagged", rewriteTag],
]);

const rewritePageSpec: Rewriter = (pagespec, place) =>
  pagespec.replace(/([^\s()!]+)(?:\(([^()]*)\))?/g, (whole, word: string, argument?: string) => {
    if (argument === undefined) return /^(and|or)$/i.test(word) ? whole : rewriteGlob(word, place);
    return `${word}(${PAGESPEC_ARGUMENTS.get(word)?.(argument, place) ?? argument})`;
  });

/** Keys are `DIRECTIVE PARAMETER`. A positional parameter has an empty name, and `*` stands for any directive. */
const REWRITERS = new Map<string, Rewriter>([
  ["img ", rewriteLink],
  ["img link", rewriteLink],
  ["tag ", rewriteTag],
  ["taglink ", rewriteTag],
  ["meta redir", rewriteLink],
  ["meta link", rewriteLink],
  ["meta enclosure", rewriteLink],
  ["trailitem ", rewriteLink],
  ["traillink ", rewriteLink],
  ["table file", rewriteLink],
  ["graph file", rewriteLink],
  ["inline rootpage", rewriteLink],
  ["inline template", rewriteTemplate],
  ["template id", rewriteTemplate],
  ["edittemplate template", rewriteLink],
  ["edittemplate match", rewritePageSpec],
  ["if test", rewritePageSpec],
  ["* pagenames", rewriteLinks],
  ["* pages", rewritePageSpec],
  ["* feedpages", rewritePageSpec],
  ["* among", rewritePageSpec],
]);

/** Returns the rewriter for a parameter that names pages, or undefined for ordinary wiki text. */
export function findRewriter(directive: string, key = ""): Rewriter | undefined {
  return REWRITERS.get(`${directive} ${key}`) ?? REWRITERS.get(`* ${key}`);
}
