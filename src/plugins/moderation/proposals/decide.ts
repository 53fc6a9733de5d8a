// What reviewers and authors can do to a proposal. Each function checks that the actor may do it.

import {
  type Actor,
  type Change,
  ChangeProposed,
  ConflictError,
  type Edit,
  Refusal,
  type Revision,
  type SourcePath,
  type Wiki,
  WikiError,
} from "hookwiki";
import { isAuthor, mayReview, maySee } from "./access.ts";
import { describeFiles } from "./describe.ts";
import { recordNote } from "./notify.ts";
import { listPaths } from "./propose.ts";
import { PROPOSAL_LIMITS } from "./settings.ts";
import { isUnfinished, type Note, type Proposal, ProposalStore, type State } from "./store.ts";

/** Matches a message whose last paragraph is git trailers, such as `Signed-off-by: …`. */
const ENDS_WITH_TRAILERS = /\n\n(?:[\w-]+: .*\n)*[\w-]+: .*$/;

export interface Decision {
  readonly wiki: Wiki;
  readonly actor: Actor;
  readonly proposal: Proposal;
  /** The version that the actor saw. */
  readonly version: number;
  /** What the actor wrote for the thread. */
  readonly text: string;
}

/** A proposal that the actor may not see gets the same error as one that does not exist. */
export async function requireProposal(wiki: Wiki, actor: Actor, id: number): Promise<Proposal> {
  const proposal = Number.isSafeInteger(id) ? new ProposalStore(wiki).get(id) : undefined;
  if (proposal && (await maySee(wiki, actor, proposal))) return proposal;
  throw new WikiError("There is no such proposal.", {}, "missing");
}

function addNote({ wiki, actor, proposal, text }: Decision, kind: Note["kind"]): Promise<void> {
  return recordNote(wiki, proposal, { kind, user: actor.user ?? null, text });
}

function checkText({ text }: Decision): void {
  const limit = PROPOSAL_LIMITS.messageLength;
  if (text.length > limit)
    throw new WikiError("The comment is over the limit of {limit} characters.", { limit }, "limit");
}

function refuseIfChanged({ proposal, version }: Decision): void {
  if (!isUnfinished(proposal)) throw new WikiError("This proposal has already been decided.", {}, "conflict");
  if (version !== proposal.version)
    throw new WikiError(
      "The proposal has been revised since you opened it. Read this version first.",
      {},
      "conflict",
    );
}

function moveTo(decision: Decision, state: State): void {
  checkText(decision);
  refuseIfChanged(decision);
  if (!new ProposalStore(decision.wiki).move(decision.proposal, state, decision.actor.user))
    throw new WikiError("The proposal has just changed. Look at it again.", {}, "conflict");
}

async function requireReviewer({ wiki, actor, proposal }: Decision): Promise<void> {
  if (actor.proposal || !(await mayReview(wiki, actor, proposal)))
    throw new WikiError("Only another person who is a reviewer of these pages can do that.", {}, "forbidden");
}

function requireAuthor({ actor, proposal }: Decision): void {
  if (!isAuthor(actor, proposal))
    throw new WikiError("Only the proposal's author can do that.", {}, "forbidden");
}

function buildReviewedMessage({ site }: Wiki, proposal: Proposal, reviewer: string): string {
  const message = proposal.message || `update ${describeFiles(site, proposal)}`;
  return `${message}${ENDS_WITH_TRAILERS.test(message) ? "\n" : "\n\n"}Reviewed-by: ${reviewer} <${reviewer}@web>`;
}

function buildChange(wiki: Wiki, proposal: Proposal, actor: Actor): Change {
  const { id, intent, author, message } = proposal;
  const edits = new ProposalStore(wiki).readEdits(id);
  return { actor, intent, message, gitAuthor: author, base: undefined, edits };
}

/** Returns the author as an actor for the gate, without administrator rights if the author has since lost them. */
function getCurrentAuthor({ accounts }: Wiki, { actor, isSuggestion }: Proposal): Actor {
  const isDemoted = actor.user !== undefined && accounts.get(actor.user)?.isAdmin === false;
  return { ...actor, isAdmin: actor.isAdmin && !isDemoted, proposal: isSuggestion ? {} : undefined };
}

async function hasChangedSince({ history, revision }: Wiki, edit: Edit): Promise<boolean> {
  const { base } = edit;
  if (!base || !revision || base === revision) return false;
  const path = edit.kind === "rename" ? edit.from : edit.path;
  return (await history.fileAt(base, path))?.id !== (await history.fileAt(revision, path))?.id;
}

/** Returns the conflict that approving the proposal now would run into. */
export async function findConflict(
  wiki: Wiki,
  proposal: Proposal,
  edits: readonly Edit[],
): Promise<ConflictError | undefined> {
  try {
    // `wiki.check` also runs the spam filters, so it is called only if one of the files has changed.
    if ((await Promise.all(edits.map((edit) => hasChangedSince(wiki, edit)))).includes(true))
      await wiki.check(buildChange(wiki, proposal, getCurrentAuthor(wiki, proposal)));
  } catch (error) {
    if (error instanceof ConflictError) return error;
    if (!(error instanceof WikiError)) throw error;
  }
  return undefined;
}

