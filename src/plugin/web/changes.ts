import { WikiError } from "../../base/errors.ts";
import type { Message } from "../../base/messages.ts";
import type { Revision } from "../../names/index.ts";
import type { Conflict, Edit, Person } from "../../rcs/rcs.ts";

/** Who is making a change, as the server established it. */
export interface Actor {
  /** The name of an account or a Unix user, or undefined for an anonymous visitor. */
  readonly user: string | undefined;
  readonly isAdmin: boolean;
  readonly ip: string | undefined;
  readonly via: "web" | "push";
  /** The label of the API token that is used, if any. Even an administrator's token cannot write code. */
  readonly token?: string | undefined;
  /** If this is set, the actor's changes become proposals, and are not published. */
  readonly proposal?: ProposalRequest | undefined;
}

/** How an actor wants a change to be proposed. A form sets it with the fields `propose` and `topic`. */
export interface ProposalRequest {
  /** If the actor has an unfinished proposal with this topic or number, the change revises it. */
  readonly topic?: string | undefined;
  /** A draft is shown only to its author. */
  readonly isDraft?: boolean | undefined;
}

interface ChangeOrigin {
  readonly actor: Actor;
  /** The commit message. */
  readonly message: string;
  /**
   * Tells the hooks what the change is for, such as `vote`. With `comment`, the change may add an internal
   * page, or change or remove a comment that the actor posted. `canedit` is then called for the parent page, with
   * `attempt.isComment` set.
   */
  readonly intent?: string;
  /** The name on the commit when it is not the actor's, as for a comment that a moderator approves. */
  readonly author?: string;
  /** The name and address on the commit, for a change that was made with git. It is used instead of `author`. */
  readonly gitAuthor?: Person | undefined;
  /** Who approved the change. It still passes the gate as `actor`, but needs no further review. */
  readonly reviewer?: Actor | undefined;
}

export interface EditChange extends ChangeOrigin {
  /** The revision that the actor saw. Later changes are merged. If undefined, the newest revision is edited. */
  readonly base: Revision | undefined;
  readonly edits: readonly Edit[];
}

export interface RevertChange extends ChangeOrigin {
  /** The commits to undo. */
  readonly revert: readonly Revision[];
}

/** A change that becomes one commit. */
export type Change = EditChange | RevertChange;

/** Thrown when an access check refuses a change. */
export class Refusal extends WikiError {
  constructor(
    reason: Message,
    /** The hook that refused, or `gate` for hookwiki's built-in rules. */
    readonly by: "gate" | "canedit" | "canattach" | "canremove" | "canrename" | "checkcontent",
    readonly path?: string,
  ) {
    super(reason.text, reason.values, "forbidden");
  }
}

/** When an action throws this, the server shows the sign-in form and then returns to the action. */
export class SignInNeeded extends WikiError {
  constructor() {
    super("You need to sign in first.", {}, "forbidden");
  }
}

/** Where a change that waits for review was stored. */
export interface ProposalReceipt {
  readonly id: number;
  /** Where to send the author, starting with `/`. */
  readonly url: string;
}

/** The change passed every check and was stored as a proposal. Nothing was committed. */
export class ChangeProposed extends WikiError {
  constructor(readonly proposal: ProposalReceipt) {
    super(
      "The change is not published yet. It is stored as proposal {id}.",
      { id: proposal.id },
      "forbidden",
    );
  }
}

/** Someone else changed the same lines since the base. Nothing was committed. */
export class ConflictError extends WikiError {
  constructor(
    readonly conflicts: readonly Conflict[],
    /** The base revision for a change that resolves the conflict. */
    readonly revision: Revision | undefined,
  ) {
    const names = conflicts.map(({ path }) => path).join(", ");
    super("Someone else has changed the same part of {names} in the meantime.", { names }, "conflict");
  }
}
