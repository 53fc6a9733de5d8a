import { type ApiRequest, defineApiRoute } from "hookwiki";
import { decodeText, printDiff, schema } from "hookwiki/util";
import { maySee } from "./access.ts";
import { approve, comment, reject, requestChanges, requireProposal, withdraw } from "./decide.ts";
import { buildUrl } from "./describe.ts";
import { listChanges } from "./files.ts";
import { type Proposal, ProposalStore } from "./store.ts";

const { text, list, object, integer } = schema;
const STATES = ["open", "returned", "approving", "approved", "rejected", "withdrawn"];
const DECISIONS = { approve, reject, request_changes: requestChanges, withdraw, comment };
const PARAMS = object({ id: integer("The proposal's number.") });
const SUMMARY = {
  id: integer("Its number."),
  url: text("Its page."),
  state: schema.choice("`returned` means that it is back with its author.", STATES),
  version: integer("It counts the author's revisions."),
  "author?": text("The account that made it."),
  message: text("Its description."),
  time: text("When this version was made, in ISO 8601."),
  paths: list(text("A file that it changes.")),
  "revision?": text("The commit that published it."),
};

function summarize({ wiki }: ApiRequest, proposal: Proposal) {
  const { id, state, version, actor, message, paths, revision } = proposal;
  const [url, time] = [wiki.absoluteUrl(buildUrl(wiki, id)), new Date(proposal.time).toISOString()];
  return {
    id,
    url,
    state,
    version,
    author: actor.user,
    message,
    time,
    paths,
    revision: revision ?? undefined,
  };
}

const listRoute = defineApiRoute<{ state?: string }>({
  id: "listProposals",
  method: "GET",
  path: "api/proposals",
  access: "account",
  summary: "List your proposals and those that you may review, latest first",
  query: object({ "state?": schema.choice("Only those in this state.", STATES) }),
  replies: { 200: object({ proposals: list(object(SUMMARY)) }) },
  async handle(request, { state }) {
    const { wiki, actor } = request;
    const proposals = [];
    for (const proposal of new ProposalStore(wiki).listAll()) {
      if ((!state || proposal.state === state) && (await maySee(wiki, actor, proposal)))
        proposals.push(summarize(request, proposal));
    }
    return { json: { proposals } };
  },
});

const getRoute = defineApiRoute<{ id: number }>({
  id: "getProposal",
  method: "GET",
  path: "api/proposals/{id}",
  access: "account",
  summary: "Read a proposal, with its diff and its thread",
  params: PARAMS,
  replies: {
    200: object({
      ...SUMMARY,
      files: list(
        object({
          kind: text("`added`, `modified`, `removed` or `renamed`."),
          path: text("The file."),
          "name?": text("The name of the page or attachment."),
          "source?": text("A page's proposed text."),
          "base?": text(
            "The revision that the text is based on. Send it as If-Match when you revise the text.",
          ),
          "diff?": text("The hunks of a unified diff."),
        }),
      ),
      thread: list(
        object({
          kind: text("What happened, such as `comment`."),
          "user?": text("Who did it."),
          time: text("When, in ISO 8601."),
          text: text("What they wrote."),
        }),
      ),
    }),
  },
  async handle(request, { id }) {
    const { wiki, site, actor } = request;
    const store = new ProposalStore(wiki);
    const checked = await requireProposal(wiki, actor, id);
    // Read the proposal and its edits with no `await` between them, so that the version matches the edits.
    const [proposal = checked, edits] = [store.get(id), store.readEdits(id)];
    const files = [];
    for (const change of await listChanges(wiki, edits)) {
      const { kind, path, after } = change;
      const file = site.classify(path);
      const isPage = kind !== "renamed" && file?.kind === "page";
      const base = edits.findLast((edit) => edit.path === path)?.base;
      const source = after && isPage ? decodeText(await wiki.history.read(after)).text : undefined;
      files.push({ kind, path, name: file?.name, source, base, diff: await printDiff(request, change) });
    }
    const thread = store.listNotes(id).map(({ kind, user, time, text }) => ({
      kind,
      user: user ?? undefined,
      time: new Date(time).toISOString(),
      text,
    }));
    return { json: { ...summarize(request, proposal), files, thread } };
  },
});

const decideRoute = defineApiRoute<{
  id: number;
  action: keyof typeof DECISIONS;
  version: number;
  text?: string;
}>({
  id: "decideProposal",
  method: "POST",
  path: "api/proposals/{id}",
  summary: "Approve, reject, return, withdraw or comment on a proposal",
  params: PARAMS,
  body: object({
    action: schema.choice(
      "What to do. A `propose` token can only withdraw and comment.",
      Object.keys(DECISIONS),
    ),
    version: integer(
      "The version that you read. If the proposal has been revised since, nothing is decided.",
    ),
    "text?": text("A comment for the thread."),
  }),
  replies: { 200: object(SUMMARY) },
  async handle(request, { id, action, version, text = "" }) {
    const { wiki, actor } = request;
    const proposal = await requireProposal(wiki, actor, id);
    await DECISIONS[action]({ wiki, actor, proposal, version, text: text.trim() });
    return { json: summarize(request, new ProposalStore(wiki).get(id) ?? proposal) };
  },
});

export const PROPOSAL_ROUTES = [listRoute, getRoute, decideRoute];
