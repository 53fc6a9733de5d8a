import { CORE, type Hooks, type Wiki } from "hookwiki";
import { isAuthor, mayReview } from "./access.ts";
import { buildUrl, describeFiles, describeNote, getAuthorName } from "./describe.ts";
import { type Note, type Proposal, ProposalStore } from "./store.ts";

interface News {
  readonly headline: string;
  readonly text: string;
  /** The account that caused the event, and so gets no email. */
  readonly user: string | null | undefined;
}

/** Emails the author, and each reviewer that `isConcerned` accepts. The proposed text is never in the email. */
async function sendEmails(
  wiki: Wiki,
  proposal: Proposal,
  news: News,
  isConcerned: (name: string) => boolean,
): Promise<void> {
  const { site, mail } = wiki;
  if (!mail) return;
  const subject = `[${site.setting(CORE.wikiname)}] ${describeFiles(site, proposal)}: ${news.headline}`;
  const text = `${[news.headline, news.text, wiki.absoluteUrl(buildUrl(wiki, proposal.id))].filter(Boolean).join("\n\n")}\n`;
  for (const { name, email, isAdmin } of wiki.accounts.list()) {
    if (!email || name === news.user) continue;
    const actor = { user: name, isAdmin, ip: undefined, via: "web" } as const;
    if (isAuthor(actor, proposal) || (isConcerned(name) && (await mayReview(wiki, actor, proposal))))
      mail.send({ to: email, account: name, subject, text });
  }
}

type EventKind = Parameters<Hooks["proposalchanged"]>[0]["kind"];

function toEventKind(kind: Note["kind"]): EventKind {
  if (kind === "comment") return "commented";
  return kind === "conflict" ? "returned" : kind;
}

async function tellPlugins(
  wiki: Wiki,
  { id, state, paths }: Proposal,
  kind: EventKind,
  user: string | undefined,
): Promise<void> {
  if (state === "draft") return;
  await wiki.hooks
    .all("proposalchanged", { wiki, kind, id, url: buildUrl(wiki, id), user, paths })
    .catch((error) => wiki.log.error("plugin.failed", error));
}

/** Tells the reviewers that a proposal has been sent to them. */
export async function announceProposal(wiki: Wiki, proposal: Proposal): Promise<void> {
  const { site } = wiki;
  const { id, actor, message } = proposal;
  wiki.log.info("proposal.opened", { id, user: actor.user, via: actor.via });
  await tellPlugins(wiki, proposal, "opened", actor.user);
  const headline = site.t("{name} proposed a change", { name: getAuthorName(site, proposal) });
  await sendEmails(wiki, proposal, { headline, text: message, user: actor.user }, () => true);
}

/** Adds a note to the thread, and tells the author and the reviewers who have written there. */
export async function recordNote(wiki: Wiki, proposal: Proposal, note: Omit<Note, "time">): Promise<void> {
  const store = new ProposalStore(wiki);
  const { id } = proposal;
  store.addNote(id, { ...note, time: Date.now() });
  if (note.user !== proposal.actor.user) store.setUnread(id, true);
  wiki.log.info(`proposal.${note.kind}`, { id, user: note.user });
  await tellPlugins(wiki, proposal, toEventKind(note.kind), note.user ?? undefined);
  const writers = new Set(store.listNotes(id).map(({ user }) => user));
  await sendEmails(wiki, proposal, { ...note, headline: describeNote(wiki.site, note) }, (name) =>
    writers.has(name),
  );
}
