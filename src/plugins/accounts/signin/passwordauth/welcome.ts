import type { Action } from "hookwiki";
import { FRONT_PAGE } from "hookwiki/util";

/** `do=welcome`: what to do next, for the first administrator. */
export const welcome: Action = {
  access: "admin",
  get({ wiki, site }) {
    const steps = [
      {
        plugin: "websetup",
        label: site.t("Name your wiki"),
        text: site.t("Give it a name, a logo and a colour, and choose who may read and edit."),
        url: wiki.actionUrl({ do: "setup" }),
      },
      {
        plugin: "editpage",
        label: site.t("Write the front page"),
        text: site.t("Say what the wiki is for. To start another page, link to it."),
        url: wiki.actionUrl({ do: "edit", page: FRONT_PAGE }),
      },
      {
        plugin: "invitations",
        label: site.t("Invite someone"),
        text: site.t("You get a link to pass on, with which one person can join."),
        url: wiki.actionUrl({ do: "invite" }),
      },
    ];
    return {
      title: site.t("Your wiki is ready"),
      view: "welcome",
      variables: { steps: steps.filter(({ plugin }) => site.isEnabled(plugin)), fronturl: wiki.pageUrl() },
    };
  },
};
