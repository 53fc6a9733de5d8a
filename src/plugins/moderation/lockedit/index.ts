import { definePlugin, defineSetting } from "hookwiki";
import { findLock, hasLocks, recordMentions } from "hookwiki/util";

const LOCKED_PAGES = defineSetting("locked_pages", {
  type: "pagespec",
  default: "",
  description: "Pages that only administrators may change, along with their attachments.",
  example: "index or policy/* and !user(alice)",
  safe: true,
});

export const lockedit = definePlugin({
  id: "lockedit",
  description: "Locks pages against everyone but administrators.",
  enabled: "default",
  settings: [LOCKED_PAGES],
  hooks: {
    scan({ page, content }) {
      if (hasLocks(page.site)) recordMentions(page, content);
    },
    canedit(call) {
      const { site, actor } = call;
      // The proposals plugin lets only those who may edit the page approve a suggestion.
      const isSuggestion =
        actor.proposal && site.isEnabled("proposals") && site.publicSetting("suggest_edits");
      if (actor.isAdmin || isSuggestion || !hasLocks(site)) return undefined;
      const refusal = findLock(call, site.setting(LOCKED_PAGES));
      // A visitor may turn out to be someone whom the lock lets through.
      return refusal && actor.user === undefined ? "signin" : refusal;
    },
  },
});
