import { CORE, type FormSection, type Html, type WebRequest, type Wiki, WikiError } from "hookwiki";
import { buildConfirmation, requireConfirmation } from "../administrators.ts";
import { adminFormAction, buildEmailField, renderSecretLink } from "../forms.ts";
import { INVITATION_TABLES, type Invitation, Invitations, type NewInvitation, VALID_DAYS } from "./store.ts";

export interface SentInvitation {
  readonly url: string;
  readonly isMailed: boolean;
}

export const openInvitations = (wiki: Wiki): Invitations => new Invitations(wiki.database(INVITATION_TABLES));

/** Creates an invitation, and mails its link if it has an address and mail is set up. */
export function invitePerson(wiki: Wiki, invitation: NewInvitation): SentInvitation {
  const { site, mail } = wiki;
  const { email, isAdmin, inviter } = invitation;
  if (wiki.settings.get(CORE.primary) !== "")
    throw new WikiError("This wiki is a read-only mirror.", {}, "forbidden");
  const url = wiki.absoluteUrl(wiki.actionUrl(openInvitations(wiki).create(invitation)));
  wiki.log.info("invitation.created", { isAdmin, by: inviter });
  if (!email || !mail) return { url, isMailed: false };
  const values = { wiki: site.setting(CORE.wikiname), days: VALID_DAYS, url };
  mail.send({
    to: email,
    isConfirmation: true,
    subject: site.t("An invitation to {wiki}", values),
    text: site.t("You are invited to {wiki}. To join, open this link within {days} days:\n\n{url}", values),
  });
  return { url, isMailed: true };
}

async function pressInvite(request: WebRequest): Promise<Html> {
  const { wiki, site, fields, actor } = request;
  const isAdmin = fields.get("admin") === "1";
  if (isAdmin) await requireConfirmation(request);
  const email = fields.get("email")?.trim() || undefined;
  const { url, isMailed } = invitePerson(wiki, { email, isAdmin, inviter: actor.user });
  const text = isMailed
    ? site.t("This link is on its way by email:")
    : site.t("Send this link to the person. It is shown only now:");
  return renderSecretLink(text, url);
}

function buildInviteSection(request: WebRequest): FormSection {
  const { site, wiki } = request;
  const { fields, footer } = buildConfirmation(request);
  const hint = wiki.mail
    ? site.t("Optional. The link is mailed there.")
    : site.t("Optional. This wiki sends no mail.");
  return {
    id: "invite",
    content: site.t("An invitation is a link with which one person can join, within {days} days.", {
      days: VALID_DAYS,
    }),
    fields: [
      { ...buildEmailField(site), hint },
      { name: "admin", type: "checkbox", label: site.t("Make this person an administrator") },
      ...fields.map((field) => ({ ...field, hint: site.t("Needed only to invite an administrator.") })),
    ],
    buttons: [{ value: "Invite", label: site.t("Create the invitation"), press: pressInvite }],
    footer,
  };
}

function buildPendingSection(
  { site, wiki, actor }: WebRequest,
  invitation: Invitation,
  isFirst: boolean,
): FormSection {
  const { id, email, isAdmin, inviter, expires } = invitation;
  const details = [
    email ?? site.t("Invitation {id}", { id }),
    isAdmin && site.t("administrator"),
    inviter && site.t("invited by {name}", { name: inviter }),
    site.t("valid until {date}", { date: site.formatTime(expires, "%Y-%m-%d %H:%M") }),
  ];
  const press = (): string => {
    openInvitations(wiki).remove(id);
    wiki.log.info("invitation.revoked", { id, by: actor.user });
    return site.t("The invitation is revoked.");
  };
  return {
    id: `invitation${id}`,
    ...(isFirst && { title: site.t("Not used yet") }),
    content: details.filter(Boolean).join(" · "),
    fields: [],
    buttons: [{ value: `Revoke ${id}`, label: site.t("Revoke the invitation"), press }],
  };
}

/** `do=invite`: creates and revokes invitations. */
export const invite = adminFormAction("admin", (request) => {
  const form = request.form("invite", request.site.t("Invite someone"));
  const pending = openInvitations(request.wiki).list();
  form.sections.push(
    buildInviteSection(request),
    ...pending.map((one, index) => buildPendingSection(request, one, index === 0)),
  );
  return form;
});
