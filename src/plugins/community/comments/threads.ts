import { defineFact, type PageName, type Site } from "hookwiki";
import { getParentFolder } from "hookwiki/util";

/** Deeper replies are listed at this depth, so that they stay wide enough to read on a phone. */
const MAX_DEPTH = 3;

/** The last part of the name of the comment that this one answers. Renaming the page does not change that part. */
export const REPLY_TO = defineFact<string>("comments.reply-to");

export interface Thread {
  readonly comment: PageName;
  readonly replies: Thread[];
}

/** Returns the comment that this one answers, unless it was removed. */
export function findAnsweredComment(site: Site, comment: PageName): PageName | undefined {
  const replyTo = site.fact(comment, REPLY_TO);
  return replyTo === undefined ? undefined : site.file(`${getParentFolder(comment)}/${replyTo}`)?.name;
}

/** Nests a page's comments, which come oldest first. A reply to a later or a missing comment starts a thread. */
export function buildThreads(site: Site, comments: readonly PageName[]): Thread[] {
  const top = { list: [] as Thread[], depth: 0 };
  const placesForReplies = new Map<PageName | undefined, typeof top>();
  for (const comment of comments) {
    const place = placesForReplies.get(findAnsweredComment(site, comment)) ?? top;
    const replies: Thread[] = [];
    place.list.push({ comment, replies });
    placesForReplies.set(
      comment,
      place.depth < MAX_DEPTH ? { list: replies, depth: place.depth + 1 } : place,
    );
  }
  return top.list;
}
