import { CORE, defineFact, definePlugin, type Html, html, type Page, type PageName } from "hookwiki";
import { isDiscussion } from "hookwiki/util";

/** The po plugin gives each translation this fact. */
const MASTER = defineFact<PageName>("po.master");

function renderDiscussionLink(page: Page, subject: PageName): Html | undefined {
  const { site } = page;
  const subpage = site.setting(CORE.discussionpage);
  const label = subpage === CORE.discussionpage.default ? site.t("Discussion") : subpage;
  const existing = site.file(`${subject}/${subpage}`);
  if (existing) return html`<a href="${page.url(existing.name)}">${label}</a>`;
  if (!site.isEnabled("editpage")) return undefined;
  const url = site.actionUrl({ do: "create", from: subject, page: `${subject}/${subpage.toLowerCase()}` });
  return url === undefined
    ? undefined
    : html`<a class="createlink" rel="nofollow" href="${url}">${label}</a>`;
}

export const discussion = definePlugin({
  id: "discussion",
  description: "Links each page to a subpage for discussing it, unless the setting `discussion` is off.",
  enabled: "always",
  hooks: {
    pagetemplate({ page, subject, view, variables }) {
      const { site } = page;
      if (view !== "page" || variables.dynamic) return;
      if (!site.setting(CORE.discussion) || isDiscussion(site, subject)) return;
      const master = site.isEnabled("po") ? site.fact(subject, MASTER) : undefined;
      variables.discussionlink = renderDiscussionLink(page, master ?? subject);
      if (variables.discussionlink) variables.have_actions = true;
    },
  },
});
