// What an account watches is one PageSpec. These functions edit it for the Watch button and for renames.
import { linkToName, type PageName, type Site, WikiError } from "hookwiki";
import {
  FRONT_PAGE,
  foldName,
  memoize,
  type PageSpec,
  parsePageSpec,
  printPageSpec,
  type RenamedPage,
} from "hookwiki/util";

type Call = Extract<PageSpec, { type: "call" }>;

export interface Watch {
  readonly page: string;
  /** Whether the watch also covers everything below the page. For the front page, that is the whole wiki. */
  readonly subpages: boolean;
}

/** The functions whose argument is a glob of page names. */
const GLOB_FUNCTIONS = ["glob", "page", "comment"];

const listTerms = (type: "and" | "or", spec: PageSpec): readonly PageSpec[] =>
  spec.type === type ? spec.terms.flatMap((term) => listTerms(type, term)) : [spec];

function joinTerms(type: "and" | "or", given: readonly PageSpec[]): PageSpec {
  const all = listTerms(type, { type, terms: given });
  const terms = [...new Map(all.map((term) => [foldName(printPageSpec(term)), term])).values()];
  return terms.length === 1 && terms[0] ? terms[0] : { type, terms };
}

function replaceCalls(spec: PageSpec, replace: (call: Call) => PageSpec): PageSpec {
  if (spec.type === "call") return replace(spec);
  if (spec.type === "not") return { type: "not", term: replaceCalls(spec.term, replace) };
  return joinTerms(
    spec.type,
    spec.terms.map((term) => replaceCalls(term, replace)),
  );
}

function listCalls(spec: PageSpec): Call[] {
  if (spec.type === "call") return [spec];
  return spec.type === "not" ? listCalls(spec.term) : spec.terms.flatMap(listCalls);
}

function createRewriter(name: string, replace: (call: Call) => Call): (pagespec: string) => string {
  return memoize(256, (pagespec) =>
    printPageSpec(
      replaceCalls(parsePageSpec(pagespec), (call) => (call.name === name ? replace(call) : call)),
    ),
  );
}

/** Replaces `page()` with `glob()`, which also matches a page that does not exist. */
const allowMissingPages = createRewriter("page", (call) => ({ ...call, name: "glob" }));

/** Replaces `comment()`, which is unknown while the comments plugin is off, with a glob that matches nothing. */
const ignoreComments = createRewriter("comment", (call) => ({ ...call, name: "glob", argument: "/" }));

/** Returns the page that a call names, as in `news` or `comment(news/*)`, or undefined for any other call. */
function readWatch({ name, argument }: Call): Watch | undefined {
  const page = argument.replace(/\/\*$/, "");
  const isLiteral = GLOB_FUNCTIONS.includes(name) && page !== "" && !/[*?]/.test(page);
  return isLiteral ? { page, subpages: page !== argument } : undefined;
}

function buildCalls({ page, subpages }: Watch, functions: readonly string[]): Call[] {
  // The name is escaped, so that none of its characters is read as part of the PageSpec.
  const glob = linkToName(page);
  const globs = subpages ? [glob, page === FRONT_PAGE ? "*" : `${glob}/*`] : [glob];
  return globs.flatMap((argument) => functions.map((name): Call => ({ type: "call", name, argument })));
}

/** Splits a PageSpec of the form `(a or b) and !c and !d`. A PageSpec of any other form has no `excluded` terms. */
function splitExceptions(pagespec: string): { included: readonly PageSpec[]; excluded: readonly PageSpec[] } {
  const spec = parsePageSpec(pagespec);
  const [first = spec, ...rest] = listTerms("and", spec);
  const excluded = rest.flatMap((term) => (term.type === "not" ? listTerms("or", term.term) : []));
  return rest.every(({ type }) => type === "not")
    ? { included: listTerms("or", first), excluded }
    : { included: [spec], excluded: [] };
}

function joinExceptions(included: readonly PageSpec[], excluded: readonly PageSpec[]): string {
  if (included.length === 0) return "";
  const exceptions = excluded.map((term): PageSpec => ({ type: "not", term }));
  return printPageSpec(joinTerms("and", [joinTerms("or", included), ...exceptions]));
}

