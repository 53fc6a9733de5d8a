import { type Revision, type Wiki, WikiError } from "hookwiki";
import { createWikiQueue, findRenamedPages, getOrCreate, pause } from "hookwiki/util";
import { listChanges, type WikiChange } from "./changes.ts";
import { sendDueEmails } from "./email.ts";
import { Notifications, type PageEvent } from "./notifications.ts";
import { type Subscription, Subscriptions } from "./subscriptions.ts";
import { listNamedPages, matchesWatches, renameWatches } from "./watches.ts";

const DIGEST_CHECK_MS = 10 * 60 * 1000;

/** Tasks run one at a time, because each reads what is stored, waits for git, and then writes. */
const enqueue = createWikiQueue();
const digestTimers = new WeakMap<Wiki, NodeJS.Timeout>();

function listWatchedChanges(
  wiki: Wiki,
  changes: readonly WikiChange[],
  { account, pagespec }: Subscription,
): WikiChange[] {
  try {
    return changes.filter(({ name }) => name && matchesWatches(wiki.site, pagespec, name));
  } catch (error) {
    // A PageSpec can become invalid when a plugin is turned off. Other subscribers must still be told.
    if (!(error instanceof WikiError)) throw error;
    wiki.log.warn("notifyemail.skipped", { user: account, error: error.message });
    return [];
  }
}

/** Returns what to tell each account. */
async function assignEvents(wiki: Wiki, changes: readonly WikiChange[], watching: readonly Subscription[]) {
  const events = new Map<string, PageEvent[]>();
  const assign = (account: string, { event, authors }: WikiChange, kind = event.kind): void => {
    if (!authors.includes(account)) getOrCreate(events, account, () => []).push({ ...event, kind });
  };
  for (const change of changes) {
    for (const [account, kind] of change.addressees) assign(account, change, kind);
  }
  for (const subscription of watching) {
    for (const change of listWatchedChanges(wiki, changes, subscription)) {
      if (!change.addressees.has(subscription.account)) assign(subscription.account, change);
    }
    await pause();
  }
  return events;
}

/** Makes watches follow the renames between two revisions, and stores notifications of the changes. */
async function recordChanges(wiki: Wiki, from: Revision, to: Revision): Promise<void> {
  const [subscriptions, notifications] = [new Subscriptions(wiki), new Notifications(wiki)];
  const stored = subscriptions.listWatching();
  const names = [...stored.flatMap(({ pagespec }) => listNamedPages(pagespec)), ...notifications.listPages()];
  const renamed = await findRenamedPages(wiki, from, names);
  const followRenames = (old: Subscription): Subscription => ({
    ...old,
    pagespec: renameWatches(old.pagespec, renamed),
  });
  const mayConcernAnyone = stored.length > 0 || wiki.site.isEnabled("comments");
  const changes = mayConcernAnyone ? await listChanges(wiki, from, to) : [];
  const events = await assignEvents(wiki, changes, stored.map(followRenames));
  subscriptions.announce(to, () => {
    // Read the subscriptions again, because someone may have unsubscribed in the meantime.
    for (const old of renamed.size > 0 ? subscriptions.listWatching() : [])
      subscriptions.save(followRenames(old));
    notifications.renamePages(renamed);
    for (const [account, list] of events) {
      if (!wiki.accounts.get(account)) continue;
      // Store the subscription, which may be new for a mentioned account: the unsubscribe link needs its token.
      subscriptions.save(subscriptions.get(account));
      notifications.add(account, list, wiki.mail !== undefined);
    }
  });
}

/** Handles all changes since the last call, including those made while the server was down, and sends due emails. */
export function updateNotifications(wiki: Wiki): Promise<void> {
  return enqueue(wiki, async () => {
    const subscriptions = new Subscriptions(wiki);
    const [{ announced }, { revision }] = [subscriptions, wiki];
    if (revision && !announced) subscriptions.announce(revision, () => undefined);
    else if (revision && announced && revision !== announced) await recordChanges(wiki, announced, revision);
    await sendDueEmails(wiki);
  });
}

export function startNotifying(wiki: Wiki): void {
  const update = () =>
    updateNotifications(wiki).catch((error) => wiki.log.error("notifyemail.failed", error));
  digestTimers.set(wiki, setInterval(update, DIGEST_CHECK_MS).unref());
  void update();
}

/** Waits for the work that is under way. */
export function stopNotifying(wiki: Wiki): Promise<void> {
  clearInterval(digestTimers.get(wiki));
  return enqueue(wiki, async () => undefined);
}
