import {
  type Action,
  type Actor,
  html,
  type PageName,
  Refusal,
  type Reply,
  type Site,
  type Variables,
  type ViewReply,
  type WebRequest,
  type Wiki,
  WikiError,
} from "hookwiki";
import { baseName, findMovedFile, toPrintable } from "hookwiki/util";
import { buildCard, buildPublishedCard } from "./card.ts";
import { COMMENTER, getCommentAnchor, listComments } from "./comment.ts";
import { buildCommentFile, buildCommentPath, formatComment } from "./file.ts";
import {
  type CommentInput,
  findReplyTarget,
  listFormatChoices,
  MAX_LINE_LENGTH,
  mayClaimAuthor,
  readCommentInput,
} from "./input.ts";
import { ModerationQueue } from "./queue.ts";
import { showsComments, takesComments } from "./settings.ts";

/** Adds a comment or replaces one, and returns its name. Pass `author` if someone other than the actor wrote it. */
export async function commitComment(
  wiki: Wiki,
  actor: Actor,
  input: CommentInput,
  author?: string,
): Promise<PageName> {
  const { name, path, content } = buildCommentFile(wiki.site, input);
  const summary = input.replaces ? "Edited a comment" : "Added a comment";
  await wiki.save({
    actor,
    author,
    intent: "comment",
    // The base revision makes an edit conflict with a removal, so that the edit cannot restore a removed comment.
    base: input.replaces ? wiki.revision : undefined,
    message: input.subject ? `${summary}: ${input.subject}` : summary,
    edits: [{ kind: "write", path, content }],
  });
  return name;
}

export function refuseClosedPage(site: Site, name: PageName): void {
  if (!showsComments(site, name)) throw new WikiError("{name} has no comments.", { name }, "forbidden");
  if (!takesComments(site, name)) throw new WikiError("{name} takes no new comments.", { name }, "forbidden");
}

/** Returns the page to comment on. Throws if the visitor may not comment there. */
async function requireCommentablePage(request: WebRequest): Promise<PageName> {
  const { site, wiki, actor } = request;
  const requested = request.required("page");
  const moved = await findMovedFile(request);
  if (moved && !moved.file) throw moved.error;
  const name = (moved?.file ?? site.file(requested))?.name;
  if (!name) throw new WikiError("There is no page “{name}”.", { name: toPrintable(requested) }, "missing");
  refuseClosedPage(site, name);
  await wiki.checkEdit(actor, buildCommentPath(site, name, "new"), "comment");
  return name;
}

/** Returns the page's last comment if the input repeats it, as after a double click. */
async function findDuplicate(site: Site, input: CommentInput): Promise<PageName | undefined> {
  const last = input.replaces ? undefined : listComments(site, input.page).at(-1);
  const isSame = last && (await site.text(last)) === formatComment({ ...input, time: site.created(last) });
  return isSame ? last : undefined;
}

export async function publishOrQueue({ wiki, site, actor }: WebRequest, input: CommentInput): Promise<Reply> {
  const url = wiki.pageUrl(input.page);
  try {
    const name = (await findDuplicate(site, input)) ?? (await commitComment(wiki, actor, input));
    new ModerationQueue(wiki).removeEditsOf(input);
    return { redirect: `${url}#${getCommentAnchor(name)}` };
  } catch (error) {
    if (!(error instanceof Refusal && error.by === "checkcontent")) throw error;
    new ModerationQueue(wiki).add(input, site.t(error.text, error.values));
    return {
      title: site.t("Thank you"),
      about: input.page,
      notice: input.replaces
        ? site.t("Your change will appear once a moderator has approved it.")
        : site.t("Your comment will appear once a moderator has approved it."),
      content: html`<p><a href="${url}">${site.t("Back to {title}", { title: site.title(input.page) })}</a></p>`,
    };
  }
}

/** Returns links to edit the account's comments, for sites whose own templates have no such link on each comment. */
function listOwnComments({ wiki, site, account }: WebRequest, page: PageName): Variables[] {
  return listComments(site, page)
    .filter((comment) => account && site.fact(comment, COMMENTER)?.commentuser === account.name)
    .map((comment) => ({
      ctime: site.displayTime(site.created(comment)),
      url: wiki.actionUrl({ do: "editcomment", comment }),
    }));
}

async function showCommentForm(request: WebRequest, name: PageName, preview?: Variables): Promise<ViewReply> {
  const { site, wiki, fields, account } = request;
  const typed = ["subject", "editcontent", "author", "url"].map((key) => [key, fields.get(key) ?? ""]);
  const answered = findReplyTarget(request, name);
  const replyto = answered && baseName(answered);
  const returnTo = { "then.do": "comment", "then.page": name, ...(replyto && { "then.replyto": replyto }) };
  const canRemove = account?.isAdmin && listComments(site, name).length > 0;
  return {
    title: site.t("Comment on {title}", { title: site.title(name) }),
    about: name,
    view: "comment-form",
    variables: {
      typed: Object.fromEntries(typed),
      sid: request.sid,
      page: name,
      rcsinfo: wiki.revision,
      pageurl: wiki.pageUrl(name),
      longest: MAX_LINE_LENGTH,
      allowauthor: mayClaimAuthor(request),
      signinurl: wiki.actionUrl({ do: "signin", ...returnTo }),
      replyto,
      answered: answered && [await buildPublishedCard(request, answered)],
      own_comments: listOwnComments(request, name),
      has_mentions: site.isEnabled("notifyemail"),
      removeurl: canRemove ? wiki.actionUrl({ do: "removecomment", page: name }) : undefined,
      formats: listFormatChoices(site).map((format) => ({
        ...format,
        selected: format.id === fields.get("type"),
      })),
      sections: (await request.form("comment", "").build()).sectionVariables(),
      preview: preview && [preview],
    },
  };
}

/** `do=comment&page=` */
export const postComment: Action = {
  access: "reader",
  get: async (request) => showCommentForm(request, await requireCommentablePage(request)),
  async post(request) {
    const { wiki, fields } = request;
    const name = await requireCommentablePage(request);
    const button = fields.get("_submit");
    if (button === "Cancel") return { redirect: wiki.pageUrl(name) };
    const typed = readCommentInput(request, name);
    const text = await wiki.hooks.chain("editcontent", { request, name, content: typed.text });
    const input = { ...typed, text };
    if (button !== "Post comment") return showCommentForm(request, name, await buildCard(wiki, input));
    // The form `comment` has only the sections that other plugins add.
    const form = await request.form("comment", "").build();
    return (await wiki.hooks.first("formbuilder", { request, form })) ?? publishOrQueue(request, input);
  },
};
