import { definePlugin, defineSetting, message, pageName } from "hookwiki";
import { getParentFolder } from "hookwiki/util";

const MODERATE_PAGESPEC = defineSetting("moderate_pagespec", {
  type: "pagespec",
  default: "",
  description: "The pages and people whose comments wait for a moderator; all of them if this is empty.",
  example: "!user(*)",
  safe: true,
});

export const moderatedcomments = definePlugin({
  id: "moderatedcomments",
  description: "Holds new comments until an administrator approves them.",
  requires: ["comments"],
  settings: [MODERATE_PAGESPEC],
  hooks: {
    checkcontent: {
      // Runs last, so that the moderator sees another plugin's more specific reason if there is one.
      order: "last",
      run({ site, actor, file, attempt }) {
        if (!attempt.isComment || actor.isAdmin) return undefined;
        const moderated = site.setting(MODERATE_PAGESPEC);
        const needsApproval =
          moderated === "" || site.matches(moderated, pageName(getParentFolder(file.name)), { attempt });
        return needsApproval ? message("Comments here need approval.") : undefined;
      },
    },
  },
});
