import { WikiError } from "../base/errors.ts";
import { type Message, message } from "../base/messages.ts";
import {
  attachmentOutputPath,
  foldName,
  listParentFolders,
  pageOutputPath,
  type SourcePath,
} from "../names/index.ts";
import type { WikiFile } from "../plugin/site.ts";
import type { Catalog } from "./catalog/catalog.ts";
import type { OutputPlan } from "./output/plan.ts";
import type { SiteConfig } from "./site-config.ts";

interface PublishedSite {
  readonly config: SiteConfig;
  readonly catalog: Catalog;
  readonly plan: OutputPlan;
}

function getOutputPath(file: WikiFile, { layout }: SiteConfig): string | undefined {
  if (file.kind === "internal") return undefined;
  return file.kind === "page" ? pageOutputPath(file.name, layout) : attachmentOutputPath(file.name);
}

/** Returns the existing files that have the same name as `file`, or whose outputs collide with its output. */
function findRivals(file: WikiFile, { config, catalog, plan }: PublishedSite): WikiFile[] {
  const sameName = catalog.findByFoldedName(foldName(file.name)).map(({ source }) => source.file);
  // A page may replace a stock or automatic page, because that is how such a page is edited.
  const isReplaced = (other: WikiFile): boolean =>
    other.origin !== "wiki" && (other.path === file.path || (other.kind === "page" && file.kind === "page"));

  const output = getOutputPath(file, config);
  const overlapping =
    output === undefined
      ? []
      : [
          ...[output, ...listParentFolders(output)].flatMap((path) => plan.listAtPath(path)),
          ...plan.listBelow(output),
        ];
  const owners = overlapping.flatMap(({ owner }) => catalog.get(owner)?.source.file ?? []);
  const others = owners.filter((owner) => !sameName.includes(owner));
  return [...sameName.filter((other) => other.path !== file.path && !isReplaced(other)), ...others];
}

function findClashAmong(files: readonly WikiFile[], config: SiteConfig): [WikiFile, WikiFile] | undefined {
  const byName = new Map<string, WikiFile>();
  const byOutput = new Map(files.map((file) => [getOutputPath(file, config), file]));
  for (const file of files) {
    const output = getOutputPath(file, config);
    const overlapping =
      output === undefined ? [] : [output, ...listParentFolders(output)].map((path) => byOutput.get(path));
    const rival = [byName.get(foldName(file.name)), ...overlapping].find((other) => other && other !== file);
    if (rival) return [file, rival];
    byName.set(foldName(file.name), file);
  }
  return undefined;
}

/** Returns an error message if adding these files would leave two sources for one page or one output. */
export function findClash(
  published: PublishedSite,
  added: readonly SourcePath[],
  removed: readonly SourcePath[],
): Message | undefined {
  const { config } = published;
  const files = added.flatMap((path) => config.classifier.classify(path) ?? []);
  const gone = new Set(removed);
  const describe = ([file, rival]: [WikiFile, WikiFile]): Message =>
    message("{path} would clash with {other}; choose another name.", { path: file.path, other: rival.path });
  try {
    for (const file of files) {
      const rival = findRivals(file, published).find(
        ({ origin, path }) => origin !== "wiki" || !gone.has(path),
      );
      if (rival) return describe([file, rival]);
    }
    const pair = findClashAmong(files, config);
    return pair && describe(pair);
  } catch (error) {
    // A name that is valid for a source can be too long as an output path.
    if (error instanceof WikiError) return error;
    throw error;
  }
}
