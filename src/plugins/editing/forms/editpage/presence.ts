// Tells a writer who else has the page open, and who has saved it since the form was opened.

import type { Action, WebRequest, Wiki } from "hookwiki";
import { foldName, getOrCreate, hashSecret } from "hookwiki/util";
import { LRUCache } from "lru-cache";
import { readBaseRevision } from "./draft.ts";
import { type EditTarget, readTarget } from "./target.ts";

/** The editor reports every 20 seconds, but a browser may slow a background tab's timers to once a minute. */
const PRESENT_MS = 90_000;
const MAX_PAGES = 1000;
const MAX_WRITERS_PER_PAGE = 20;

/** Maps an account or a visitor's session to its last report. */
type Writers = Map<string, { readonly user: string | undefined; readonly time: number }>;

const openPages = new WeakMap<Wiki, LRUCache<string, Writers>>();

const getOpenPages = (wiki: Wiki) =>
  getOrCreate(openPages, wiki, () => new LRUCache<string, Writers>({ max: MAX_PAGES }));

const identifyWriter = ({ actor, sid }: WebRequest): string =>
  actor.user === undefined ? `session ${hashSecret(sid)}` : `user ${actor.user}`;

function recordPresence(request: WebRequest, { name }: EditTarget): void {
  const { wiki, actor, fields } = request;
  const pages = getOpenPages(wiki);
  const writers: Writers = pages.get(foldName(name)) ?? new Map();
  const writer = identifyWriter(request);
  writers.delete(writer);
  // Nobody is told that a private draft exists.
  if (fields.has("leave") || actor.proposal?.isDraft) return;
  writers.set(writer, { user: actor.user, time: Date.now() });
  const [oldest] = writers.keys();
  if (oldest !== undefined && writers.size > MAX_WRITERS_PER_PAGE) writers.delete(oldest);
  pages.set(foldName(name), writers);
}

/** Returns a sentence about who else has the page open, or undefined. Only signed-in users see the names. */
export function describeOtherWriters(request: WebRequest, { name }: EditTarget): string | undefined {
  const { wiki, site, account } = request;
  const self = identifyWriter(request);
  const others = [...(getOpenPages(wiki).get(foldName(name)) ?? [])].filter(
    ([writer, { time }]) => writer !== self && Date.now() - time < PRESENT_MS,
  );
  if (others.length === 0) return undefined;
  const names = others.flatMap(([, { user }]) => (account && user ? user : []));
  return names.length > 0
    ? site.t("Also editing this page: {names}.", { names: names.join(", ") })
    : site.t("Someone else is editing this page too.");
}

async function describeNewerSave(
  request: WebRequest,
  { name, path }: EditTarget,
): Promise<string | undefined> {
  const { wiki, site } = request;
  const [base, current] = [readBaseRevision(request), wiki.revision];
  if (!base || !current || base === current || !site.file(name)) return undefined;
  const [before, after] = await Promise.all([base, current].map((one) => wiki.history.fileAt(one, path)));
  if (before?.id === after?.id) return undefined;
  const editor = site.editor(name);
  return editor
    ? site.t("{name} has saved this page since you began. Saving will combine your changes with theirs.", {
        name: editor,
      })
    : site.t("Someone has saved this page since you began. Saving will combine your changes with theirs.");
}

/** With `do=presence` the editor reports that it is open, or with `leave` that it closed. Replies `{"notice": "…"}`. */
export const presence: Action = {
  access: "reader",
  async post(request) {
    const target = readTarget(request);
    await request.wiki.checkEdit(request.actor, target.path);
    recordPresence(request, target);
    const sentences = [describeOtherWriters(request, target), await describeNewerSave(request, target)];
    return { json: { notice: sentences.filter(Boolean).join(" ") } };
  },
};
