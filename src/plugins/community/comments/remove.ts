import { type Action, message, type Variables, type ViewReply, type WebRequest, WikiError } from "hookwiki";
import { readSkipCount } from "hookwiki/util";
import { buildListVariables, buildPublishedCard, CARDS_PER_PAGE } from "./card.ts";
import { COMMENT_FORMAT, listComments } from "./comment.ts";

async function showComments(request: WebRequest): Promise<ViewReply> {
  const { site, fields } = request;
  const page = site.file(fields.get("page") ?? "")?.name;
  const names = page ? listComments(site, page).reverse() : site.select("comment(*)", { sort: "age" });
  const skip = readSkipCount(request);
  const cards: Variables[] = [];
  for (const name of names.slice(skip, skip + CARDS_PER_PAGE))
    cards.push(await buildPublishedCard(request, name));
  return {
    title: page ? site.t("Comments on {title}", { title: site.title(page) }) : site.t("Published comments"),
    about: page,
    view: "comment-removal",
    variables: { page, ...buildListVariables(request, cards, names.length, page && { page }) },
  };
}

/** `do=removecomment`: lists the comments on `page`, or on every page, and removes those that are ticked. */
export const removeComments: Action = {
  access: "admin",
  adminTab: { label: message("Published comments"), position: 40 },
  get: showComments,
  async post(request) {
    const { wiki, site, fields, actor } = request;
    const ticked = [...fields].flatMap(
      ([field, name]) => (field.startsWith("comment.") && site.file(name)) || [],
    );
    const paths = new Set(ticked.filter(({ format }) => format === COMMENT_FORMAT).map(({ path }) => path));
    if (paths.size === 0) throw new WikiError("Tick the comments to remove.");
    await wiki.save({
      actor,
      base: undefined,
      message: paths.size === 1 ? "Removed a comment" : `Removed ${paths.size} comments`,
      edits: [...paths].map((path) => ({ kind: "remove", path })),
    });
    const notice = site.tn("{count} comment was removed.", "{count} comments were removed.", paths.size);
    return { ...(await showComments(request)), notice };
  },
};
