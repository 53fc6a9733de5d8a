import {
  type Account,
  CORE,
  type FormSection,
  formAction,
  type Mail,
  type Reply,
  type WebRequest,
  type Wiki,
  WikiError,
} from "hookwiki";
import { createWikiQueue, foldName } from "hookwiki/util";
import { isRecentlySignedIn, renewSession } from "../administrators.ts";
import { buildNameField, buildNewPasswordFields, readName, readNewPassword } from "../forms.ts";
import { hasSecondFactor } from "../secondfactor/store.ts";
import { createExpiredLinkError, issueTicketLink, readTicketOwner, type TicketKind } from "../tickets.ts";

const TICKET = { purpose: "passwordauth.reset", action: "reset", minutes: 60 };
const REQUESTS_BY_IP = { id: "reset.address", max: 10, minutes: 60 };
const REQUESTS_BY_NAME = { id: "reset.name", max: 3, minutes: 60 };

/**
 * An administrator's link lasts a day, because the administrator has to pass it on. The ticket's purpose includes the
 * administrator's name, so that the field `by` in the link cannot be changed.
 */
function getAdminTicket(by: string): TicketKind {
  return { ...TICKET, purpose: `${TICKET.purpose}:${by}`, query: { by }, minutes: 24 * 60 };
}

/** Returns a reset link for the administrator `by` to pass on. It works only while `by` is an administrator. */
export function issueResetLink(wiki: Wiki, name: string, by: string): string {
  return issueTicketLink(wiki, getAdminTicket(by), name);
}

/** The answer is the same whether or not there is such an account. */
function sendLink(request: WebRequest, mail: Mail): string {
  const { wiki, site } = request;
  const typed = readName(request);
  wiki.throttle(REQUESTS_BY_IP, request.ip);
  wiki.throttle(REQUESTS_BY_NAME, foldName(typed.normalize("NFKC")));
  const account = wiki.accounts.get(typed);
  // An external provider's account gets no password, which would work even after the provider closes the account.
  if (account?.email && account.hasPassword) {
    const url = issueTicketLink(wiki, TICKET, account.name);
    const values = { name: account.name, wiki: site.setting(CORE.wikiname), url };
    mail.send({
      to: account.email,
      account: account.name,
      subject: site.t("A new password for {wiki}", values),
      text: site.t(
        "To choose a new password for {name} on {wiki}, open this link within an hour:\n\n{url}\n\nIf you did not ask for it, you need do nothing.",
        values,
      ),
    });
  }
  return site.t("If that account has an email address, a link is on its way there.");
}

function buildRequestSection({ site }: WebRequest, mail: Mail): FormSection {
  return {
    id: "reset",
    content: site.t("The wiki will mail you a link for choosing a new password."),
    fields: [buildNameField(site)],
    buttons: [
      {
        value: "Reset Password",
        label: site.t("Send the link"),
        press: (request) => sendLink(request, mail),
      },
    ],
  };
}

/** Resets run one at a time. Otherwise a second request could use a ticket while the password is being hashed. */
const enqueue = createWikiQueue();

/** Returns the account that the request's link is for. Throws if the link no longer works. */
function readLinkOwner({ wiki, fields }: WebRequest): Account {
  const by = fields.get("by");
  const name = readTicketOwner(wiki, by ? getAdminTicket(by) : TICKET, fields.get("ticket") ?? "");
  const account = wiki.accounts.get(name);
  if (!account || (by && !wiki.accounts.get(by)?.isAdmin)) throw createExpiredLinkError();
  return account;
}

async function choosePassword(request: WebRequest): Promise<Reply> {
  const account = readLinkOwner(request);
  // `setPassword` also invalidates the ticket, but only if it accepts the password.
  await request.wiki.accounts.setPassword(account.name, readNewPassword(request));
  if (request.account?.name !== account.name) return request.signIn(account);
  await renewSession(request, account);
  return { redirect: request.wiki.pageUrl() };
}

function buildNewPasswordSection({ site }: WebRequest, { name }: Account): FormSection {
  return {
    id: "reset",
    content: site.t("Choose a new password for {name}.", { name }),
    fields: buildNewPasswordFields(site),
    buttons: [
      {
        value: "Set Password",
        label: site.t("Set the password"),
        press: (sent) => enqueue(sent.wiki, () => choosePassword(sent)),
      },
    ],
  };
}

/** The section's button starts a sign-in, which asks for the second factor and then returns to `link`. */
function buildFactorSection(
  { site }: WebRequest,
  account: Account,
  link: Record<string, string>,
): FormSection {
  return {
    id: "factor",
    content: site.t("{name} has a second factor. Give it first, and then choose a new password.", {
      name: account.name,
    }),
    fields: Object.entries(link).map(([name, value]) => ({ name: `then.${name}`, type: "hidden", value })),
    buttons: [{ value: "Continue", label: site.t("Continue"), press: (sent) => sent.signIn(account) }],
  };
}

/** A new password ends the owner's sessions and tokens, so an account with a second factor needs more than the link. */
async function needsSecondFactor(request: WebRequest, { name }: Account): Promise<boolean> {
  if (!hasSecondFactor(request.wiki, name)) return false;
  return request.account?.name !== name || !(await isRecentlySignedIn(request));
}

export const reset = formAction("anyone", async (request) => {
  const { wiki, site, fields } = request;
  const form = request.form("reset", site.t("Reset your password"));
  const [ticket, by] = [fields.get("ticket"), fields.get("by")];
  if (ticket === undefined) {
    if (!wiki.mail)
      throw new WikiError("This wiki sends no mail. Ask an administrator for a reset link.", {}, "missing");
    form.sections.push(buildRequestSection(request, wiki.mail));
    return form;
  }
  const account = readLinkOwner(request);
  const link = { do: TICKET.action, ...(by && { by }), ticket };
  for (const [name, value] of Object.entries(link)) form.hidden.set(name, value);
  form.sections.push(
    (await needsSecondFactor(request, account))
      ? buildFactorSection(request, account, link)
      : buildNewPasswordSection(request, account),
  );
  return form;
});
