import { definePlugin } from "hookwiki";
import { publishScript } from "hookwiki/util";

export const localtime = definePlugin({
  id: "localtime",
  description: "Has the browser show times in the reader's time zone.",
  enabled: "recommended",
  hooks: {
    pagetemplate({ page, view }) {
      if (view === "page") page.addScript(publishScript(page, "localtime"));
    },
  },
});
