import { CORE, type Email, type Wiki } from "hookwiki";
import { getErrorMessage, getOrCreate } from "hookwiki/util";
import { readComment } from "./comments.ts";
import { describeEvent } from "./describe.ts";
import { Notifications, type PageEvent } from "./notifications.ts";
import { Subscriptions } from "./subscriptions.ts";
import { buildUnsubscribeHeaders } from "./unsubscribe.ts";

const MAX_LISTED = 50;
/** The diffs and comments in one email share this many characters equally. */
const MAX_TEXT_LENGTH = 50_000;
const DAY_MS = 24 * 60 * 60 * 1000;

type TextReader = (event: PageEvent) => Promise<string>;

/** Returns a page's diff, or a comment's text. */
async function readChangedText(wiki: Wiki, { page, comment, before, after }: PageEvent): Promise<string> {
  if (!after) return "";
  // Leave out the text of a comment that has been removed since, because it may have been spam.
  if (comment) return wiki.site.file(`${page}/${comment}`) ? (await readComment(wiki, after)).text : "";
  const diff = await wiki.history.diff({ before, after });
  if (diff.kind !== "text") return "";
  return diff.hunks
    .flatMap(({ oldStart, newStart, lines }) => [`@@ -${oldStart} +${newStart} @@`, ...lines])
    .join("\n");
}

/** Returns a reader that compares each change once, however many people watch it. */
function createTextReader(wiki: Wiki): TextReader {
  const texts = new Map<string, Promise<string>>();
  const read = (event: PageEvent): Promise<string> =>
    readChangedText(wiki, event).catch((error: unknown) => {
      // The file is gone if the history was rewritten. The email is still worth sending.
      wiki.log.warn("notifyemail.unreadable", { page: event.page, error: getErrorMessage(error) });
      return "";
    });
  return (event) => getOrCreate(texts, `${event.before?.id} ${event.after?.id}`, () => read(event));
}

async function writeBody(wiki: Wiki, events: readonly PageEvent[], readText: TextReader): Promise<string[]> {
  // Mail passes through other people's servers, so it leaves out a private wiki's text.
  const showsText = !wiki.settings.get(CORE.private);
  const listed = events.slice(0, MAX_LISTED);
  const limit = Math.floor(MAX_TEXT_LENGTH / listed.length);
  const parts: string[] = [];
  for (const event of listed) {
    const { headline, url, diffUrl } = describeEvent(wiki, event);
    const links = [url, diffUrl].flatMap((link) => (link ? wiki.absoluteUrl(link) : []));
    parts.push([headline, showsText && event.summary, ...links].filter(Boolean).join("\n"));
    const text = showsText ? (await readText(event)).trimEnd() : "";
    if (text) parts.push(text.length > limit ? `${text.slice(0, limit)}…` : text);
  }
  const unlisted = events.length - listed.length;
  if (unlisted > 0) parts.push(wiki.site.tn("and {count} more change", "and {count} more changes", unlisted));
  return parts;
}

async function writeEmail(
  wiki: Wiki,
  events: readonly PageEvent[],
  token: string,
  readText: TextReader,
): Promise<Omit<Email, "to">> {
  const { site, settings } = wiki;
  const unsubscribe = wiki.absoluteUrl(wiki.actionUrl({ do: "unsubscribe", token }));
  const footer = [
    "-- ",
    site.t("The pages that you watch: {url}", { url: wiki.absoluteUrl(wiki.actionUrl({ do: "watchlist" })) }),
    site.t("To stop these emails: {url}", { url: unsubscribe }),
  ];
  const only = events.length === 1 ? events[0] : undefined;
  const headline = only
    ? describeEvent(wiki, only).headline
    : site.tn("{count} change", "{count} changes", events.length);
  return {
    subject: `[${settings.get(CORE.wikiname)}] ${headline}`.replace(/[\s\p{Cc}]+/gu, " "),
    text: `${[...(await writeBody(wiki, events, readText)), footer.join("\n")].join("\n\n")}\n`,
    headers: buildUnsubscribeHeaders(unsubscribe),
  };
}

/** Queues one email for each account whose notifications are due. A digest is due a day after its first one. */
export async function sendDueEmails(wiki: Wiki): Promise<void> {
  const [subscriptions, notifications] = [new Subscriptions(wiki), new Notifications(wiki)];
  const readText = createTextReader(wiki);
  for (const { account, since } of notifications.listAwaitingEmail()) {
    const { delivery, token } = subscriptions.get(account);
    const to = wiki.accounts.get(account)?.email;
    if (!to || delivery === "never") notifications.markSent(account);
    else if (delivery === "immediate" || Date.now() - since >= DAY_MS) {
      const email = await writeEmail(wiki, notifications.listUnsent(account), token, readText);
      notifications.markSent(account, () => wiki.mail?.send({ ...email, to, account }));
    }
  }
}
