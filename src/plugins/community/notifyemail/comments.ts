// Reads what notifications need from a comment's file.
import { defineFact, type FileVersion, type Wiki } from "hookwiki";
import { decodeText, foldName, parseWikiText, replaceOutsideCode } from "hookwiki/util";

/** The most mentions in one comment that cause a notification. */
const MAX_MENTIONS = 10;
/** An `@` after a letter or a slash is part of an address. */
const MENTION = /(?<![\p{L}\p{N}/@\\])@([\p{L}\p{N}_][-\p{L}\p{M}\p{N}_.]{0,100})/gu;
const QUOTED_LINE = /^ {0,3}>.*/gm;

/** The comments plugin sets this fact. */
export const COMMENTER = defineFact<{ commentauthor: string; commentuser?: string }>("comments.commenter");

export async function readComment(
  { history }: Wiki,
  version: FileVersion,
): Promise<{ text: string; replyTo: string | undefined }> {
  const [node] = parseWikiText(decodeText(await history.read(version)).text);
  const params = node?.type === "directive" ? node.params : undefined;
  return { text: (params?.get("content") ?? "").replaceAll('\\"', '"'), replyTo: params?.get("replyto") };
}

/** Returns the accounts that the text names as `@name`, outside code and quotations. */
export function listMentionedAccounts({ accounts }: Wiki, text: string): string[] {
  const names = new Set<string>();
  replaceOutsideCode(text.replace(QUOTED_LINE, ""), (prose) => {
    for (const [, name = ""] of prose.matchAll(MENTION)) names.add(foldName(name));
    return prose;
  });
  // Try the name without trailing punctuation too, as in `@ann.` or `_@ann_`.
  const findAccount = (name: string) => accounts.get(name) ?? accounts.get(name.replace(/[-_.]+$/, ""));
  return [...names].slice(0, MAX_MENTIONS).flatMap((name) => findAccount(name)?.name ?? []);
}
