import {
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
import { issueTicketLink, readTicketOwner } from "../tickets.ts";
import { buildNameField, buildNewPasswordFields, readName, readNewPassword } from "./fields.ts";

const TICKET = { purpose: "passwordauth.reset", action: "reset", minutes: 60 };
const REQUESTS_BY_ADDRESS = { id: "reset.address", max: 10, minutes: 60 };
const REQUESTS_BY_NAME = { id: "reset.name", max: 3, minutes: 60 };

/** Returns a link for an administrator to hand out. It lasts a day, because it travels more slowly than mail. */
export function issueResetLink(wiki: Wiki, name: string): string {
  return issueTicketLink(wiki, { ...TICKET, minutes: 24 * 60 }, name);
}

/** The answer is the same whether or not there is such an account. */
function sendLink(request: WebRequest, mail: Mail): string {
  const { wiki, site } = request;
  const typed = readName(request);
  wiki.throttle(REQUESTS_BY_ADDRESS, request.ip);
  wiki.throttle(REQUESTS_BY_NAME, foldName(typed.normalize("NFKC")));
  const account = wiki.accounts.get(typed);
  // An account from an external provider gets no password, which would still work after the provider closes the
  // account.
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

/** A ticket stays good while the password is being hashed, so two requests at once could both use it. */
const enqueue = createWikiQueue();

async function choosePassword(request: WebRequest, ticket: string): Promise<Reply> {
  const { accounts } = request.wiki;
  const name = readTicketOwner(request.wiki, TICKET, ticket);
  // This voids the ticket too, but only once the password has proved good enough.
  await accounts.setPassword(name, readNewPassword(request));
  const account = accounts.get(name);
  return account ? request.signIn(account) : { redirect: request.wiki.pageUrl() };
}

function buildNewPasswordSection(request: WebRequest, ticket: string): FormSection {
  const { site } = request;
  return {
    id: "reset",
    content: site.t("Choose a new password for {name}.", {
      name: readTicketOwner(request.wiki, TICKET, ticket),
    }),
    fields: [{ name: "ticket", type: "hidden", value: ticket }, ...buildNewPasswordFields(site)],
    buttons: [
      {
        value: "Set Password",
        label: site.t("Set the password"),
        press: (sent) => enqueue(sent.wiki, () => choosePassword(sent, ticket)),
      },
    ],
  };
}

export const reset = formAction("anyone", (request) => {
  const { mail } = request.wiki;
  const ticket = request.fields.get("ticket");
  const form = request.form("reset", request.site.t("Reset your password"));
  if (ticket !== undefined) form.sections.push(buildNewPasswordSection(request, ticket));
  else if (mail) form.sections.push(buildRequestSection(request, mail));
  else throw new WikiError("This wiki sends no mail. Ask its operator for a new password.", {}, "missing");
  return form;
});
