import { type Actor, defineFact, type Wiki, type WikiFile } from "../plugin/index.ts";
import { createWebAuthor } from "./authors.ts";

/** The comments plugin sets this fact. */
const COMMENTER = defineFact<{ commentuser?: string }>("comments.commenter");

/**
 * Returns whether the actor's account posted the comment through this server. The name in the file is not enough:
 * the comment may come from another wiki, or from a removed account that had the same name.
 */
export async function isCommentAuthor(wiki: Wiki, { user }: Actor, file: WikiFile): Promise<boolean> {
  const account = user === undefined ? undefined : wiki.accounts.get(user);
  if (!account || wiki.site.fact(file.name, COMMENTER)?.commentuser !== account.name) return false;
  const first = (await wiki.history.fileLog(file.path)).at(-1)?.commit;
  const record = first && wiki.commits.get(first.revision);
  // An approved comment's record names the moderator, so the commit's author is checked instead. The server set it.
  const isByAccount = first?.author.email === createWebAuthor(account.name).email;
  return isByAccount && record?.via === "web" && record.time >= account.created;
}
