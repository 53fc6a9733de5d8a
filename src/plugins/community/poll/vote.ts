import {
  type Action,
  ConflictError,
  defineQuery,
  defineSchema,
  linkToName,
  type PageName,
  type WebRequest,
  WikiError,
} from "hookwiki";
import { createWikiQueue, decodeText, hashSecret, toPrintable } from "hookwiki/util";
import { type Choice, findPoll, type Poll, replaceChoices } from "./source.ts";

export const VOTE = "vote";
const MAX_ATTEMPTS = 3;
const MAX_CHOICE_LENGTH = 100;
/** A choice is wiki text and can be added to a locked page, so a voter's new choice may contain no markup. */
const MARKUP = /["[\]<>{}`\\\p{C}]|'''|:\/\//u;

const SCHEMA = defineSchema({
  id: "poll",
  kind: "durable",
  migrations: [
    `CREATE TABLE poll_votes (
      page TEXT NOT NULL,
      number INTEGER NOT NULL,
      voter TEXT NOT NULL,
      choice TEXT NOT NULL,
      PRIMARY KEY (page, number, voter)
    )`,
  ],
});

/** Votes run one at a time, because two votes that read the same count would be counted as one. */
const enqueue = createWikiQueue();

/** A visitor's id contains a colon, so it cannot equal an account's name. */
function identifyVoter(request: WebRequest): string {
  return request.account?.name ?? `visitor:${hashSecret(request.sid)}`;
}

function readChoice(request: WebRequest, { params, choices }: Poll): string {
  const typed = request.required("choice");
  const tidy = (text: string): string => text.replace(/\s+/g, " ").trim();
  const isTyped = ({ text }: Choice): boolean => tidy(text).toLowerCase() === tidy(typed).toLowerCase();
  const known = choices.find(({ text }) => text === typed) ?? choices.find(isTyped);
  if (known) return known.text;
  if (!params.flag("expandable")) {
    throw new WikiError("This poll has no choice “{choice}”.", { choice: toPrintable(typed) });
  }
  const added = tidy(typed);
  if (added === "" || added.length > MAX_CHOICE_LENGTH || MARKUP.test(added)) {
    throw new WikiError(
      "A new choice must be plain words of at most {limit} characters, with no quote marks, brackets or links.",
      { limit: MAX_CHOICE_LENGTH },
    );
  }
  return added;
}

/** Reads and checks everything that a vote depends on, from the newest revision. */
async function readBallot(request: WebRequest) {
  const { wiki, site } = request;
  const file = site.file(request.required("page"));
  const number = Number(request.required("num"));
  const missing = new WikiError("That page has no such poll in its own text.", {}, "missing");
  if (file?.kind !== "page") throw missing;
  const { base, content } = await wiki.history.prepEdit(file.path);
  const text = content ? decodeText(content).text : await site.text(file.name);
  const syntax = site.wikiTextOptions(file);
  const poll = findPoll(text, syntax, number);
  if (!poll) throw missing;
  if (!poll.params.flag("open", true)) throw new WikiError("This poll is closed.", {}, "forbidden");
  await wiki.checkEdit(request.actor, file.path, VOTE);

  const key = [file.name, number, identifyVoter(request)];
  const stored = wiki
    .database(SCHEMA)
    .get<{ choice: string }>("SELECT choice FROM poll_votes WHERE (page, number, voter) = (?, ?, ?)", ...key);
  // The stored vote is ignored if its choice has no votes, because the poll was then reset or rewritten.
  const earlier = poll.choices.find(({ text, votes }) => text === stored?.choice && votes > 0)?.text;
  return { file, number, base, text, syntax, poll, key, earlier, choice: readChoice(request, poll) };
}

type Ballot = Awaited<ReturnType<typeof readBallot>>;

function countVote({ poll: { choices }, choice, earlier }: Ballot): Choice[] {
  const all = choices.some(({ text }) => text === choice)
    ? choices
    : [...choices, { text: choice, votes: 0 }];
  const gains = all.findIndex(({ text }) => text === choice);
  const loses = all.findIndex(({ text }) => text === earlier);
  return all.map(({ text, votes }, at) => ({
    text,
    votes: votes + Number(at === gains) - Number(at === loses),
  }));
}

async function castVote(request: WebRequest, attemptsLeft: number): Promise<Ballot> {
  const { wiki, actor } = request;
  const ballot = await readBallot(request);
  const { file, base, text, syntax, poll, key, earlier, choice } = ballot;
  if (choice === earlier) return ballot;
  const content = replaceChoices(text, syntax, poll, countVote(ballot));
  try {
    const edits = [{ kind: "write", path: file.path, content } as const];
    await wiki.save({ actor, base, edits, intent: VOTE, message: `Voted for ${choice}` });
  } catch (error) {
    if (error instanceof ConflictError && attemptsLeft > 1) return castVote(request, attemptsLeft - 1);
    throw error;
  }
  wiki.database(SCHEMA).run("INSERT OR REPLACE INTO poll_votes VALUES (?, ?, ?, ?)", ...key, choice);
  return ballot;
}

/** The trail plugin answers this query. */
const TRAIL_PLACES = defineQuery<readonly { trail: PageName; next?: PageName }[]>("trail.places", () => []);

function chooseNextPage({ site }: WebRequest, { file: { name }, poll: { params } }: Ballot): PageName {
  const [link, trail] = ["postlink", "posttrail"].map((key) => {
    const target = params.get(key);
    return target ? site.resolve(name, linkToName(target)) : undefined;
  });
  if (link || !trail || !site.isEnabled("trail")) return link ?? name;
  return site.ask(TRAIL_PLACES, name).find((place) => place.trail === trail)?.next ?? name;
}

/** `do=poll&page=&num=&choice=` asks the voter to confirm, because a static page has no CSRF token. */
export const vote: Action = {
  access: "reader",
  async get(request) {
    const { wiki, site, sid } = request;
    const { file, number, choice, earlier } = await readBallot(request);
    return {
      title: site.t("Vote on {title}", { title: site.title(file.name) }),
      about: file.name,
      view: "confirm-vote",
      variables: { sid, page: file.name, pageurl: wiki.pageUrl(file.name), num: number, choice, earlier },
    };
  },
  async post(request) {
    const ballot = await enqueue(request.wiki, () => castVote(request, MAX_ATTEMPTS));
    return { redirect: request.wiki.pageUrl(chooseNextPage(request, ballot)) };
  },
};
