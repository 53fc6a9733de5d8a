import { definePlugin } from "hookwiki";
import { needsMoreThanPassword } from "../secondfactor/required.ts";
import { firstadmin } from "./first-admin.ts";
import { reset } from "./reset.ts";
import { buildChangeSection, buildSignInSection, listRegisterSections } from "./signin.ts";
import { welcome } from "./welcome.ts";

export const passwordauth = definePlugin({
  id: "passwordauth",
  description: "Signing in with a name and a password, registering, and changing or resetting a password.",
  enabled: "default",
  actions: { reset, firstadmin, welcome },
  hooks: {
    async basicauth({ wiki, name, password }) {
      // If a second factor is needed, a right password gets the same reply as a wrong one, so git cannot test guesses.
      const account = await wiki.accounts.withPassword(name, password);
      return account && !needsMoreThanPassword(wiki, account) ? account : undefined;
    },
    formbuilder_setup({ form, request }) {
      const { account } = request;
      if (form.name === "signin")
        form.sections.push(buildSignInSection(request), ...listRegisterSections(request));
      if (form.name === "prefs" && account?.hasPassword)
        form.sections.push(buildChangeSection(request, account));
    },
  },
});
