import { definePlugin } from "hookwiki";
import { getChange, listChanges } from "./changes.ts";
import { getAttachment, getPage, listPages } from "./pages.ts";
import { addTokenSections, openTokens } from "./preferences.ts";

/** This plugin has only the routes that read. A route that writes is in the plugin that has the matching form. */
export const api = definePlugin({
  id: "api",
  description: "Serves a JSON API below the endpoint, and lets an account make tokens for it.",
  enabled: "default",
  api: [listPages, getPage, getAttachment, listChanges, getChange],
  hooks: {
    bearerauth({ wiki, token: secret }) {
      const token = openTokens(wiki).use(secret);
      const account = token && wiki.accounts.get(token.account);
      return account && { account, scope: token.scope, label: token.label };
    },
    formbuilder_setup: addTokenSections,
  },
});
