import { type Action, SignInNeeded, type Variables, type ViewReply, type WebRequest } from "hookwiki";
import { buildPager, readSkipCount } from "hookwiki/util";
import { describeEvent, describeSection } from "./describe.ts";
import { type Notification, Notifications } from "./notifications.ts";
import { updateNotifications } from "./notify.ts";
import { Subscriptions } from "./subscriptions.ts";
import { listWatches, type Watch } from "./watches.ts";

const ROWS_PER_PAGE = 30;

function buildNotificationRow({ wiki, site }: WebRequest, notification: Notification): Variables {
  const { headline, url, diffUrl } = describeEvent(wiki, notification);
  const { summary, time, isRead } = notification;
  return { headline, url, diffurl: diffUrl, summary, time: site.displayTime(time), is_unread: !isRead };
}

function buildWatchRow({ wiki, site }: WebRequest, watch: Watch): Variables {
  const name = site.file(watch.page)?.name;
  const page = name ?? watch.page;
  return {
    label: watch.subpages ? describeSection(site, page) : site.title(page),
    url: name && wiki.pageUrl(name),
    watchurl: wiki.actionUrl({ do: "watch", page }),
  };
}

async function showWatchlist(request: WebRequest): Promise<ViewReply> {
  const { wiki, site, account } = request;
  if (!account) throw new SignInNeeded();
  await updateNotifications(wiki);
  const all = new Notifications(wiki).list(account.name);
  const skip = readSkipCount(request);
  const { watches, hasOtherTerms } = listWatches(new Subscriptions(wiki).get(account.name).pagespec);
  return {
    title: site.t("Watched pages"),
    view: "watchlist",
    variables: {
      sid: request.sid,
      notifications: all.slice(skip, skip + ROWS_PER_PAGE).map((item) => buildNotificationRow(request, item)),
      last_unread: all.find(({ isRead }) => !isRead)?.id,
      watches: watches.map((watch) => buildWatchRow(request, watch)),
      has_other_terms: hasOtherTerms,
      settingsurl: `${wiki.actionUrl({ do: "prefs" })}#prefs-watch`,
      ...buildPager(request, { total: all.length, size: ROWS_PER_PAGE }),
    },
  };
}

/** `do=watchlist`: shows the account's notifications and watches. A POST marks those up to `last` as read. */
export const watchlist: Action = {
  access: "account",
  get: showWatchlist,
  post(request) {
    const { wiki, account } = request;
    if (!account) throw new SignInNeeded();
    new Notifications(wiki).markRead(account.name, Number(request.required("last")) || 0);
    return { redirect: wiki.actionUrl({ do: "watchlist" }) };
  },
};
