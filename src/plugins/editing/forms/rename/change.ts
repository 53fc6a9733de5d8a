import {
  CORE,
  type Edit,
  type EditChange,
  linkToName,
  newPagePath,
  type PageName,
  type WebRequest,
  type WikiFile,
} from "hookwiki";
import { addPageDir, getOrCreate, isMarkdown } from "hookwiki/util";
import { mayEdit } from "../common.ts";
import { listStoredFiles, type Move, planMoves } from "./moves.ts";
import { Relinker } from "./relink.ts";
import { Relocation } from "./relocation.ts";

/** The intent of a change that renames a page with its subpages, attachments and comments. */
export const PAGE_RENAME = "rename";

const MAX_TRAILERS = 50;

export interface RenamePlan {
  readonly change: EditChange;
  /** The new name, as it is spelled in the repository. */
  readonly name: PageName;
  readonly leftBehind: readonly WikiFile[];
  /** The pages, under their new names, whose links need updating but which the visitor may not change. */
  readonly unmended: readonly WikiFile[];
}

/** Returns the new text of each page whose links change. Every page is read, because only wiki links are indexed. */
async function rewriteLinkingPages(request: WebRequest, moves: readonly Move[], relocation: Relocation) {
  const { site, wiki, fields } = request;
  const roots = [wiki.absoluteUrl(wiki.pageUrl()), wiki.pageUrl()];
  const movesSubpages = !fields.get("leave_subpages");
  const movesByLinkingPage = new Map<PageName, Move[]>();
  for (const move of moves) {
    for (const name of site.backlinks(move.from.name))
      getOrCreate(movesByLinkingPage, name, () => []).push(move);
  }
  const newNames = new Map(moves.map(({ from, to }) => [from.name, to.name]));
  const pages = listStoredFiles(site).filter(({ kind }) => kind !== "attachment");
  // Skip a page that cannot be read, such as one over the size limit. Such a page is published without links anyway.
  const sources = await Promise.all(pages.map(({ name }) => site.text(name).catch(() => undefined)));

  const relinkTextOf = (page: WikiFile, text: string): string =>
    relocation.mayAffect(page.name, text)
      ? new Relinker({ relocation, from: page.name, movesSubpages }, page, roots).relink(text)
      : text;

  const texts = new Map<WikiFile, string>();
  for (const [index, page] of pages.entries()) {
    const source = sources[index];
    if (source === undefined) continue;
    const relinkWikiText = (text: string) => relinkTextOf(page, text);
    const call = { site, file: page, content: source, moves: newNames, relinkWikiText, relinkTextOf };
    let content = (await wiki.hooks.first("relink", call)) ?? relinkWikiText(source);
    const name = relocation.moved(page.name)?.name ?? page.name;
    for (const { from, to } of movesByLinkingPage.get(page.name) ?? []) {
      const names = { name, oldName: from.name, newName: to.name };
      content = await wiki.hooks.chain("renamepage", { site, ...names, content });
    }
    if (content !== source) texts.set(page, content);
  }
  return texts;
}

export const formatRedirect = (target: PageName): string => `[[!meta redir="/${linkToName(target)}"]]\n`;

/** Returns the edit that leaves a redirect, or undefined if the two names differ only in case or escaping. */
function buildRedirect({ site }: WebRequest, { from, to }: Move): Edit | undefined {
  if (site.file(to.name) === site.file(from.name)) return undefined;
  // Source code and plain text would show the directive as text, so their redirect gets the default format.
  const path = isMarkdown(from)
    ? from.path
    : addPageDir(site, newPagePath(from.name, site.setting(CORE.default_pageext), site.layout));
  return { kind: "write", path, content: formatRedirect(to.name) };
}

/** Lists in the commit message the moved files that were also rewritten, because git detects a move only by content. */
function addRenameTrailers(message: string, moves: readonly Move[], edits: readonly Edit[]): string {
  const written = new Set(edits.filter(({ kind }) => kind === "write").map(({ path }) => path));
  const trailers = moves
    .filter(({ to }) => written.has(to.path))
    .slice(0, MAX_TRAILERS)
    .map(({ from, to }) => `Renamed: ${from.path} => ${to.path}`);
  return trailers.length > 0 ? `${message}\n\n${trailers.join("\n")}` : message;
}

/** Plans one commit that renames the files, moves the files below them, updates links and leaves any redirect. */
export async function planRenames(
  request: WebRequest,
  renames: readonly { readonly file: WikiFile; readonly newName: PageName }[],
): Promise<RenamePlan> {
  const { site, wiki, fields, actor } = request;
  const base = wiki.revision;
  const plans = await Promise.all(renames.map(({ file, newName }) => planMoves(request, file, newName)));
  const [moves, leftBehind] = [plans.flatMap((plan) => plan.moves), plans.flatMap((plan) => plan.leftBehind)];
  const [[first], [main]] = [renames, moves];
  if (!first) throw new Error("there is nothing to rename");
  const { file, newName } = first;
  const redirect =
    main && file.kind === "page" && fields.get("redirect") ? buildRedirect(request, main) : undefined;
  const relocation = new Relocation(site, moves, redirect && file.name);

  const edits: Edit[] = moves.map(({ from, to }) => ({ kind: "rename", from: from.path, path: to.path }));
  const unmended: WikiFile[] = [];
  for (const [page, content] of await rewriteLinkingPages(request, moves, relocation)) {
    const placed = relocation.moved(page.name) ?? page;
    // With anonok, a visitor may be allowed to change the renamed page but not the pages that link to it.
    const isOpen = await mayEdit(request, page.path).catch(() => false);
    if (isOpen) edits.push({ kind: "write", path: placed.path, content });
    else unmended.push(placed);
  }
  if (redirect) edits.push(redirect);

  const message = fields.get("editmessage")?.trim() || `rename ${file.path} to ${main?.to.path}`;
  const intent = renames.every((rename) => rename.file.kind === "page") ? PAGE_RENAME : undefined;
  return {
    change: { actor, base, message: addRenameTrailers(message, moves, edits), intent, edits },
    name: main?.to.name ?? newName,
    leftBehind,
    unmended,
  };
}
