import { posix } from "node:path";
import { outputPath, pageOutputPath, type Site, type WikiFile } from "hookwiki";
import {
  decodePath,
  FRONT_PAGE,
  isSourcePath,
  type Layout,
  outputUrl,
  parseScheme,
  relativeUrl,
} from "hookwiki/util";
import type { Relocation } from "./relocation.ts";

/** The path in a Markdown link or image, a link's definition, an HTML attribute, or a bare web address. */
const ADDRESS =
  /(?<=\]\(<|\]: <|\b(?:href|src)=["'])[^\n"'<>#?]{1,1024}|(?:(?<=\]\(|^ {0,3}\[[^\]^\n]{1,200}\]: {1,4})|(?=https?:\/\/))(?:[^\s()<>"#?]|\([^\s()]{0,100}\)){1,1024}/gm;

/** Encodes only the characters that would break a Markdown link or an attribute, so that the source stays readable. */
function encodeLinkPath(path: string): string {
  return path.replace(/[ "'()<>#?%]/g, (found) => `%${found.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** Resolves a relative path in a document. `document` and the result are relative to the wiki's root. */
function resolveRelativePath(document: string, relative: string): string {
  return posix.join(document.slice(0, document.lastIndexOf("/") + 1), relative).replace(/^\.(\/|$)/, "");
}

/** Returns a file's published path, relative to the wiki's root and without percent-encoding. */
function getPublishedPath({ name, kind }: WikiFile, layout: Layout): string {
  const path = kind === "attachment" ? outputPath(name, { dotFiles: true }) : pageOutputPath(name, layout);
  return decodePath(outputUrl(path, layout));
}

function findByPublishedPath(site: Site, place: string): WikiFile | undefined {
  const extension = `.${site.layout.htmlext}`;
  const ending = [`/index${extension}`, extension, "/"].find((suffix) => place.endsWith(suffix)) ?? "";
  return site.file(place) ?? site.file(place.slice(0, place.length - ending.length) || FRONT_PAGE);
}

function findBySourcePath(site: Site, path: string): WikiFile | undefined {
  const named = isSourcePath(path) ? site.classify(path) : undefined;
  return named && site.file(named.name);
}

/** Rewrites the Markdown and HTML URLs in one page, so that they reach the same files after a rename. */
export class UrlRewriter {
  constructor(
    private readonly relocation: Relocation,
    private readonly page: WikiFile,
    /** The prefixes of an absolute address in this wiki: the wiki's full URL, and the path of that URL. */
    private readonly roots: readonly string[],
  ) {}

  rewrite(prose: string): string {
    return prose.replace(ADDRESS, (address) => this.#fromRoot(address) ?? this.#relative(address) ?? address);
  }

  #fromRoot(address: string): string | undefined {
    const { site } = this.relocation;
    const root = this.roots.find((start) => address.startsWith(start));
    const target =
      root === undefined ? undefined : findByPublishedPath(site, decodePath(address.slice(root.length)));
    const moved = target && this.relocation.moved(target.name);
    return moved && root + encodeLinkPath(getPublishedPath(moved, site.layout));
  }

  /** As in the compiler, a relative address may name a source file (as on GitHub) or a published file. */
  #relative(address: string): string | undefined {
    if (address.startsWith("/") || parseScheme(address) !== undefined) return undefined;
    const { relocation, page } = this;
    const { site } = relocation;
    const path = decodePath(address);
    const place = resolveRelativePath(getPublishedPath(page, site.layout), path);
    const source = path.endsWith("/")
      ? undefined
      : findBySourcePath(site, resolveRelativePath(page.path, path));
    const isPublished =
      findByPublishedPath(site, place) !== undefined && !(source?.kind === "page" && path.includes("."));
    const isBySource = source !== undefined && !isPublished;
    const target = isBySource ? source : findByPublishedPath(site, place);
    const [newPage, newTarget] = [relocation.moved(page.name), target && relocation.moved(target.name)];
    if (!newPage && !newTarget) return undefined;
    // A target that is not a source file, such as a feed, moves with the page unless its path starts with `../`.
    if (!target && !path.startsWith("../")) return undefined;

    const locate = (file: WikiFile): string => (isBySource ? file.path : getPublishedPath(file, site.layout));
    const destination = newTarget ? locate(newTarget) : isBySource ? source.path : place;
    const start = locate(newPage ?? page);
    if (resolveRelativePath(start, path) === destination) return undefined;
    const way = encodeLinkPath(relativeUrl(start, destination));
    return parseScheme(way) === undefined ? way : `./${way}`;
  }
}
