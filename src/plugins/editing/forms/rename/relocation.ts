import { CORE, linkToName, type PageName, type Site, type WikiFile } from "hookwiki";
import {
  baseName,
  FRONT_PAGE,
  foldName,
  getExtension,
  isSourcePath,
  linkCandidates,
  listParentFolders,
  relativeUrl,
} from "hookwiki/util";
import { findShortestLink } from "../common.ts";
import { createMentionTest } from "./mentions.ts";
import type { Move } from "./moves.ts";

/** Resolves links against the names that the wiki will have after a rename. */
export class Relocation {
  readonly #newFilesByOldName = new Map<string, WikiFile>();
  readonly #oldNames: ReadonlySet<PageName>;
  readonly #newNames = new Map<string, PageName>();
  readonly #mentionsMove: (text: string) => boolean;

  constructor(
    readonly site: Site,
    moves: readonly Move[],
    /** The old name, if a redirect is left there. */
    redirect: PageName | undefined,
  ) {
    if (redirect) this.#newNames.set(foldName(redirect), redirect);
    for (const { from, to } of moves) {
      this.#newFilesByOldName.set(foldName(from.name), to);
      this.#newNames.set(foldName(to.name), to.name);
    }
    this.#oldNames = new Set(moves.map(({ from }) => from.name));
    // New names are searched for too, because a link to another page may start to resolve to a new name.
    this.#mentionsMove = createMentionTest(moves.flatMap(({ from, to }) => [from.name, to.name]));
  }

  /** Returns false if the rename cannot affect any link in this text of the page. The text then need not be parsed. */
  mayAffect(page: PageName, text: string): boolean {
    // A link can reach a moved page without containing its name, as with `../` or an alias that a plugin resolves.
    if (this.site.links(page).some(({ target }) => target && this.#oldNames.has(target))) return true;
    return this.moved(FRONT_PAGE) !== undefined || this.#isAtOrBelowMove(page) || this.#mentionsMove(text);
  }

  #isAtOrBelowMove(page: PageName): boolean {
    const folded = foldName(page);
    return [folded, ...listParentFolders(folded)].some((name) => this.#newFilesByOldName.has(name));
  }

  /** Returns the file under its new name, or undefined if the file does not move. */
  moved(name: string): WikiFile | undefined {
    return this.#newFilesByOldName.get(foldName(name));
  }

  /** Returns the link that reaches the same page after the rename. A broken link is returned unchanged. */
  link(from: PageName, link: string): string {
    const target = this.site.file(this.site.resolve(from, link) ?? "");
    if (target === undefined) return link;
    const [movedFrom, movedTarget] = [this.moved(from), this.moved(target.name)];
    const [newFrom, newTarget] = [movedFrom?.name ?? from, movedTarget ?? target];
    const extension = `.${getExtension(target.path)}`;
    const hasExtension = foldName(link).endsWith(extension) && !foldName(target.name).endsWith(extension);
    const name = linkToName(hasExtension ? newTarget.path : newTarget.name);
    if (/^\.\.?\//.test(link)) {
      if (!movedFrom && !movedTarget) return link;
      const way = relativeUrl(linkToName((movedFrom ?? this.site.file(from))?.path ?? from), name);
      return keepSpelling(link, way.startsWith("../") ? way : `./${way}`);
    }

    const resolve = (text: string) => this.#resolve(newFrom, text, hasExtension);
    const reached = resolve(link);
    // A plugin may have resolved this link by its own rules, which still apply if neither page moves.
    const isUntouched = reached === undefined && newFrom === from && newTarget.name === target.name;
    if (reached === newTarget.name || isUntouched) return link;

    const reachesTarget = (end: string) => !link.startsWith("/") && resolve(end) === newTarget.name;
    const fewestParts = newTarget.name === target.name ? link.split("/").length : 1;
    return keepSpelling(link, findShortestLink(name, reachesTarget, fewestParts));
  }

  #resolve(from: string, link: string, hasExtension: boolean): PageName | undefined {
    for (const text of linkCandidates(from, link, this.site.setting(CORE.userdir))) {
      const candidate = (hasExtension && isSourcePath(text) && this.site.classify(text)?.name) || text;
      const staying = this.moved(candidate) ? undefined : this.site.file(candidate);
      const name =
        this.#newNames.get(foldName(candidate)) ?? (staying?.kind === "internal" ? undefined : staying?.name);
      if (name) return name;
    }
    return undefined;
  }
}

/** Readers see the last part of a link, so that part keeps its spelling if it still is the target's name. */
function keepSpelling(written: string, link: string): string {
  const [last, newLast] = [baseName(written), baseName(link)];
  if (foldName(last) === foldName(newLast)) return link.slice(0, -newLast.length) + last;
  return written.includes(" ") && !link.includes("__") ? link.replaceAll("_", " ") : link;
}
