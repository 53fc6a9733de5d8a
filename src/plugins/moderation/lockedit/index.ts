import { definePlugin, type Site } from "hookwiki";
import { findLockReason, PAGE_LOCKS, readPageLocks, recordMentions } from "hookwiki/util";
import { LOCKED_PAGES } from "./change.ts";
import { access } from "./form.ts";
import { followRenames } from "./renames.ts";

const hasLocks = (site: Site): boolean =>
  site.setting(LOCKED_PAGES).trim() !== "" || readPageLocks(site.setting(PAGE_LOCKS)).length > 0;

export const lockedit = definePlugin({
  id: "lockedit",
  description: "Locks pages against everyone but administrators.",
  enabled: "default",
  settings: [LOCKED_PAGES, PAGE_LOCKS],
  actions: { access },
  hooks: {
    start: followRenames,
    published: followRenames,
    menu({ request: { wiki, site }, account, name }) {
      if (!account.isAdmin || !name) return undefined;
      return [
        { menu: "page", label: site.t("Who may edit"), url: wiki.actionUrl({ do: "access", page: name }) },
      ];
    },
    scan({ page, content }) {
      if (hasLocks(page.site)) recordMentions(page, content);
    },
    canedit(call) {
      const { site, actor } = call;
      // A suggestion may touch a locked page, because only someone who may edit that page can approve it.
      const isSuggestion =
        actor.proposal && site.isEnabled("proposals") && site.publicSetting("suggest_edits");
      if (actor.isAdmin || isSuggestion || !hasLocks(site)) return undefined;
      const refusal = findLockReason(call);
      // Ask a visitor to sign in, because the lock may allow their account.
      return refusal && actor.user === undefined ? "signin" : refusal;
    },
  },
});
