import { definePlugin } from "hookwiki";
import { isOpenToVisitors } from "./anonok.ts";

export const signinedit = definePlugin({
  id: "signinedit",
  description: "Only people who are signed in may change the wiki.",
  enabled: "default",
  hooks: {
    canedit: {
      // Runs last, so that another plugin can allow a visitor's edit first.
      order: "last",
      run: (call) => (call.actor.user === undefined && !isOpenToVisitors(call) ? "signin" : undefined),
    },
  },
});
