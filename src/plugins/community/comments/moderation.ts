import { type Action, message, type Variables, type ViewReply, type WebRequest, WikiError } from "hookwiki";
import { createWikiQueue, readSkipCount } from "hookwiki/util";
import { buildCard, buildListVariables, CARDS_PER_PAGE } from "./card.ts";
import { commitComment } from "./post.ts";
import { ModerationQueue, type QueuedComment } from "./queue.ts";

const VERDICT_FIELD = /^held\.(\d{1,15})$/;

/** Submissions run one at a time, so that two moderators cannot publish the same comment twice. */
const enqueue = createWikiQueue();

async function buildRow({ wiki, site }: WebRequest, comment: QueuedComment): Promise<Variables> {
  return {
    ...(await buildCard(wiki, comment)),
    id: comment.id,
    reason: comment.reason,
    is_edit: comment.replaces !== undefined,
    pagetitle: site.title(comment.page),
    pageurl: site.file(comment.page) && wiki.pageUrl(comment.page),
    banurl:
      comment.username && site.isEnabled("userlist") && wiki.actionUrl({ do: "ban", user: comment.username }),
  };
}

async function showQueue(request: WebRequest): Promise<ViewReply> {
  const queue = new ModerationQueue(request.wiki);
  const cards: Variables[] = [];
  for (const comment of queue.listOldest(CARDS_PER_PAGE, readSkipCount(request)))
    cards.push(await buildRow(request, comment));
  const variables = buildListVariables(request, cards, queue.count);
  return { title: request.site.t("Held comments"), view: "comment-moderation", variables };
}

/** Applies the verdicts to the comments that the form showed, and not to those that were queued since. */
async function moderate({ wiki, actor, fields }: WebRequest) {
  const queue = new ModerationQueue(wiki);
  const done = { approved: 0, rejected: 0 };
  const failures: WikiError[] = [];
  for (const [field, choice] of fields) {
    const comment = queue.get(Number(VERDICT_FIELD.exec(field)?.[1] ?? 0));
    const verdict = choice === "Defer" ? fields.get("rest") : choice;
    if (!comment || (verdict !== "Accept" && verdict !== "Reject")) continue;
    try {
      if (verdict === "Accept") await commitComment(wiki, actor, comment, comment.username ?? "anonymous");
      queue.remove(comment.id);
      done[verdict === "Accept" ? "approved" : "rejected"]++;
    } catch (error) {
      if (!(error instanceof WikiError)) throw error;
      failures.push(error);
    }
  }
  wiki.log.info("comments.moderated", { ...done, user: actor.user });
  const [reason] = failures;
  if (reason)
    throw new WikiError("Some comments could not be published, and are still held. {reason}", { reason });
  return done;
}

/** `do=commentmoderation` */
export const moderation: Action = {
  access: "admin",
  adminTab: { label: message("Held comments"), position: 30 },
  get: showQueue,
  async post(request) {
    const done = await enqueue(request.wiki, () => moderate(request));
    const notice = request.site.t("Approved: {approved}. Rejected: {rejected}.", done);
    return { ...(await showQueue(request)), notice };
  },
};
