import { WikiError } from "../base/errors.ts";
import { message } from "../base/messages.ts";
import { type Actor, type Change, ConflictError, Refusal } from "../plugin/index.ts";
import type { Approve, CommitSuccess, FileChange, Rcs } from "../rcs/rcs.ts";
import { createWebAuthor, refuseImpersonation } from "./authors.ts";
import type { Gate } from "./gate.ts";

const MAX_MESSAGE_LENGTH = 16 * 1024;

function cleanMessage(text: string): string {
  if (text.length > MAX_MESSAGE_LENGTH) {
    throw new WikiError(
      "The description of the change is over the limit of {limit} characters.",
      { limit: MAX_MESSAGE_LENGTH },
      "limit",
    );
  }
  // Control characters are removed, because `git log` would send them to a terminal.
  return text.replace(/[^\P{Cc}\n\t]/gu, "").trim();
}

/** The history then shows which program made a change. A proposal's message already has the line when it is approved. */
function addTokenTrailer(text: string, { token }: Actor): string {
  const trailer = `Made-with-token: ${token}`;
  return token === undefined || text.split("\n").includes(trailer) ? text : `${text}\n\n${trailer}`.trim();
}

/** Refuses a push to `main` that touches a page under review. */
export class ReviewNeeded extends WikiError {
  constructor(path = "") {
    super("This changes {path}, which is under review.", { path }, "forbidden");
  }
}

/** Merges the change, and commits the result unless `approve` throws. */
export async function commitChange(rcs: Rcs, change: Change, approve: Approve): Promise<CommitSuccess> {
  const author = change.gitAuthor ?? createWebAuthor(change.author ?? change.actor.user);
  const request = { author, message: addTokenTrailer(cleanMessage(change.message), change.actor), approve };
  const result =
    "revert" in change
      ? await rcs.revert({ ...request, revisions: change.revert })
      : await rcs.commit({ ...request, base: change.base, edits: change.edits });
  if (result.outcome === "conflict") throw new ConflictError(result.conflicts, result.revision);
  return result;
}

/** Runs the same steps as a real commit, and stops after the gate has approved. */
export async function dryRunChange(rcs: Rcs, change: Change, gate: Gate): Promise<void> {
  const approved = new Error("only a dry run");
  try {
    await commitChange(rcs, change, async (commit) => {
      await gate.checkCommit(commit);
      throw approved;
    });
  } catch (error) {
    if (error !== approved) throw error;
  }
}

/**
 * Returns a check for the commits of one push, oldest first. Its refusals name the file, because a push may
 * change many.
 */
export function approvePush(gate: Gate, actor: Actor): Approve {
  const earlier: FileChange[] = [];
  return async (commit) => {
    refuseImpersonation(actor, commit);
    try {
      const { needsReview, path } = await gate.checkCommit(commit, earlier);
      if (needsReview) throw new ReviewNeeded(path);
    } catch (error) {
      if (!(error instanceof Refusal) || !error.path || error.message.includes(error.path)) throw error;
      throw new Refusal(
        message("{path}: {reason}", { path: error.path, reason: error }),
        error.by,
        error.path,
      );
    }
    for (const change of commit.changes) {
      if (change.kind !== "modified") earlier.push(change);
    }
  };
}
