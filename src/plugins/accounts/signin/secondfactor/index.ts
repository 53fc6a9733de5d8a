import { definePlugin, html } from "hookwiki";
import { challenge, startChallenge } from "./challenge.ts";
import { describeFactors, manage } from "./manage.ts";
import { REQUIRED_OF_ADMINS, requireFactorOfAdmin } from "./required.ts";
import { hasSecondFactor } from "./store.ts";

export const secondfactor = definePlugin({
  id: "secondfactor",
  description: "Lets an account add an authenticator app or passkeys, which signing in then asks for.",
  enabled: "default",
  settings: [REQUIRED_OF_ADMINS],
  actions: { secondfactor: challenge, secondfactors: manage },
  hooks: {
    checksignin: ({ request, account }) =>
      hasSecondFactor(request.wiki, account.name) ? startChallenge(request, account) : undefined,
    sessioncgi: { order: "first", run: requireFactorOfAdmin },
    formbuilder_setup({ form, request }) {
      const { wiki, site, account } = request;
      if (form.name !== "prefs" || !account) return;
      const url = wiki.actionUrl({ do: "secondfactors" });
      form.sections.push({
        id: "secondfactor",
        title: site.t("Second factor"),
        content: describeFactors(request, account),
        fields: [],
        buttons: [],
        footer: html`<a class="button" href="${url}">${site.t("Manage second factors")}</a>`,
      });
    },
  },
});
