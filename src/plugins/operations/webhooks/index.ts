import { definePlugin, message, type Site, type ViewReply, type WebRequest, WikiError } from "hookwiki";
import { FRONT_PAGE, getErrorMessage, listAdminTabs } from "hookwiki/util";
import { announceCommits, announceProposal, getQueue, registerWebhooks } from "./announce.ts";
import { listAttempts } from "./attempts.ts";
import { sendDelivery } from "./send.ts";
import { listWebhooks, WEBHOOKS } from "./settings.ts";

/** The setup checks only a PageSpec's syntax, and not that its functions exist. */
function findPageSpecError(site: Site, pagespec = "*"): string | undefined {
  try {
    site.matches(pagespec, FRONT_PAGE);
    return undefined;
  } catch (error) {
    return error instanceof WikiError ? site.t(error.text, error.values) : getErrorMessage(error);
  }
}

function showDeliveries(request: WebRequest): ViewReply {
  const { wiki, site } = request;
  const webhooks = listWebhooks(wiki.settings).map(({ id, number, topics, pages, format }) => ({
    number,
    events: topics.join(", "),
    pages,
    format,
    error: findPageSpecError(site, pages),
    waiting: getQueue(wiki, id).length,
    attempts: listAttempts(wiki, id).map((attempt) => ({
      ...attempt,
      time: site.displayTime(attempt.time, "%Y-%m-%d %H:%M:%S"),
    })),
  }));
  return {
    title: site.t("Webhooks"),
    view: "webhooks",
    variables: { tabs: listAdminTabs(request), webhooks },
  };
}

export const webhooks = definePlugin({
  id: "webhooks",
  description: "Tells other programs and chat rooms of changes, comments and proposals.",
  enabled: "default",
  settings: [WEBHOOKS],
  actions: {
    webhooks: {
      access: "admin",
      adminTab: { label: message("Webhooks"), position: 50 },
      get: showDeliveries,
    },
  },
  hooks: {
    start({ wiki }) {
      const all = listWebhooks(wiki.settings);
      registerWebhooks(wiki, all);
      for (const webhook of all)
        getQueue(wiki, webhook.id).start((delivery, signal) => sendDelivery(wiki, webhook, delivery, signal));
      return announceCommits(wiki);
    },
    published: ({ wiki }) => announceCommits(wiki),
    proposalchanged: announceProposal,
    async stop({ wiki }) {
      await Promise.all(listWebhooks(wiki.settings).map(({ id }) => getQueue(wiki, id).stop()));
    },
  },
});
