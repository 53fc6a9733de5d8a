import { definePlugin, type Wiki } from "hookwiki";
import { installedPath, recordMentions } from "hookwiki/util";
import { filterReviewable, hasReviewedPages, maySee, needsReview } from "./access.ts";
import { listProposals, proposalPage, thankVisitor } from "./actions.ts";
import { PROPOSAL_ROUTES } from "./api.ts";
import { recoverApproval } from "./decide.ts";
import { addToEditor, offerSuggestion, openOwnText } from "./editor.ts";
import { storeProposal } from "./propose.ts";
import { REVIEW_PAGES, REVIEWERS, SUGGEST_EDITS } from "./settings.ts";
import { ProposalStore } from "./store.ts";

/** When this process started. An approval that began later is still running, and needs no recovery. */
const STARTED = Date.now();

/** Runs at the start, and again after each change of the setup, because `banned_users` may have new entries. */
async function tidyUp(wiki: Wiki): Promise<void> {
  const store = new ProposalStore(wiki);
  store.removeExpired();
  for (const proposal of store.listByState("approving")) {
    if (proposal.updated < STARTED) await recoverApproval(wiki, proposal);
  }
  for (const proposal of [...store.listByState("open"), ...store.listByState("returned")]) {
    if (wiki.isBanned(proposal.actor)) store.move(proposal, "rejected");
  }
}

export const proposals = definePlugin({
  id: "proposals",
  description: "Changes that wait for a reviewer before they are published, and private drafts.",
  enabled: "recommended",
  settings: [REVIEW_PAGES, REVIEWERS, SUGGEST_EDITS],
  underlays: [installedPath("underlay", "review")],
  actions: { proposals: listProposals, proposal: proposalPage, proposed: thankVisitor },
  api: PROPOSAL_ROUTES,
  hooks: {
    scan({ page, content }) {
      if (hasReviewedPages(page.site)) recordMentions(page, content);
    },
    start: ({ wiki }) => tidyUp(wiki),
    needsreview: needsReview,
    propose: storeProposal,
    opendraft: ({ request, name }) => openOwnText(request, name),
    formbuilder_setup: addToEditor,
    sessioncgi: ({ request }) => offerSuggestion(request),
    async fetchproposal({ wiki, actor, id }) {
      const store = new ProposalStore(wiki);
      const proposal = Number.isSafeInteger(id) ? store.get(id) : undefined;
      if (!proposal || !(await maySee(wiki, actor, proposal))) return undefined;
      const edits = store.readEdits(id);
      const { author, message, time } = proposal;
      return edits.length > 0 ? { base: edits.at(-1)?.base, edits, author, message, time } : undefined;
    },
    async menu({ request: { wiki, site, actor } }) {
      const store = new ProposalStore(wiki);
      const own = store.listBy(actor.user);
      const waiting = await filterReviewable(wiki, actor, store.listByState("open"));
      if (own.length + waiting.length === 0 && !hasReviewedPages(site)) return undefined;
      const count = waiting.length + own.filter(({ unread, state }) => unread || state === "returned").length;
      return [
        { menu: "account", label: site.t("Proposals"), url: wiki.actionUrl({ do: "proposals" }), count },
      ];
    },
  },
});
