import { WikiError } from "../../base/errors.ts";
import { foldName, getExtension, isDotPath } from "../../names/index.ts";
import { matchesGlob, type PageSpec, parsePageSpec, resolveGlob } from "../../pagespec/index.ts";
import type { WikiFile } from "../../plugin/site.ts";

/** The extensions of files that a browser, a web server or the compiler would run or apply. */
const CODE_EXTENSIONS = new Set(
  `html htm xhtml xhtm xht shtml mht mhtml svg svgz xml xsl xslt rss atom rdf css js mjs cjs wasm swf tmpl
  php phtml cgi`.split(/\s+/),
);

/** These PageSpec functions match only internal pages, which are always sanitised. */
export const COMMENT_FUNCTIONS: ReadonlySet<string> = new Set(["comment", "comment_pending", "postcomment"]);
const BY_NAME = new Set(["glob", "page", "internal"]);

type NameTest = (name: string) => boolean;

// Only tests of names are allowed. Anyone could make a test of content true for their own page, and so escape the
// sanitiser.
function compileNameTest(spec: PageSpec): NameTest {
  if (spec.type === "call") {
    if (COMMENT_FUNCTIONS.has(spec.name)) return () => false;
    if (BY_NAME.has(spec.name)) return (name) => matchesGlob(resolveGlob(spec.argument, ""), name);
    throw new WikiError("htmlscrubber_skip may choose pages by name only, and not by {name}().", {
      name: spec.name,
    });
  }
  if (spec.type === "not") {
    const test = compileNameTest(spec.term);
    return (name) => !test(name);
  }
  const tests = spec.terms.map(compileNameTest);
  return spec.type === "and"
    ? (name) => tests.every((test) => test(name))
    : (name) => tests.some((test) => test(name));
}

/** Decides which files are code. Only trusted people may change code, so only code skips the sanitiser. */
export class TrustPolicy {
  readonly #skipsSanitiser: NameTest;
  readonly #extensions: ReadonlySet<string>;

  constructor(htmlscrubberSkip: string, hasScrubber: boolean, htmlext: string) {
    this.#extensions = new Set([...CODE_EXTENSIONS, foldName(htmlext)]);
    this.#skipsSanitiser = hasScrubber ? compileNameTest(parsePageSpec(htmlscrubberSkip)) : () => true;
  }

  isCode({ kind, name, origin, path }: WikiFile): boolean {
    if (isDotPath(path)) return true;
    // The path is folded, because a file named `local__46__css` is found under the name `local.css`.
    if (kind === "attachment") return this.#extensions.has(getExtension(foldName(path)));
    return kind === "page" && origin !== "automatic" && this.#skipsSanitiser(name);
  }
}
