import {
  type Actor,
  type Attempt,
  type GateCall,
  type PageName,
  type Site,
  type SourcePath,
  type Wiki,
  WikiError,
  type WikiFile,
} from "hookwiki";
import { findLockReason, foldName, getParentFolder } from "hookwiki/util";
import { REVIEW_PAGES, REVIEWERS } from "./settings.ts";
import type { Details, Proposal } from "./store.ts";

function toAttempt({ accounts }: Wiki, { user, isAdmin, ip }: Omit<Actor, "via">): Attempt {
  return { user, isAdmin, ip, groups: user === undefined ? undefined : accounts.get(user)?.groups };
}

export const hasReviewedPages = (site: Site): boolean => site.setting(REVIEW_PAGES).trim() !== "";

/** `review_pages` covers files as a lock does, attachments included. Comments are exempt: they have their own queue. */
export function needsReview(call: Pick<GateCall, "wiki" | "site" | "actor" | "file">): boolean {
  const { wiki, site, actor, file } = call;
  if (actor.isAdmin || file.kind === "internal" || !hasReviewedPages(site)) return false;
  const attempt = toAttempt(wiki, actor);
  return findLockReason({ site, file, attempt }, site.setting(REVIEW_PAGES)) !== undefined;
}

export function isAuthor({ user }: Actor, { actor }: Details): boolean {
  return user !== undefined && actor.user !== undefined && foldName(user) === foldName(actor.user);
}

/** Returns whether the actor could change all these files without proposing. */
export async function mayEdit(
  wiki: Wiki,
  actor: Actor,
  paths: readonly SourcePath[],
  intent?: string,
): Promise<boolean> {
  // Comments that are renamed or removed with their page need no separate permission.
  const own =
    intent === "comment" ? paths : paths.filter((path) => wiki.site.classify(path)?.kind !== "internal");
  try {
    for (const path of own) await wiki.checkEdit({ ...actor, proposal: undefined }, path, intent);
    return true;
  } catch (error) {
    if (error instanceof WikiError && error.kind === "forbidden") return false;
    throw error;
  }
}

/** Returns the page that a file belongs to: the file itself, or the page that has it as an attachment or comment. */
export function getPageName(site: Site, file: WikiFile): PageName {
  return (file.kind === "page" ? undefined : site.file(getParentFolder(file.name))?.name) ?? file.name;
}

/**
 * Returns whether the actor may decide on the proposal. `reviewers` must match the actor for each file that needs
 * review, or for every file if none does. For a suggestion, the actor must be allowed to edit the locked page.
 */
export async function mayReview(wiki: Wiki, actor: Actor, proposal: Proposal): Promise<boolean> {
  const { site } = wiki;
  if (proposal.state === "draft" || actor.user === undefined || isAuthor(actor, proposal)) return false;
  if (wiki.isBanned(actor)) return false;
  if (actor.isAdmin) return true;
  const rule = site.setting(REVIEWERS).trim();
  if (rule === "" && !proposal.isSuggestion) return false;
  const files = proposal.paths.flatMap((path) => site.classify(path) ?? []);
  // Only an administrator may review files that only administrators may write, such as scripts.
  if (files.length < proposal.paths.length || files.some((file) => site.isCode(file))) return false;
  const reviewed = files.filter((file) => needsReview({ wiki, site, actor: proposal.actor, file }));
  const isReviewer = (file: WikiFile): boolean =>
    rule !== "" && site.matches(rule, getPageName(site, file), { attempt: toAttempt(wiki, actor) });
  if (!(reviewed.length > 0 || proposal.isSuggestion ? reviewed : files).every(isReviewer)) return false;
  return !proposal.isSuggestion || mayEdit(wiki, actor, proposal.paths, proposal.intent);
}

/** A program with the author's token must not read, send or delete a private draft. */
export const isHiddenDraft = ({ token }: Actor, { state }: Proposal): boolean =>
  state === "draft" && token !== undefined;

export async function maySee(wiki: Wiki, actor: Actor, proposal: Proposal): Promise<boolean> {
  if (isHiddenDraft(actor, proposal)) return false;
  return isAuthor(actor, proposal) || mayReview(wiki, actor, proposal);
}

export async function filterReviewable(
  wiki: Wiki,
  actor: Actor,
  proposals: readonly Proposal[],
): Promise<Proposal[]> {
  const answers = await Promise.all(proposals.map((proposal) => mayReview(wiki, actor, proposal)));
  return proposals.filter((_, index) => answers[index]);
}
