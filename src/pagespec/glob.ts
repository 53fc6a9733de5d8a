import { memoize } from "../base/memoize.ts";
import { folderOf, foldName } from "../names/index.ts";

/** On the page `a/b`, `.` is `a/b` and `./c` is `a/c`. Any other glob starts from the top of the wiki. */
export function absoluteGlob(glob: string, from: string): string {
  if (glob === ".") return from;
  if (!glob.startsWith("./")) return glob;
  const folder = folderOf(from);
  return folder === "" ? glob.slice(2) : folder + glob.slice(1);
}

/** Whether the glob has no wildcard, and so matches one name. */
export function isLiteralGlob(glob: string): boolean {
  return !glob.includes("*") && !glob.includes("?");
}

/** `*` is any text, slashes included, and `?` is any one character. Both sides are compared as names are. */
export function matchesGlob(glob: string, text: string): boolean {
  return glob === "*" || compiled(glob)(foldName(text));
}

type Test = (text: string) => boolean;

const compiled = memoize(4096, (glob): Test => (glob.includes("?") ? withBlanks(glob) : withStars(glob)));

// Both matchers take the first place where each stretch between two stars fits. A later place would only
// leave less text for the rest, so there is never a reason to go back.

function withStars(glob: string): Test {
  const [first = "", ...middle] = glob.split("*").map(foldName);
  const last = middle.pop();
  if (last === undefined) return (text) => text === first;
  return (text) => {
    if (!text.startsWith(first) || !text.endsWith(last)) return false;
    let at = first.length;
    for (const stretch of middle) {
      const found = text.indexOf(stretch, at);
      if (found < 0) return false;
      at = found + stretch.length;
    }
    return at <= text.length - last.length;
  };
}

function withBlanks(glob: string): Test {
  const stretches = glob.split("*").map((stretch, index, all) => {
    const pattern = stretch.split("?").map(literalPattern).join(".");
    return new RegExp(index === all.length - 1 ? `${pattern}$` : pattern, index === 0 ? "suy" : "sug");
  });
  return (text) => {
    let at = 0;
    for (const stretch of stretches) {
      stretch.lastIndex = at;
      if (!stretch.test(text)) return false;
      at = stretch.lastIndex;
    }
    return true;
  };
}

function literalPattern(text: string): string {
  return foldName(text).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
