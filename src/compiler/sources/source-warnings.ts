import { formatInEnglish } from "../../base/messages.ts";
import { getExtension, type PageName, type SourcePath } from "../../names/index.ts";
import { findLfsPointers, IS_LFS_POINTER } from "../../rcs/files/lfs.ts";
import type { SourceTree } from "../../rcs/rcs.ts";
import type { Diagnostic } from "../diagnostics.ts";
import type { Source } from "./source.ts";

const convertWithPandoc = (format: string): string => `convert it with “pandoc --from ${format} --to gfm”`;

/** What to do with a file in a markup that other wikis and forges render, by its extension. */
const ADVICE = new Map([
  ["mediawiki", convertWithPandoc("mediawiki")],
  ["wiki", convertWithPandoc("mediawiki")],
  ["creole", convertWithPandoc("creole")],
  ["textile", convertWithPandoc("textile")],
  ["org", convertWithPandoc("org")],
  ["rst", `${convertWithPandoc("rst")}, or add the rst plugin`],
  ["rest", convertWithPandoc("rst")],
  ["adoc", "convert it with Asciidoctor's DocBook output and pandoc"],
  ["asciidoc", "convert it with Asciidoctor's DocBook output and pandoc"],
  ["pod", "convert it with “pod2markdown”"],
  ["rdoc", "convert it to Markdown"],
  ...["mdown", "mkd", "mkdn", "mdx"].map((extension) => [extension, "rename it to end in .md"] as const),
]);

function describeUnknownFormat({ file }: Source): string | undefined {
  if (file.kind !== "attachment" || file.origin !== "wiki") return undefined;
  const advice = ADVICE.get(getExtension(file.path).toLowerCase());
  return (
    advice &&
    `no enabled plugin renders this format, so it is published as a plain file and links to it as a page are broken; ${advice}`
  );
}

/** Keeps a warning for each source that is a Git LFS pointer, or in a markup that no enabled plugin renders. */
export class SourceWarnings {
  readonly #warnings = new Map<PageName, Diagnostic>();

  constructor(private readonly tree: Pick<SourceTree, "read">) {}

  /** Takes the sources that may have changed, and returns the warnings for the whole wiki. */
  async update(changed: ReadonlyMap<PageName, Source | undefined>): Promise<Diagnostic[]> {
    const warn = (name: PageName, file: SourcePath, message: string | undefined): void => {
      if (message) this.#warnings.set(name, { file, line: 1, kind: "warning", message });
    };
    const stored = [];
    for (const [name, source] of changed) {
      this.#warnings.delete(name);
      if (!source) continue;
      const { file, id, size, folder, content } = source;
      warn(name, file.path, describeUnknownFormat(source));
      if (folder === undefined && content === undefined) stored.push({ name, path: file.path, id, size });
    }
    for (const { name, path } of await findLfsPointers(stored, this.tree)) {
      warn(name, path, formatInEnglish(IS_LFS_POINTER));
    }
    return [...this.#warnings.values()];
  }
}