/** Returns the commit that an interrupted approval made, or undefined if it made none. */
async function findApprovedCommit(wiki: Wiki, proposal: Proposal): Promise<Revision | undefined> {
  const expected = buildReviewedMessage(wiki, proposal, proposal.reviewer ?? "");
  // Allow one second, because git rounds commit times down to seconds.
  const since = proposal.updated - 1000;
  // Skip the commits of other approved proposals, which may have the same message and reviewer.
  const taken = new Set(new ProposalStore(wiki).listByState("approved").map(({ revision }) => revision));
  const [commit] = await wiki.history.recentChanges({
    limit: 1,
    filter: ({ revision, time, message, changes }) =>
      time >= since &&
      message.trim() === expected &&
      !taken.has(revision) &&
      changes.some(({ path }) => proposal.paths.includes(path)),
  });
  return commit?.revision;
}

/** Ends an interrupted or failed approval. Marks the proposal approved if its commit exists, or else reopens it. */
export async function recoverApproval(wiki: Wiki, proposal: Proposal): Promise<void> {
  const store = new ProposalStore(wiki);
  const revision = await findApprovedCommit(wiki, proposal);
  if (!revision) return void store.move(proposal, "open");
  store.markApproved(proposal.id, revision);
  await recordNote(wiki, proposal, { kind: "approved", user: proposal.reviewer, text: "" });
}

/** Merges the proposal with the current pages, and commits it if the gate still allows it. */
export async function approve(decision: Decision): Promise<void> {
  const { wiki, actor: reviewer, proposal } = decision;
  await requireReviewer(decision);
  if (proposal.state === "approved") return;
  moveTo(decision, "approving");
  const store = new ProposalStore(wiki);
  const message = buildReviewedMessage(wiki, proposal, reviewer.user ?? "");
  try {
    const change = buildChange(wiki, proposal, getCurrentAuthor(wiki, proposal));
    store.markApproved(proposal.id, await wiki.save({ ...change, message, reviewer }));
  } catch (error) {
    const approving = store.get(proposal.id);
    if (!approving) throw error;
    const isForAuthor =
      error instanceof ConflictError ||
      error instanceof Refusal ||
      (error instanceof WikiError && error.kind === "missing");
    if (!isForAuthor) {
      await recoverApproval(wiki, approving);
      throw error;
    }
    store.move(approving, "returned");
    const reason = wiki.site.t(error.text, error.values);
    await addNote({ ...decision, text: [decision.text, reason].filter(Boolean).join("\n\n") }, "conflict");
    throw new WikiError(
      "Nothing was published, and the proposal has gone back to its author. {reason}",
      { reason: error },
      "conflict",
    );
  }
  await addNote(decision, "approved");
}

/** Rejects the proposal, or returns it to its author for changes. */
async function turnDown(decision: Decision, state: "rejected" | "returned"): Promise<void> {
  await requireReviewer(decision);
  moveTo(decision, state);
  await addNote(decision, state);
}

export const reject = (decision: Decision): Promise<void> => turnDown(decision, "rejected");
export const requestChanges = (decision: Decision): Promise<void> => turnDown(decision, "returned");

export async function withdraw(decision: Decision): Promise<void> {
  requireAuthor(decision);
  // Withdrawing a draft would show it to the reviewers.
  if (decision.proposal.state === "draft") return discard(decision);
  moveTo(decision, "withdrawn");
  await addNote(decision, "withdrawn");
}

export async function comment(decision: Decision): Promise<void> {
  const { wiki, actor, proposal, text } = decision;
  checkText(decision);
  if (text === "") throw new WikiError("Write a comment first.");
  if (wiki.isBanned(actor)) throw new WikiError("You are banned from this wiki.", {}, "forbidden");
  const limit = PROPOSAL_LIMITS.notes;
  if (new ProposalStore(wiki).listNotes(proposal.id).length >= limit)
    throw new WikiError("This thread is at the limit of {limit} comments.", { limit }, "limit");
  wiki.throttle({ id: "proposals.comments", max: 60, minutes: 10 }, actor.user ?? "");
  await addNote(decision, "comment");
}

/** Deletes a draft, or a proposal that was withdrawn or rejected. */
export async function discard(decision: Decision): Promise<void> {
  requireAuthor(decision);
  if (!["draft", "withdrawn", "rejected"].includes(decision.proposal.state))
    throw new WikiError("Withdraw the proposal first.", {}, "conflict");
  if (decision.proposal.state === "draft") refuseIfChanged(decision);
  new ProposalStore(decision.wiki).remove(decision.proposal.id);
}

/** Saves a draft or a returned proposal as its author. Throws `ChangeProposed` if the change has to wait for review. */
export async function send(decision: Decision, isForReview: boolean): Promise<void> {
  const { wiki, actor, proposal } = decision;
  requireAuthor(decision);
  refuseIfChanged(decision);
  const store = new ProposalStore(wiki);
  const request = isForReview || proposal.state !== "draft" ? { topic: String(proposal.id) } : actor.proposal;
  try {
    await wiki.save(buildChange(wiki, proposal, { ...actor, proposal: request }));
  } catch (error) {
    if (error instanceof ChangeProposed && error.proposal.id !== proposal.id) store.remove(proposal.id);
    throw error;
  }
  store.remove(proposal.id);
}

/** Takes one file out of the author's proposal. */
export async function leaveOut(decision: Decision, path: SourcePath): Promise<void> {
  const { wiki, proposal } = decision;
  requireAuthor(decision);
  refuseIfChanged(decision);
  const store = new ProposalStore(wiki);
  const edits = store.readEdits(proposal.id).filter((edit) => edit.path !== path);
  if (edits.length === 0) return withdraw(decision);
  const { id, state, actor, intent, author, message, isSuggestion } = proposal;
  const details = { actor, intent, author, message, isSuggestion, paths: listPaths(edits), time: Date.now() };
  store.write({ id, state, topic: undefined }, details, edits);
  if (state !== "draft") await addNote(decision, "revised");
}
