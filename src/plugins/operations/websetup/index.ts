import { type Action, definePlugin, html, message, type ViewReply, type WebRequest } from "hookwiki";
import { createWikiQueue, listAdminTabs, reviewAccessRules, reviewAccountNames } from "hookwiki/util";
import { buildAdvancedVariables } from "./advanced.ts";
import { buildBasicsVariables, readBasicChanges } from "./basics.ts";
import { readSetupChanges } from "./changes.ts";
import { buildMailVariables, sendTestEmail } from "./mail.ts";
import { WEBSETUP } from "./offer.ts";

/** Saves run one at a time, because each reads the lists of plugins and then writes them. */
const enqueue = createWikiQueue();

async function showSetup(request: WebRequest): Promise<ViewReply> {
  const { wiki, site, sid } = request;
  const diagnostics = [...reviewAccessRules(site, wiki.setup.plugins), ...reviewAccountNames(wiki)];
  const warnings = new Set(diagnostics.map(({ text, values }) => site.t(text, values)));
  const upstream = await request.form("upstream", site.t("Upstream")).build();
  // With no upstream there is nothing to sync, and so no button.
  const hasUpstream = upstream.sections.some(({ buttons }) => buttons.length > 0);
  return {
    title: site.t("Setup"),
    view: "setup",
    variables: {
      tabs: listAdminTabs(request),
      sid,
      warnings: [...warnings].map((text) => ({ text })),
      ...buildBasicsVariables(request),
      ...buildMailVariables(request),
      ...buildAdvancedVariables(request),
      upstream: hasUpstream && html`${upstream.sections.map(({ content }) => content)}`,
    },
  };
}

/** Does what the pressed button asks for, and returns the notice to show. */
async function pressButton(request: WebRequest): Promise<string> {
  const { wiki, fields } = request;
  const button = fields.get("_submit");
  if (button === "Send Test Email") return sendTestEmail(request);
  return enqueue(wiki, async () => {
    if (button === "Reload Setup") {
      await wiki.setup.change({});
      return wiki.site.t("wiki.setup has been read again, and is in force.");
    }
    const changes = button === "Save Basics" ? await readBasicChanges(request) : readSetupChanges(request);
    if (Object.keys(changes).length === 0) return wiki.site.t("Nothing was changed.");
    await wiki.setup.change(changes);
    return wiki.site.t("The setup is saved and in force.");
  });
}

const setup: Action = {
  access: "admin",
  adminTab: { label: message("Setup"), position: 10 },
  uploads: true,
  get: showSetup,
  async post(request) {
    const notice = await pressButton(request);
    return { ...(await showSetup(request)), notice };
  },
};

export const websetup = definePlugin({
  id: "websetup",
  description: "Lets administrators change the safe settings in the browser.",
  enabled: "recommended",
  settings: Object.values(WEBSETUP),
  actions: { setup },
});
