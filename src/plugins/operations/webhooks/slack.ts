import { CORE, type Json, nameToTitle, type Site } from "hookwiki";
import type { ProposalEvent, WikiEvent } from "./events.ts";

const LISTED_PAGES = 3;
const ZERO_WIDTH_SPACE = "\u200b";
/** Characters that can start a mention or a link in Slack and similar services. A zero-width space disables them. */
const ACTIVE_CHARACTER = /[@\]](?=\S)|[.:](?=[\p{L}/])/gu;

/** Slack reads `<…>` as a link or a mention, and decodes only these three entities. */
function escapeControls(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function toInertLine(text: string): string {
  return text
    .replace(/[\s\p{Cc}\p{Bidi_Control}]+/gu, " ")
    .replace(ACTIVE_CHARACTER, `$&${ZERO_WIDTH_SPACE}`);
}

function listPages(files: readonly { readonly page: string }[]): string {
  const names = [...new Set(files.map(({ page }) => nameToTitle(page)))];
  return names.slice(0, LISTED_PAGES).join(", ") + (names.length > LISTED_PAGES ? ", …" : "");
}

function summarizeProposal(site: Site, { type, data }: ProposalEvent): string {
  const values = { name: data.user ?? site.t("A visitor") };
  const headlines: Record<ProposalEvent["type"], string> = {
    "proposal.opened": site.t("{name} proposed a change", values),
    "proposal.commented": site.t("{name} commented on the proposal", values),
    "proposal.revised": site.t("{name} revised the proposal", values),
    "proposal.returned": site.t("{name} sent the proposal back to its author", values),
    "proposal.approved": site.t("{name} approved and published the proposal", values),
    "proposal.rejected": site.t("{name} rejected the proposal", values),
    "proposal.withdrawn": site.t("{name} withdrew the proposal", values),
  };
  return `${listPages(data.files)}: ${headlines[type]}`;
}

function summarize(site: Site, event: WikiEvent): string {
  switch (event.type) {
    case "change.published": {
      const { author, files, message } = event.data;
      const headline = site.t("{name} changed {pages}", { name: author, pages: listPages(files) });
      return message ? `${headline}: ${message.split("\n")[0]}` : headline;
    }
    case "change.rewritten":
      return site.t("The history was rewritten.");
    case "comment.published":
      return site.t("{name} commented on {title}", {
        name: event.data.author,
        title: listPages([event.data]),
      });
    default:
      return summarizeProposal(site, event);
  }
}

/** Returns the body for an incoming webhook of Slack. The only link in it is the wiki's own. */
export function formatForSlack(site: Site, event: WikiEvent): Json {
  const line = toInertLine(`[${site.setting(CORE.wikiname)}] ${summarize(site, event)}`);
  return { text: escapeControls(`${line} ${event.data.url}`), mrkdwn: false, unfurl_links: false };
}
