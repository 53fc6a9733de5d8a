import { type Account, definePlugin, type MenuEntry, type PageName, type WebRequest } from "hookwiki";
import { addSections, applyCheckbox } from "./forms.ts";
import { Notifications } from "./notifications.ts";
import { startNotifying, stopNotifying, updateNotifications } from "./notify.ts";
import { Subscriptions } from "./subscriptions.ts";
import { unsubscribe } from "./unsubscribe.ts";
import { watch } from "./watch.ts";
import { isWatched } from "./watches.ts";
import { watchlist } from "./watchlist.ts";

function buildWatchEntry({ wiki, site }: WebRequest, account: Account, page: PageName): MenuEntry {
  const isWatching = isWatched(site, new Subscriptions(wiki).get(account.name).pagespec, page);
  const label = isWatching ? site.t("Watching") : site.t("Watch");
  return { menu: "page", label, url: wiki.actionUrl({ do: "watch", page }) };
}

export const notifyemail = definePlugin({
  id: "notifyemail",
  description:
    "Lets people watch pages, and tells them of changes, replies and mentions, in the wiki and by email.",
  enabled: "recommended",
  actions: { watch, watchlist, unsubscribe },
  hooks: {
    start: ({ wiki }) => startNotifying(wiki),
    published: ({ wiki }) => updateNotifications(wiki),
    stop: ({ wiki }) => stopNotifying(wiki),
    menu({ request, account, name }) {
      const { wiki, site } = request;
      const count = new Notifications(wiki).countUnread(account.name);
      const url = wiki.actionUrl({ do: "watchlist" });
      const list: MenuEntry = { menu: "account", label: site.t("Watched pages"), url, count };
      return name ? [list, buildWatchEntry(request, account, name)] : [list];
    },
    formbuilder_setup: addSections,
    formbuilder: ({ request }) => applyCheckbox(request),
  },
});
