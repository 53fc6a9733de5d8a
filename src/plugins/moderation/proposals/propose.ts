import {
  type Actor,
  type Edit,
  type Hooks,
  type ProposalReceipt,
  type SourcePath,
  type Wiki,
  WikiError,
} from "hookwiki";
import { isHiddenDraft, mayEdit } from "./access.ts";
import { buildUrl } from "./describe.ts";
import { announceProposal, recordNote } from "./notify.ts";
import { PROPOSAL_LIMITS } from "./settings.ts";
import { isUnfinished, measureEdits, type Proposal, ProposalStore } from "./store.ts";

type ProposeCall = Parameters<Hooks["propose"]>[0];

/** This trailer is removed from the author's message, because only the wiki may say who reviewed a proposal. */
const REVIEWED_BY = /^Reviewed-by[ \t]*:.*$\n?/gim;
const TOPIC_LENGTH = 200;

export const listPaths = (edits: readonly Edit[]): SourcePath[] => [
  ...new Set(edits.flatMap((edit) => (edit.kind === "rename" ? [edit.from, edit.path] : [edit.path]))),
];

/** Returns the actor's unfinished proposal that has this topic or number. */
export function findByTopic(wiki: Wiki, actor: Actor, topic: string | undefined): Proposal | undefined {
  const { user } = actor;
  if (user === undefined || !topic) return undefined;
  const own = new ProposalStore(wiki)
    .listBy(wiki.accounts.get(user)?.name ?? user)
    .filter((proposal) => isUnfinished(proposal) && !isHiddenDraft(actor, proposal));
  return (
    own.find((proposal) => proposal.topic === topic.slice(0, TOPIC_LENGTH)) ??
    own.find(({ id }) => String(id) === topic)
  );
}

function isSameEdit(a: Edit, b: Edit | undefined): boolean {
  if (a.kind !== b?.kind || listPaths([a]).join() !== listPaths([b]).join()) return false;
  return a.kind !== "write" || (b.kind === "write" && Buffer.from(a.content).equals(Buffer.from(b.content)));
}

/** Finds a proposal that already has exactly these edits, as after a second press of Save. */
function findRepeat(
  store: ProposalStore,
  own: readonly Proposal[],
  edits: readonly Edit[],
): Proposal | undefined {
  const [size, paths] = [measureEdits(edits), listPaths(edits).join()];
  return own.find((proposal) => {
    if (!isUnfinished(proposal) || proposal.size !== size || proposal.paths.join() !== paths) return false;
    const stored = store.readEdits(proposal.id);
    return stored.length === edits.length && stored.every((edit, index) => isSameEdit(edit, edits[index]));
  });
}

/** `others` are the author's proposals, without the one that is being revised. */
function enforceLimits(
  store: ProposalStore,
  others: readonly Proposal[],
  edits: readonly Edit[],
  isNew: boolean,
): void {
  const { perAuthor, unfinished, files, size, sizePerAuthor, totalSize } = PROPOSAL_LIMITS;
  const [bytes, total] = [measureEdits(edits), store.measure()];
  const waiting = others.filter(isUnfinished);
  if (listPaths(edits).length > files || bytes > size)
    throw new WikiError("A proposal is limited to {files} files and {size} bytes.", { files, size }, "limit");
  if (waiting.length >= perAuthor)
    throw new WikiError(
      "You have {limit} proposals and drafts, which is the limit. Finish some first.",
      { limit: perAuthor },
      "limit",
    );
  // Closed proposals count until they expire. Otherwise an author could get around the limit by withdrawing them.
  if (others.reduce((sum, proposal) => sum + proposal.size, bytes) > sizePerAuthor)
    throw new WikiError(
      "Your proposals and drafts are over the limit of {limit} bytes. Delete some first.",
      { limit: sizePerAuthor },
      "limit",
    );
  if ((isNew && total.count >= unfinished) || total.size + bytes > totalSize)
    throw new WikiError(
      "The wiki has reached its limit of {count} proposals or {size} bytes. Try again later.",
      { count: unfinished, size: totalSize },
      "limit",
    );
}

/** Stores a change as a new proposal, or as the next version of one. */
export async function storeProposal(call: ProposeCall): Promise<ProposalReceipt> {
  const { wiki, intent, commit } = call;
  const { proposal: request, ...actor } = call.actor;
  const isDraft = request?.isDraft === true;
  if (isDraft && actor.user === undefined) throw new WikiError("Sign in to keep a draft.", {}, "forbidden");
  if (commit.message.length > PROPOSAL_LIMITS.messageLength) {
    const limit = PROPOSAL_LIMITS.messageLength;
    throw new WikiError(
      "The description of the change is over the limit of {limit} characters.",
      { limit },
      "limit",
    );
  }
  const added = commit.edits.map((edit) => ({ ...edit, base: commit.base }));
  const isLocked = !(await mayEdit(wiki, actor, listPaths(added), intent));

  // Nothing is awaited from here until the proposal is stored, so no reviewer can decide on it in between.
  const store = new ProposalStore(wiki);
  store.removeExpired();
  const own = store.listBy(actor.user && (wiki.accounts.get(actor.user)?.name ?? actor.user));
  const repeated = findRepeat(store, own, added);
  const earlier = findByTopic(wiki, actor, request?.topic) ?? repeated;
  // A push replaces all of the earlier proposal's files. A form replaces only the files that it changes.
  const extended = actor.via === "push" ? undefined : earlier;
  const replaced = new Set(listPaths(added));
  const kept = extended ? store.readEdits(extended.id).filter(({ path }) => !replaced.has(path)) : [];
  const edits = [...kept, ...added];
  const details = {
    // Files from an earlier request must not gain administrator rights from this request.
    actor: kept.length > 0 && !extended?.actor.isAdmin ? { ...actor, isAdmin: false } : actor,
    // An intent can grant rights (a vote may change a locked page), so drop it if the earlier files had another.
    intent: kept.length === 0 || extended?.intent === intent ? intent : undefined,
    author: extended?.author ?? commit.author,
    message: commit.message.replace(REVIEWED_BY, "").trim() || (extended?.message ?? ""),
    paths: listPaths(edits),
    isSuggestion: isLocked || (kept.length > 0 && extended?.isSuggestion === true),
    time: Date.now(),
  };
  const state = isDraft ? "draft" : "open";
  const receipt = (id: number): ProposalReceipt => ({
    id,
    url: actor.user === undefined ? wiki.actionUrl({ do: "proposed" }) : buildUrl(wiki, id),
  });
  const isUnchanged = earlier?.state === state && earlier.message === details.message;
  if (isUnchanged && earlier.id === repeated?.id) return receipt(earlier.id);

  const others = own.filter(({ id }) => id !== earlier?.id);
  enforceLimits(store, others, edits, !earlier);

  const topic = request?.topic?.slice(0, TOPIC_LENGTH);
  const proposal = store.write({ id: earlier?.id, topic, state }, details, edits);
  if (isDraft) return receipt(proposal.id);
  if (earlier && earlier.state !== "draft")
    await recordNote(wiki, proposal, { kind: "revised", user: actor.user ?? null, text: "" });
  else await announceProposal(wiki, proposal);
  return receipt(proposal.id);
}
