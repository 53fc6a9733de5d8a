import { message } from "../../base/messages.ts";
import { nextTag, templateError } from "./tags.ts";

/** HTML::Template has the same limit. It ends the recursion of a file that includes itself. */
const MAX_DEPTH = 10;

/** The files that a template may include. */
export interface IncludableFiles {
  /** Returns the path of the file that `name` means in the file `from`. */
  find(name: string, from: string): string | undefined;
  read(path: string): Promise<string>;
}

/** Returns the text of a template file, with each `<TMPL_INCLUDE>` replaced by the file that it names. */
export async function readWithIncludes(files: IncludableFiles, path: string, depth = 0): Promise<string> {
  const source = await files.read(path);
  let result = "";
  let copied = 0;
  for (let tag = nextTag(source, 0); tag; tag = nextTag(source, tag.end)) {
    if (tag.kind !== "TMPL_INCLUDE") continue;
    const name = tag.attributes.get("name") ?? "";
    const included = files.find(name, path);
    if (included === undefined)
      throw templateError(source, tag.start, message("templatedir has no file “{name}”", { name }));
    if (depth === MAX_DEPTH) {
      const reason = message("includes are nested past the limit of {limit}", { limit: MAX_DEPTH });
      throw templateError(source, tag.start, reason);
    }
    result += source.slice(copied, tag.start) + (await readWithIncludes(files, included, depth + 1));
    copied = tag.end;
  }
  return result + source.slice(copied);
}
