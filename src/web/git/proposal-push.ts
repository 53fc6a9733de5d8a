import { WikiError } from "../../base/errors.ts";
import { refuseImpersonation } from "../../changes/authors.ts";
import { type Actor, ChangeProposed, ConflictError } from "../../plugin/index.ts";
import type { Push } from "../../rcs/index.ts";
import type { RunningWiki } from "../wiki.ts";

/** A topic may follow the branch, in the forms that Gerrit and Gitea take. */
const PROPOSAL_REF = /^refs\/for\/main(?:(?:\/|%topic=)(.+))?$/;
const TOPIC_OPTION = "topic=";

/** Stores a push to `refs/for/main` as one proposed change. Returns the lines to show to the pusher. */
export async function receiveProposal(wiki: RunningWiki, push: Push, actor: Actor): Promise<string[]> {
  const [update, ...others] = push.updates;
  const match = others.length === 0 && PROPOSAL_REF.exec(update?.ref ?? "");
  if (!update || !match)
    throw new WikiError("Push a proposal by itself, with “git push origin HEAD:refs/for/main”.");
  const { commits, squashed } = await wiki.git.squash(push, update.to);
  for (const commit of commits) refuseImpersonation(actor, commit);
  const option = push.options?.find((text) => text.startsWith(TOPIC_OPTION))?.slice(TOPIC_OPTION.length);
  // The default topic is the first changed path, which stays the same when commits are amended, rebased or added.
  const topic = match[1] ?? option ?? commits[0]?.changes[0]?.path;
  const { author: gitAuthor, ...change } = squashed;
  try {
    await wiki.save({ ...change, gitAuthor, actor: { ...actor, proposal: { topic } } });
  } catch (error) {
    if (error instanceof ConflictError)
      throw new WikiError(
        "{reason} Run “git pull --rebase”, then push again.",
        { reason: error },
        "conflict",
      );
    if (!(error instanceof ChangeProposed)) throw error;
    const url = wiki.absoluteUrl(error.proposal.url);
    return ["", wiki.site.t("Your change is waiting for review:"), `  ${url}`, ""];
  }
  throw new WikiError("These commits change nothing in the wiki.");
}
