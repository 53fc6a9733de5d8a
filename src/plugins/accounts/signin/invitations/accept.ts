import {
  type Account,
  type Action,
  CORE,
  type Form,
  type FormSection,
  formAction,
  type NewAccount,
  type Reply,
  type WebRequest,
  type Wiki,
} from "hookwiki";
import { createWikiQueue, emailIdentity } from "hookwiki/util";
import { setAdministrator } from "../administrators.ts";
import { buildNewNameField, buildNewPasswordField, readName } from "../forms.ts";
import { createExpiredLinkError } from "../tickets.ts";
import { openInvitations } from "./invite.ts";
import type { Invitation } from "./store.ts";

/** Accepts one invitation at a time. Otherwise a second request could use it while a password is being hashed. */
const enqueue = createWikiQueue();

/** Returns the invitation if it can be used. It becomes invalid if its sender is no longer an administrator. */
export function findInvitation(wiki: Wiki, ticket: string): Invitation | undefined {
  const invitation = wiki.site.isEnabled("invitations") ? openInvitations(wiki).find(ticket) : undefined;
  return invitation?.inviter === undefined || wiki.accounts.get(invitation.inviter)?.isAdmin
    ? invitation
    : undefined;
}

/** Uses up the invitation for the account that `getAccount` returns. If that throws, the invitation stays valid. */
function acceptInvitation(
  wiki: Wiki,
  ticket: string,
  getAccount: (invitation: Invitation) => Account | Promise<Account>,
): Promise<Account> {
  return enqueue(wiki, async () => {
    const invitation = findInvitation(wiki, ticket);
    if (!invitation) throw createExpiredLinkError();
    const { id, isAdmin, inviter } = invitation;
    const account = await getAccount(invitation);
    openInvitations(wiki).remove(id);
    wiki.accounts.markInvited(account.name);
    if (isAdmin) await setAdministrator(wiki, account.name, true);
    wiki.log.info("invitation.accepted", { id, name: account.name, isAdmin, by: inviter });
    return account;
  });
}

/** Creates an account with an invitation. The person chose the name, so it counts as self-registered. */
export function registerInvited(
  wiki: Wiki,
  ticket: string,
  account: Omit<NewAccount, "isSelfRegistered">,
): Promise<Account> {
  return acceptInvitation(wiki, ticket, ({ email }) => {
    const identity = email ? emailIdentity(email) : undefined;
    const isUnused = identity && !wiki.accounts.withIdentity(identity);
    return wiki.accounts.create({ email, ...(isUnused && { identity }), ...account, isSelfRegistered: true });
  });
}

function buildRegisterSection(request: WebRequest, ticket: string): FormSection {
  const { wiki, site, fields } = request;
  async function press(): Promise<Reply> {
    const password = fields.get("password") ?? "";
    await request.signIn(await registerInvited(wiki, ticket, { name: readName(request), password }));
    return { redirect: wiki.pageUrl() };
  }
  return {
    id: "register",
    content: site.t("You are invited. Choose a name and a password."),
    fields: [buildNewNameField(site), buildNewPasswordField(site, "password", site.t("Password"))],
    buttons: [{ value: "Register", label: site.t("Register"), press }],
  };
}

function buildAcceptSection({ wiki, site }: WebRequest, ticket: string, account: Account): FormSection {
  async function press(): Promise<Reply> {
    await acceptInvitation(wiki, ticket, () => account);
    return { redirect: wiki.pageUrl() };
  }
  return {
    id: "accept",
    content: site.t("You are signed in as {name}.", { name: account.name }),
    fields: [],
    buttons: [{ value: "Accept", label: site.t("Accept the invitation"), press }],
  };
}

/** Returns the sign-in form's sections, except those that take a password. */
async function listOtherMethods(request: WebRequest): Promise<FormSection[]> {
  const { sections } = await request.form("signin", "").build();
  return sections.filter(({ fields }) => !fields.some(({ type }) => type === "password"));
}

async function buildForm(request: WebRequest): Promise<Form> {
  const { wiki, site, account } = request;
  const ticket = request.fields.get("ticket") ?? "";
  if (!findInvitation(wiki, ticket)) throw createExpiredLinkError();
  const form = request.form(
    "invitation",
    site.t("An invitation to {wiki}", { wiki: site.setting(CORE.wikiname) }),
  );
  // Someone who signs in another way returns here to accept.
  form.hidden.set("ticket", ticket).set("then.do", "invitation").set("then.ticket", ticket);
  if (account) form.sections.push(buildAcceptSection(request, ticket, account));
  else {
    if (site.isEnabled("passwordauth")) form.sections.push(buildRegisterSection(request, ticket));
    form.sections.push(...(await listOtherMethods(request)));
  }
  return form;
}

const form = formAction("anyone", buildForm);

/** `do=invitation&ticket=`: where an invitation's link leads. */
export const invitation: Action = {
  ...form,
  get(request) {
    const { wiki, account, fields } = request;
    const hasJoined = account?.isInvited && !findInvitation(wiki, fields.get("ticket") ?? "");
    return hasJoined ? { redirect: wiki.pageUrl() } : form.get(request);
  },
};
