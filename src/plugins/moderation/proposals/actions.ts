import {
  type Action,
  type FileReply,
  html,
  outputPath,
  type Reply,
  type Site,
  sourcePath,
  type Variables,
  type WebRequest,
  WikiError,
} from "hookwiki";
import { baseName } from "hookwiki/util";
import { filterReviewable, getPageName, isAuthor, mayReview } from "./access.ts";
import {
  approve,
  comment,
  type Decision,
  discard,
  findConflict,
  leaveOut,
  reject,
  requestChanges,
  requireProposal,
  send,
  withdraw,
} from "./decide.ts";
import { buildUrl, describeFiles, describeNote, describeState, getAuthorName } from "./describe.ts";
import { buildFileVariables, getImageType } from "./files.ts";
import { isUnfinished, type Proposal, ProposalStore } from "./store.ts";

const STYLESHEET = outputPath("ikiwiki/review.css");
const LISTED_CLOSED = 50;

const findLastFile = (site: Site, { paths }: Proposal) =>
  paths.map((path) => site.classify(path)).findLast(Boolean);

function summarize({ wiki, site, actor }: WebRequest, proposal: Proposal): Variables {
  return {
    id: proposal.id,
    url: buildUrl(wiki, proposal.id),
    names: describeFiles(site, proposal),
    subject: proposal.message.split("\n", 1)[0],
    author: getAuthorName(site, proposal),
    date: site.displayTime(proposal.time),
    state: proposal.state,
    statelabel: describeState(site, proposal.state),
    is_unread: proposal.unread === 1 && isAuthor(actor, proposal),
  };
}

/** `do=proposals` */
export const listProposals: Action = {
  access: "account",
  async get(request) {
    const { wiki, site, actor } = request;
    const store = new ProposalStore(wiki);
    store.removeExpired();
    const own = store.listBy(actor.user);
    const others = await filterReviewable(wiki, actor, store.listAll());
    const closed = [...own, ...others]
      .filter((proposal) => !isUnfinished(proposal))
      .sort((a, b) => b.updated - a.updated);
    const groups = [
      {
        heading: site.t("Waiting for your review"),
        proposals: others.filter(({ state }) => state === "open").reverse(),
      },
      { heading: site.t("Your proposals and drafts"), proposals: own.filter(isUnfinished) },
      {
        heading: site.t("Back with their authors"),
        proposals: others.filter(({ state }) => state === "returned"),
      },
      {
        heading: site.t("Recently closed"),
        proposals: closed.filter(({ unread }, index) => unread || index < LISTED_CLOSED),
      },
    ];
    return {
      title: site.t("Proposals"),
      view: "proposals",
      stylesheets: [STYLESHEET],
      variables: {
        groups: groups
          .filter(({ proposals }) => proposals.length > 0)
          .map(({ heading, proposals }) => ({
            heading,
            proposals: proposals.map((one) => summarize(request, one)),
          })),
      },
    };
  },
};

function sendFile(request: WebRequest, { id }: Proposal): FileReply {
  const path = request.required("file");
  const edit = new ProposalStore(request.wiki)
    .readEdits(id)
    .find((one) => one.kind === "write" && one.path === path);
  if (edit?.kind !== "write") throw new WikiError("There is no file “{path}”.", { path }, "missing");
  const type = getImageType(edit.path);
  return type
    ? { body: edit.content, type }
    : { body: edit.content, type: "application/octet-stream", filename: baseName(path) };
}

async function showProposal(request: WebRequest): Promise<Reply> {
  const { wiki, site, actor, fields } = request;
  const proposal = await requireProposal(wiki, actor, Number(request.required("id")));
  if (fields.has("file")) return sendFile(request, proposal);
  const { id, state, revision } = proposal;
  const store = new ProposalStore(wiki);
  // Read the edits and the version with no `await` between them, so that the form's version matches the edits shown.
  const edits = store.readEdits(id);
  const version = store.get(id)?.version;
  const isOwn = isAuthor(actor, proposal);
  if (isOwn && proposal.unread) store.setUnread(id, false);
  const file = findLastFile(site, proposal);
  const page = file && site.file(getPageName(site, file))?.name;
  const conflict = isUnfinished(proposal) ? await findConflict(wiki, proposal, edits) : undefined;
  const values = { names: describeFiles(site, proposal) };
  return {
    title: state === "draft" ? site.t("Draft: {names}", values) : site.t("Proposal: {names}", values),
    view: "proposal",
    stylesheets: [STYLESHEET],
    variables: {
      ...summarize(request, proposal),
      ...(await buildFileVariables(request, proposal, edits, isOwn && isUnfinished(proposal))),
      sid: request.sid,
      version,
      message: proposal.message,
      conflict: conflict && !request.failure && site.t(conflict.text, conflict.values),
      is_own: isOwn,
      is_suggestion: proposal.isSuggestion,
      may_review: isUnfinished(proposal) && (await mayReview(wiki, actor, proposal)),
      notes: store.listNotes(id).map((note) => ({
        headline: describeNote(site, note),
        date: site.displayTime(note.time),
        text: note.text,
      })),
      text: request.failure && fields.get("text"),
      listurl: wiki.actionUrl({ do: "proposals" }),
      pageurl: page && wiki.pageUrl(page),
      diffurl: revision && site.isEnabled("diff") ? wiki.actionUrl({ do: "diff", rev: revision }) : undefined,
      giturl:
        edits.length > 0 &&
        site.isEnabled("githttp") &&
        wiki.absoluteUrl(`${wiki.pageUrl()}wiki.git/proposals/${id}`),
    },
  };
}

const BUTTONS = new Map<string, (decision: Decision, request: WebRequest) => Promise<void>>([
  ["Approve", approve],
  ["Reject", reject],
  ["Request changes", requestChanges],
  ["Withdraw", withdraw],
  ["Comment", comment],
  ["Delete", discard],
  ["Publish", (decision) => send(decision, false)],
  ["Send for review", (decision) => send(decision, true)],
  ["Leave out", (decision, request) => leaveOut(decision, sourcePath(request.required("path")))],
]);

/** `do=proposal&id=N` */
export const proposalPage: Action = {
  access: "account",
  get: showProposal,
  async post(request) {
    const { wiki, site, actor, fields } = request;
    const proposal = await requireProposal(wiki, actor, Number(request.required("id")));
    const press = BUTTONS.get(fields.get("_submit") ?? "");
    if (!press) throw new WikiError("This form has no such button.");
    const [version, text] = [Number(request.required("version")), fields.get("text")?.trim() ?? ""];
    await press({ wiki, actor, proposal, version, text }, request);
    if (new ProposalStore(wiki).get(proposal.id)) return { redirect: buildUrl(wiki, proposal.id) };
    const file = fields.get("_submit") === "Publish" && findLastFile(site, proposal);
    return {
      redirect: file ? wiki.pageUrl(getPageName(wiki.site, file)) : wiki.actionUrl({ do: "proposals" }),
    };
  },
};

/** `do=proposed` thanks an anonymous author. The proposal is not shown, since the wiki cannot tell visitors apart. */
export const thankVisitor: Action = {
  access: "reader",
  get: ({ wiki, site }) => ({
    title: site.t("Thank you"),
    notice: site.t("Your change will be published once a reviewer approves it."),
    content: html`<p><a href="${wiki.pageUrl()}">${site.t("Go to the front page")}</a></p>`,
  }),
};
