import { WikiError } from "../base/errors.ts";
import { message } from "../base/messages.ts";
import { type Actor, Refusal } from "../plugin/index.ts";
import type { Approve, FileChange } from "../rcs/rcs.ts";
import { refuseImpersonation } from "./authors.ts";
import type { Gate } from "./gate.ts";

/** The error for a push to `main` that changes a page whose changes must be reviewed. */
export class PushNeedsReview extends WikiError {
  constructor(path = "") {
    super("This changes {path}, which is under review.", { path }, "forbidden");
  }
}

/**
 * Returns a function that checks each commit of one push, oldest first. Its refusals name the file, because a
 * push may change many files.
 */
export function approvePush(gate: Gate, actor: Actor): Approve {
  const earlier: FileChange[] = [];
  return async (commit) => {
    refuseImpersonation(actor, commit);
    try {
      const { needsReview, path } = await gate.checkCommit(commit, earlier);
      if (needsReview) throw new PushNeedsReview(path);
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
