// The email address on the preferences page. A typed address is pending until its confirmation link is used.
import {
  type Account,
  CORE,
  type FormSection,
  formAction,
  html,
  type Mail,
  type Reply,
  type WebRequest,
  type Wiki,
  WikiError,
} from "hookwiki";
import { emailIdentity } from "hookwiki/util";
import { buildEmailField } from "./forms.ts";
import { issueTicketLink, readTicketOwner, requireEmailAddress } from "./tickets.ts";

const TICKET = { purpose: "accounts.confirmemail", action: "confirmemail", minutes: 24 * 60 };
const REQUESTS_BY_IP = { id: "confirmemail.ip", max: 10, minutes: 60 };
const REQUESTS_BY_ACCOUNT = { id: "confirmemail.account", max: 5, minutes: 60 };
const REQUESTS_BY_RECIPIENT = { id: "confirmemail.recipient", max: 3, minutes: 60 };

function signsInOnlyByEmail({ accounts }: Wiki, { name, hasPassword }: Account): boolean {
  const isByEmail = accounts
    .identities(name)
    .map(({ issuer, subject }) => issuer === emailIdentity(subject).issuer);
  return !hasPassword && isByEmail.length > 0 && isByEmail.every(Boolean);
}

function requestConfirmation(
  { wiki, site, ip }: WebRequest,
  mail: Mail,
  name: string,
  address: string,
): void {
  wiki.throttle(REQUESTS_BY_IP, ip);
  wiki.throttle(REQUESTS_BY_ACCOUNT, name);
  wiki.throttle(REQUESTS_BY_RECIPIENT, emailIdentity(address).subject);
  // `setPendingEmail` invalidates earlier links, so a link confirms only the address that it was sent to.
  wiki.accounts.setPendingEmail(name, address);
  const values = { name, wiki: site.setting(CORE.wikiname), url: issueTicketLink(wiki, TICKET, name) };
  mail.send({
    to: address,
    account: name,
    isConfirmation: true,
    subject: site.t("Confirm your email address for {wiki}", values),
    text: site.t(
      "To use this address for the account {name} on {wiki}, open this link within a day:\n\n{url}\n\nIf you did not ask for it, you need do nothing.",
      values,
    ),
  });
}

function saveAddress(request: WebRequest, account: Account): string {
  const { wiki, site, fields } = request;
  const { accounts, mail } = wiki;
  const address = fields.get("email")?.trim() ?? "";
  if (address === "") {
    if (signsInOnlyByEmail(wiki, account)) {
      throw new WikiError("You sign in with your email address, so you can replace it but not remove it.");
    }
    accounts.setEmail(account.name, undefined);
    return site.t("Your account has no email address now.");
  }
  requireEmailAddress(address);
  const isTyped = (stored = "") => emailIdentity(stored).subject === emailIdentity(address).subject;
  if (isTyped(account.email) && !isTyped(account.pendingEmail)) {
    if (account.pendingEmail) accounts.setPendingEmail(account.name, undefined);
    return site.t("Your email address is saved.");
  }
  if (!mail) {
    accounts.setPendingEmail(account.name, address);
    return site.t("The address is saved, but it cannot be confirmed until this wiki sends mail.");
  }
  requestConfirmation(request, mail, account.name, address);
  return site.t("To confirm the address, open the link that is on its way to {address}.", { address });
}

function describePending({ site }: WebRequest, { email, pendingEmail }: Account): string | undefined {
  if (!pendingEmail) return undefined;
  const pending = site.t("{address} is not confirmed yet. Save it again to get a new link.", {
    address: pendingEmail,
  });
  return email ? `${pending} ${site.t("Until then, mail goes to {address}.", { address: email })}` : pending;
}

export function buildEmailSection(request: WebRequest, account: Account): FormSection {
  const { site, wiki } = request;
  return {
    id: "email",
    title: site.t("Email"),
    content: wiki.mail && describePending(request, account),
    fields: [
      {
        ...buildEmailField(site),
        hint: site.t("For mail from the wiki. Other readers never see it."),
        value: account.pendingEmail ?? account.email,
        autocomplete: "email",
      },
    ],
    buttons: [
      {
        value: "Save Preferences",
        label: site.t("Save the address"),
        press: (sent) => saveAddress(sent, account),
      },
    ],
  };
}

/** Returns the signed-in account and its pending address. Throws unless the request's ticket is for that account. */
function readTicket({ wiki, account, fields }: WebRequest): { account: Account; address: string } {
  const owner = wiki.accounts.get(readTicketOwner(wiki, TICKET, fields.get("ticket") ?? ""));
  if (!owner?.pendingEmail || owner.name !== account?.name) {
    throw new WikiError("This link is for another account. Sign in to that one first.", {}, "forbidden");
  }
  return { account: owner, address: owner.pendingEmail };
}

function confirmAddress(request: WebRequest): Reply {
  const { wiki, site } = request;
  const { account, address } = readTicket(request);
  const identity = emailIdentity(address);
  const owner = wiki.accounts.withIdentity(identity);
  if (owner && owner.name !== account.name && signsInOnlyByEmail(wiki, account)) {
    throw new WikiError("Another account signs in with that address.", {}, "conflict");
  }
  wiki.accounts.setEmail(account.name, address);
  // An external provider's account gets no email sign-in, which would work even after the provider closes it.
  if (account.hasPassword && !owner) wiki.accounts.addIdentity(account.name, identity);
  return {
    title: site.t("Confirm your email address"),
    notice: site.t("Your email address is confirmed."),
    content: html`<p><a href="${wiki.actionUrl({ do: "prefs" })}">${site.t("Your account")}</a></p>`,
  };
}

/** Needs a sign-in and a POST, so that neither a link scanner nor a stranger who got the link can confirm. */
export const confirmemail = formAction("account", (request) => {
  const { site } = request;
  const { address } = readTicket(request);
  const form = request.form("confirmemail", site.t("Confirm your email address"));
  form.hidden.set("ticket", request.required("ticket"));
  form.sections.push({
    id: "confirmemail",
    content: site.t("Use {address} as your account's email address?", { address }),
    fields: [],
    buttons: [{ value: "Confirm Email", label: site.t("Confirm the address"), press: confirmAddress }],
  });
  return form;
});
