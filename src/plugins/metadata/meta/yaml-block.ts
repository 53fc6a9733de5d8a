import type { ContentCall, PageReader, Plugin, ScannedPage, Site } from "hookwiki";
import { type Fields, parseYamlFields } from "./yaml.ts";
import { addFieldsToHead, recordFields, warnOnError } from "./yaml-fields.ts";

/** YAML between two delimiters. The range from `start` to `end` includes the delimiters. */
export interface YamlBlock {
  readonly yaml: string;
  readonly start: number;
  readonly end: number;
}

type BlockFinder = (content: string, site: Site) => YamlBlock | undefined;

/**
 * Creates the hooks that read a block of YAML and hide it. An invalid block stays visible, so no text is
 * lost. Where `isKept` is true, the block stays for the page's format to read, and sets no tags.
 */
export function createBlockHooks(
  find: BlockFinder,
  isKept: (page: PageReader) => boolean = () => false,
): NonNullable<Plugin["hooks"]> {
  const createHook = <Context extends PageReader>(use: (page: Context, fields: Fields) => Promise<void>) =>
    async function run({ page, content }: ContentCall<Context>): Promise<string> {
      const block = find(content, page.site);
      if (!block) return content;
      const before = content.slice(0, block.start);
      const fields = await warnOnError(page, () => parseYamlFields(block.yaml, before.split("\n").length));
      if (!fields) return content;
      if (isKept(page)) {
        await use(page, new Map([...fields].filter(([key]) => key !== "tags" && key !== "tag")));
        return content;
      }
      await use(page, fields);
      // The block's newlines are kept, so that later errors have the right line numbers.
      return before + content.slice(block.start, block.end).replace(/[^\n]+/g, "") + content.slice(block.end);
    };
  return {
    scan: { order: "first", run: createHook<ScannedPage>(recordFields) },
    filter: { order: "first", run: createHook(addFieldsToHead) },
  };
}
