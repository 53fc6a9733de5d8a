import { WikiError } from "../base/errors.ts";
import { type Actor, type Change, ConflictError } from "../plugin/index.ts";
import type { Approve, CommitSuccess, Rcs } from "../rcs/rcs.ts";
import { createWebAuthor } from "./authors.ts";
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

/**
 * Adds a line that names the actor's API token, so that the history shows which program made the change. The
 * line is not added twice: the message of an approved proposal already contains it.
 */
function addTokenTrailer(text: string, { token }: Actor): string {
  const trailer = `Made-with-token: ${token}`;
  return token === undefined || text.split("\n").includes(trailer) ? text : `${text}\n\n${trailer}`.trim();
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
