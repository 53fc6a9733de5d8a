// Puts events into the webhooks' queues.
import { type DeliveryQueue, defineSchema, type Revision, type Wiki } from "hookwiki";
import { getErrorMessage } from "hookwiki/util";
import {
  describeCommits,
  describeProposal,
  type PageFilter,
  type ProposalCall,
  type WikiEvent,
} from "./events.ts";
import type { Payload } from "./send.ts";
import { listWebhooks, type Webhook } from "./settings.ts";
import { formatForSlack } from "./slack.ts";

/** Limits a queue, so that a receiver that is down cannot fill the disk. */
const MAX_QUEUED = 10_000;

/** Stores the last revision that was queued for each webhook, so that a restart misses no commit. */
const SCHEMA = defineSchema({
  id: "webhooks",
  kind: "durable",
  migrations: ["CREATE TABLE webhooks_progress (webhook TEXT PRIMARY KEY, revision TEXT);"],
});

export const getQueue = (wiki: Wiki, id: string): DeliveryQueue => wiki.deliveryQueue(`webhooks.${id}`);

/** A new webhook starts at the current revision. The queue of a webhook that was removed from the setup is cleared. */
export function registerWebhooks(wiki: Wiki, webhooks: readonly Webhook[]): void {
  const database = wiki.database(SCHEMA);
  for (const { webhook } of database.all<{ webhook: string }>("SELECT webhook FROM webhooks_progress")) {
    if (webhooks.some(({ id }) => id === webhook)) continue;
    getQueue(wiki, webhook).clear();
    database.run("DELETE FROM webhooks_progress WHERE webhook = ?", webhook);
  }
  for (const { id } of webhooks)
    database.run("INSERT OR IGNORE INTO webhooks_progress VALUES (?, ?)", id, wiki.revision ?? null);
}

function enqueue(wiki: Wiki, { id, number, topics, format }: Webhook, events: readonly WikiEvent[]): void {
  const queue = getQueue(wiki, id);
  const wanted = events.filter(({ type }) => topics.some((topic) => type.startsWith(`${topic}.`)));
  const room = Math.max(0, MAX_QUEUED - queue.length);
  for (const event of wanted.slice(0, room)) {
    const body = JSON.stringify(format === "slack" ? formatForSlack(wiki.site, event) : event);
    queue.add(JSON.stringify({ type: event.type, body } satisfies Payload));
  }
  if (wanted.length > room) wiki.log.warn("webhook.full", { webhook: number, dropped: wanted.length - room });
}

/** An error, such as an unknown function in `pages`, skips only the webhook that caused it. */
async function forEachWebhook(
  wiki: Wiki,
  announce: (webhook: Webhook, isWanted: PageFilter) => void | Promise<void>,
): Promise<void> {
  for (const webhook of listWebhooks(wiki.settings)) {
    const { number, pages } = webhook;
    try {
      await announce(webhook, (page) => pages === undefined || wiki.site.matches(pages, page));
    } catch (error) {
      wiki.log.warn("webhook.skipped", { webhook: number, error: getErrorMessage(error) });
    }
  }
}

/** Queues the events for all commits that have been published since the last call. */
export function announceCommits(wiki: Wiki): Promise<void> {
  return forEachWebhook(wiki, async (webhook, isWanted) => {
    const database = wiki.database(SCHEMA);
    const sql = "SELECT revision FROM webhooks_progress WHERE webhook = ?";
    const progress = database.get<{ revision: Revision | null }>(sql, webhook.id);
    const { revision } = wiki;
    if (!progress || !revision || revision === progress.revision) return;
    const events = await describeCommits(wiki, [progress.revision ?? undefined, revision], isWanted);
    database.transaction(() => {
      enqueue(wiki, webhook, events);
      database.run("UPDATE webhooks_progress SET revision = ? WHERE webhook = ?", revision, webhook.id);
    });
  });
}

export function announceProposal(call: ProposalCall): Promise<void> {
  const { wiki } = call;
  return forEachWebhook(wiki, (webhook, isWanted) =>
    enqueue(wiki, webhook, describeProposal(call, isWanted)),
  );
}
