import { LARGE_PAGE, LIMITS } from "../base/limits.ts";
import { runTask, type Task } from "../base/workers/index.ts";
import { findSections, type Sections } from "./anchors.ts";
import { parseWikiText, type WikiTextOptions } from "./wikitext/index.ts";

/** Removes fenced code, because a `#` comment in it would look like a heading. */
function removeFences(text: string, syntax: WikiTextOptions): string {
  if (!/```|~~~/.test(text)) return text;
  let [result, at] = ["", 0];
  for (const { type, start, end } of parseWikiText(text, syntax)) {
    if (type !== "code" || !text.slice(start, end).includes("\n")) continue;
    result += text.slice(at, start);
    at = end;
  }
  return result + text.slice(at);
}

interface Source {
  readonly text: string;
  readonly syntax: WikiTextOptions;
}

const listSections = ({ text, syntax }: Source): Sections =>
  findSections(removeFences(text, syntax), LIMITS.headings);

export const FIND_SECTIONS: Task<Source, Sections> = {
  name: "sections",
  cost: ({ text }) => text.length,
  load: async () => listSections,
};

/** Lists the headings and ids in a page's source. A large source is searched by a worker. */
export async function findPageSections(source: Source): Promise<Sections> {
  return source.text.length > LARGE_PAGE ? runTask(FIND_SECTIONS, source) : listSections(source);
}
