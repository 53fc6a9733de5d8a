import {
  type Account,
  CORE,
  definePlugin,
  type FormSection,
  formAction,
  type Mail,
  type Reply,
  type WebRequest,
  type Wiki,
  WikiError,
} from "hookwiki";
import { emailIdentity } from "hookwiki/util";
import { getRegistrationMode, REGISTRATIONS } from "./accounts.ts";
import { buildEmailField } from "./forms.ts";
import { findInvitation, registerInvited } from "./invitations/accept.ts";
import { createExpiredLinkError, issueTicketLink, redeemTicket, requireEmailAddress } from "./tickets.ts";

const TICKET = { purpose: "emailauth", action: "emailauth", minutes: 30 };
const REQUESTS_BY_IP = { id: "emailauth.address", max: 10, minutes: 60 };
const REQUESTS_BY_RECIPIENT = { id: "emailauth.recipient", max: 5, minutes: 60 };
/** The session's key for the email address that this session requested a link for. */
const ASKED_FOR = "emailauth.asked";
/** The session's key for an invitation's ticket, if the link was requested on the invitation's page. */
const INVITATION = "emailauth.invitation";

const mayRegister = (wiki: Wiki): boolean => getRegistrationMode(wiki.settings) === "open";

function logRefusal({ wiki, ip }: WebRequest, reason: string): void {
  wiki.log.warn("signin.failed", { method: "emailauth", ip, reason });
}

/** The answer is the same whether or not the address has an account. */
function sendLink(request: WebRequest, mail: Mail): string {
  const { wiki, site } = request;
  const typed = request.fields.get("email")?.trim() ?? "";
  requireEmailAddress(typed);
  const identity = emailIdentity(typed);
  const address = identity.subject;
  wiki.throttle(REQUESTS_BY_IP, request.ip);
  wiki.throttle(REQUESTS_BY_RECIPIENT, address);
  request.rememberReturn();
  request.session.set(ASKED_FOR, address);
  const account = wiki.accounts.withIdentity(identity);
  const invitation = request.fields.get("ticket") ?? "";
  const isInvited = findInvitation(wiki, invitation) !== undefined;
  request.session.set(INVITATION, isInvited ? invitation : undefined);
  if (account || isInvited || mayRegister(wiki)) {
    const values = { wiki: site.setting(CORE.wikiname), url: issueTicketLink(wiki, TICKET, address) };
    mail.send({
      to: address,
      account: account?.name,
      isConfirmation: true,
      subject: site.t("Sign in to {wiki}", values),
      text: site.t(
        "To sign in to {wiki}, open this link within half an hour:\n\n{url}\n\nIf you did not ask for it, you need do nothing.",
        values,
      ),
    });
  } else {
    logRefusal(request, "no account signs in with the address, and registration is not open");
  }
  return site.t("If that address may sign in, a link is on its way there.");
}

function buildSignInSection({ site }: WebRequest, mail: Mail): FormSection {
  return {
    id: "emailauth",
    title: site.t("With a link by email"),
    fields: [{ ...buildEmailField(site), required: true, autocomplete: "email" }],
    buttons: [
      { value: "Email Link", label: site.t("Send me a link"), press: (request) => sendLink(request, mail) },
    ],
  };
}

async function register(request: WebRequest, email: string): Promise<Account> {
  const { wiki, ip, session } = request;
  const account = { name: wiki.accounts.freeName(email), email, identity: emailIdentity(email) };
  const invitation = session.get(INVITATION);
  if (typeof invitation === "string") return registerInvited(wiki, invitation, account);
  if (!mayRegister(wiki)) {
    logRefusal(request, "registration is not open");
    throw new WikiError("This wiki takes no new accounts.", {}, "forbidden");
  }
  wiki.throttle(REGISTRATIONS, ip);
  return wiki.accounts.create({ ...account, isSelfRegistered: true });
}

async function useLink(request: WebRequest): Promise<Reply> {
  const { accounts } = request.wiki;
  const address = redeemTicket(request.wiki, TICKET, request.required("ticket"));
  return request.signIn(accounts.withIdentity(emailIdentity(address)) ?? (await register(request, address)));
}

const confirmation = formAction("anyone", (request) => {
  const { wiki, site } = request;
  const ticket = request.fields.get("ticket") ?? "";
  const address = wiki.tickets.peek(TICKET.purpose, ticket);
  if (address === undefined) {
    logRefusal(request, "the link has expired, or has been used");
    throw createExpiredLinkError();
  }
  const form = request.form("emailauth", site.t("Sign in"));
  form.hidden.set("ticket", ticket);
  form.sections.push({
    id: "emailauth",
    content: site.t("You are about to sign in as {address}.", { address }),
    fields: [],
    buttons: [{ value: "Login", label: site.t("Sign in"), press: useLink }],
  });
  return form;
});

export const emailauth = definePlugin({
  id: "emailauth",
  description: "Signing in with a link that is sent by email, if mail is set up.",
  enabled: "default",
  actions: {
    emailauth: {
      ...confirmation,
      // Only the browser that requested the link signs in at once. Another may be a mail scanner, and must confirm.
      get(request) {
        const address = request.wiki.tickets.peek(TICKET.purpose, request.fields.get("ticket") ?? "");
        const isAsker = address !== undefined && request.session.get(ASKED_FOR) === address;
        return isAsker ? useLink(request) : confirmation.get(request);
      },
    },
  },
  hooks: {
    formbuilder_setup({ form, request }) {
      const { mail } = request.wiki;
      if (form.name === "signin" && mail) form.sections.push(buildSignInSection(request, mail));
    },
  },
});