function removeCalls(terms: readonly PageSpec[], watch: Watch): PageSpec[] {
  const print = (term: PageSpec): string => foldName(printPageSpec(term));
  const removed = new Set(buildCalls(watch, GLOB_FUNCTIONS).map(print));
  return terms.filter((term) => !removed.has(print(term)));
}

/** Returns whether the PageSpec matches a page or a comment. The page need not exist. Throws if the PageSpec is invalid. */
export function matchesWatches(site: Site, pagespec: string, name: PageName): boolean {
  const usable = site.isEnabled("comments") ? pagespec : ignoreComments(pagespec);
  return site.matches(site.file(name) ? usable : allowMissingPages(usable), name);
}

/** Like `matchesWatches`, but a PageSpec that needs a plugin which is now off matches nothing. */
export function isWatched(site: Site, pagespec: string, page: PageName): boolean {
  try {
    return matchesWatches(site, pagespec, page);
  } catch (error) {
    if (error instanceof WikiError) return false;
    throw error;
  }
}

/** Returns the PageSpec with a watch added. `functions` says whether it is for the page, its comments or both. */
export function addWatch(
  site: Site,
  pagespec: string,
  watch: Watch & { readonly page: PageName },
  functions: readonly ("page" | "comment")[] = ["page", "comment"],
): string {
  const { included, excluded } = splitExceptions(pagespec);
  const calls = buildCalls(watch, functions);
  const added = joinExceptions([...included, ...calls], removeCalls(excluded, watch));
  if (!functions.includes("page") || isWatched(site, added, watch.page)) return added;
  // A broader exception still excludes the page, so add the watch as `(OLD PAGESPEC) or WATCH`.
  return joinExceptions([parsePageSpec(pagespec), ...calls], []);
}

/** Returns the PageSpec without the page's own watches. If a wider watch covers the page, it gets an exception. */
export function removeWatch(site: Site, pagespec: string, page: PageName): string {
  const { included, excluded } = splitExceptions(pagespec);
  const rest = removeCalls(included, { page, subpages: true });
  const removed = joinExceptions(rest, excluded);
  if (!isWatched(site, removed, page)) return removed;
  return joinExceptions(rest, [...excluded, ...buildCalls({ page, subpages: false }, ["page", "comment"])]);
}

const isWholeWiki = ({ name, argument }: Call): boolean =>
  argument === "*" && (name === "page" || name === "comment");

/** Returns the pages that the PageSpec watches by name, and whether it has any other terms. */
export function listWatches(pagespec: string): { watches: Watch[]; hasOtherTerms: boolean } {
  const { included, excluded } = splitExceptions(pagespec);
  const watches = new Map<string, Watch>();
  let hasOtherTerms = excluded.length > 0;
  for (const term of included) {
    const watch =
      term.type === "call" && (isWholeWiki(term) ? { page: FRONT_PAGE, subpages: true } : readWatch(term));
    if (!watch) hasOtherTerms = true;
    else if (!watches.get(foldName(watch.page))?.subpages) watches.set(foldName(watch.page), watch);
  }
  return { watches: [...watches.values()], hasOtherTerms };
}

/** Returns every page that the PageSpec names, in an exception too. */
export function listNamedPages(pagespec: string): string[] {
  return listCalls(parsePageSpec(pagespec)).flatMap((call) => readWatch(call)?.page ?? []);
}

/** Returns the PageSpec with the pages' new names. Subpages that stayed behind are still watched. */
export function renameWatches(pagespec: string, renamed: ReadonlyMap<string, RenamedPage>): string {
  if (!listNamedPages(pagespec).some((page) => renamed.has(page))) return pagespec;
  const spec = replaceCalls(parsePageSpec(pagespec), (call) => {
    const watch = readWatch(call);
    const target = watch && renamed.get(watch.page);
    if (!watch || !target) return call;
    const moved = { ...call, argument: linkToName(target.name) + (watch.subpages ? "/*" : "") };
    return watch.subpages && target.leavesPages ? { type: "or", terms: [call, moved] } : moved;
  });
  try {
    return printPageSpec(parsePageSpec(printPageSpec(spec)));
  } catch (error) {
    // The new names made the PageSpec exceed a limit. Keep the old one, because a stored PageSpec must always parse.
    if (error instanceof WikiError) return pagespec;
    throw error;
  }
}
