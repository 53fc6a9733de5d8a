// Links that work once, as for signing in by mail or choosing a password.
import { type Wiki, WikiError } from "hookwiki";
import { isEmailAddress } from "hookwiki/util";

export interface TicketKind {
  /** A ticket is good only for the purpose that it was issued for. */
  readonly purpose: string;
  /** The action that its link leads to. */
  readonly action: string;
  /** More fields for its link. */
  readonly query?: Readonly<Record<string, string>>;
  readonly minutes: number;
}

export function requireEmailAddress(text: string): void {
  if (!isEmailAddress(text)) throw new WikiError("That is not an email address.");
}

/** Issues a ticket, and returns the absolute URL that uses it. */
export function issueTicketLink(
  wiki: Wiki,
  { purpose, action, query, minutes }: TicketKind,
  owner: string,
): string {
  const ticket = wiki.tickets.issue(purpose, owner, minutes);
  return wiki.absoluteUrl(wiki.actionUrl({ do: action, ...query, ticket }));
}

/** Returns who the ticket was issued to. The ticket stays valid. */
export function readTicketOwner({ tickets }: Wiki, { purpose }: TicketKind, ticket: string): string {
  const owner = tickets.peek(purpose, ticket);
  if (owner === undefined) throw createExpiredLinkError();
  return owner;
}

/** Invalidates the ticket, and returns who it was issued to. */
export function redeemTicket({ tickets }: Wiki, { purpose }: TicketKind, ticket: string): string {
  const owner = tickets.redeem(purpose, ticket);
  if (owner === undefined) throw createExpiredLinkError();
  return owner;
}

export function createExpiredLinkError(): WikiError {
  return new WikiError("This link has expired, or has been used.", {}, "forbidden");
}
