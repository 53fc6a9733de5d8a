import { getErrorReason, WikiError } from "../../base/errors.ts";
import { newSecret } from "../../base/secrets.ts";
import { isRevision, type Revision } from "../../names/index.ts";
import type { Actor } from "../../plugin/index.ts";
import {
  type HookRequest,
  isProposalPush,
  isTrusted,
  MAIN,
  readPushRules,
  type ServerReply,
} from "../../rcs/index.ts";
import type { RunningWiki } from "../wiki.ts";
import { receiveProposal } from "./proposal-push.ts";
import { formatPublication, formatRefusal } from "./push-messages.ts";

/** Returns undefined for git's id of all zeros, which stands for a ref that does not exist. */
const parseRevision = (id: string | undefined): Revision | undefined =>
  id !== undefined && isRevision(id) && !/^0+$/.test(id) ? id : undefined;

interface MainUpdate {
  readonly from: string;
  readonly to: string;
}

export const findMainUpdate = ({ push }: HookRequest): MainUpdate | undefined =>
  push.updates.find(({ ref }) => ref === MAIN);

/** Handles the git hooks: `check` accepts or refuses a push, and `publish` publishes an accepted push. */
export class Pushes {
  /** The HTTP pushes in progress, by ticket. For an administrator's push, `adminMove` is how it moves `main`. */
  readonly #running = new Map<string, { readonly actor: Actor; adminMove?: MainUpdate | undefined }>();

  constructor(private readonly wiki: RunningWiki) {}

  /**
   * Runs an HTTP push for `actor`. `receive` gets a ticket, which the git hooks send back to identify the
   * pusher.
   */
  async runAs(actor: Actor, receive: (ticket: string) => Promise<void>): Promise<void> {
    const ticket = newSecret();
    this.#running.set(ticket, { actor });
    try {
      await receive(ticket);
    } finally {
      this.#running.delete(ticket);
    }
  }

  async check(request: HookRequest): Promise<ServerReply> {
    const { wiki } = this;
    try {
      if (this.#pushRules.isMirror) {
        throw new WikiError("This wiki is a mirror. Push to the wiki that it follows.", {}, "forbidden");
      }
      const actor = this.#findPusher(request);
      if (!actor)
        throw new WikiError("The server was restarted during the push. Push again.", {}, "unavailable");
      if (isProposalPush(request.push))
        return { ok: true, lines: await receiveProposal(wiki, request.push, actor) };
      const overHttp = this.#running.get(request.ticket ?? "");
      if (!actor.isAdmin) await wiki.changes.checkPush(request.push, actor);
      else if (overHttp) overHttp.adminMove = findMainUpdate(request);
      return { ok: true, lines: [] };
    } catch (error) {
      if (error instanceof WikiError) wiki.log.info("push.refused", { reason: error.message });
      else wiki.log.error("push.failed", error);
      return { ok: false, lines: formatRefusal(wiki.site, error) };
    }
  }

  async publish(move: MainUpdate | undefined): Promise<ServerReply> {
    const { wiki } = this;
    if (!move) return { ok: true, lines: [] };
    const [from, to] = [parseRevision(move.from), parseRevision(move.to)];
    const actor = this.#findAdministrator(move);
    const commits = to ? await wiki.git.listCommitsBetween(from, to) : [];
    const revisions = commits.map(({ revision }) => revision);
    if (actor) wiki.changes.recordCommits(revisions, actor);
    try {
      const report = await wiki.update();
      return { ok: true, lines: formatPublication(wiki, commits, report) };
    } catch (error) {
      wiki.log.error("update.failed", error);
      const reason = getErrorReason(error);
      return {
        ok: false,
        lines: [wiki.site.t("The push is stored, but the site could not be updated: {reason}", { reason })],
      };
    }
  }

  get #pushRules() {
    return readPushRules((key) => this.wiki.settings.raw(key));
  }

  /**
   * Finds the administrator by how `main` moved. The ticket is not used, because it must not go through pipes
   * that the repository's group can read.
   */
  #findAdministrator({ from, to }: MainUpdate): Actor | undefined {
    return [...this.#running.values()].find(
      ({ adminMove }) => adminMove?.from === from && adminMove.to === to,
    )?.actor;
  }

  /** Returns undefined if the ticket was issued by a server that has since stopped. */
  #findPusher({ ticket, user }: HookRequest): Actor | undefined {
    if (ticket !== undefined) return this.#running.get(ticket)?.actor;
    return { user: user.name, isAdmin: isTrusted(this.#pushRules, user), ip: undefined, via: "push" };
  }
}
