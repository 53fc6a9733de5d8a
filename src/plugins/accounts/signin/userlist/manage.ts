import {
  type Account,
  type FormButton,
  type FormSection,
  type Html,
  type Reply,
  type WebRequest,
  WikiError,
} from "hookwiki";
import { emailIdentity, toPrintable } from "hookwiki/util";
import { buildConfirmation, requireConfirmation, setAdministrator } from "../administrators.ts";
import { saveDisplayName } from "../displaynames.ts";
import { adminFormAction, buildEmailField, buildNewNameField, readName, renderSecretLink } from "../forms.ts";
import { issueResetLink } from "../passwordauth/reset.ts";
import { hasSecondFactor, openFactors } from "../secondfactor/store.ts";

type Outcome = Reply | string | Html;

export function requireAccount(request: WebRequest): Account {
  const name = request.required("user");
  const account = request.wiki.accounts.get(name);
  if (!account) throw new WikiError("There is no account “{name}”.", { name: toPrintable(name) }, "missing");
  return account;
}

function showResetLink({ wiki, site, actor }: WebRequest, name: string): Html {
  const text = site.t("With this link, {name} can choose a password within a day. It is shown only now:", {
    name,
  });
  return renderSecretLink(text, issueResetLink(wiki, name, actor.user ?? ""));
}

/** Something that an administrator does to an account. */
interface Act extends Omit<FormButton, "press"> {
  /** The event to log. */
  readonly event: string;
  readonly title: string;
  readonly description: string;
  /** Unless this is true, the administrator must confirm who they are. */
  readonly skipsConfirmation?: boolean;
  run(): Outcome | Promise<Outcome>;
}

function listActs(request: WebRequest, { name, isAdmin }: Account): Act[] {
  const { wiki, site, actor } = request;
  // An administrator who removed their own access can no longer open this form, and goes to the front page.
  const finish = (notice: string): Outcome => (actor.user === name ? { redirect: wiki.pageUrl() } : notice);
  const reset: Act = {
    title: site.t("Forgotten password"),
    value: "Reset Link",
    label: site.t("Create a reset link"),
    description: site.t("A link with which the person chooses a new password."),
    event: "account.reset_link",
    run: () => showResetLink(request, name),
  };
  const clearFactors: Act = {
    title: site.t("Second factor"),
    value: "Clear Second Factor",
    label: site.t("Remove the second factor"),
    description: site.t(
      "For someone who has lost their second factor. It also ends their sign-ins and tokens.",
    ),
    event: "account.second_factor_cleared",
    run() {
      openFactors(wiki, name).clear();
      wiki.accounts.revokeAccess(name);
      return site.t("{name} can now sign in without a second factor.", { name });
    },
  };
  return [
    ...(site.isEnabled("passwordauth") ? [reset] : []),
    // Not offered for the administrator's own account, because the password alone would then remove the factor.
    ...(actor.user !== name && hasSecondFactor(wiki, name) ? [clearFactors] : []),
    {
      title: site.t("Rights"),
      value: isAdmin ? "Unmake Administrator" : "Make Administrator",
      label: isAdmin ? site.t("Make an ordinary account") : site.t("Make an administrator"),
      description: site.t("An administrator can change every page, setting and account."),
      event: isAdmin ? "account.admin_revoked" : "account.admin_granted",
      async run() {
        await setAdministrator(wiki, name, !isAdmin);
        return finish(
          isAdmin
            ? site.t("{name} is no longer an administrator.", { name })
            : site.t("{name} is now an administrator.", { name }),
        );
      },
    },
    {
      title: site.t("Sign-ins and tokens"),
      value: "End Sessions",
      label: site.t("End sign-ins and tokens"),
      description: site.t("Signs the account out everywhere, and revokes its tokens and reset links."),
      event: "account.access_revoked",
      skipsConfirmation: true,
      run() {
        wiki.accounts.revokeAccess(name);
        return finish(site.t("{name} is signed out everywhere, and has no tokens.", { name }));
      },
    },
    {
      title: site.t("Removal"),
      value: "Remove Account",
      label: site.t("Remove the account"),
      description: site.t("Removing the account cannot be undone. Its changes stay in the wiki."),
      event: "account.removed",
      async run() {
        // Otherwise a later account with this name would inherit the administrator rights and the display name.
        await setAdministrator(wiki, name, false);
        await saveDisplayName(wiki, actor, name, "");
        wiki.accounts.remove(name);
        return { redirect: actor.user === name ? wiki.pageUrl() : wiki.actionUrl({ do: "userlist" }) };
      },
    },
  ];
}

function buildActSection(request: WebRequest, { name }: Account, act: Act): FormSection {
  const by = request.actor.user;
  async function press(): Promise<Outcome> {
    if (!act.skipsConfirmation) await requireConfirmation(request);
    const outcome = await act.run();
    request.wiki.log.info(act.event, { name, by });
    return outcome;
  }
  return {
    id: act.event.replace(".", "-"),
    title: act.title,
    content: act.description,
    ...(act.skipsConfirmation ? { fields: [] } : buildConfirmation(request)),
    buttons: [{ value: act.value, label: act.label, press }],
  };
}

/** `do=account&user=`: what an administrator can do to one account. */
export const manageAccount = adminFormAction("admin", (request) => {
  const account = requireAccount(request);
  const form = request.form("account", request.site.t("The account {name}", { name: account.name }));
  form.hidden.set("user", account.name);
  form.sections.push(...listActs(request, account).map((act) => buildActSection(request, account, act)));
  return form;
});

async function pressAdd(request: WebRequest): Promise<Outcome> {
  const { wiki, site, fields, actor } = request;
  // Confirmation is needed because `adminuser` or a lock may list the name, which gives the new account rights.
  await requireConfirmation(request);
  const email = fields.get("email")?.trim() || undefined;
  const account = { name: readName(request), email, identity: email ? emailIdentity(email) : undefined };
  const { name } = await wiki.accounts.create({ ...account, isSelfRegistered: false });
  wiki.log.info("account.added", { name, by: actor.user });
  return site.isEnabled("passwordauth")
    ? showResetLink(request, name)
    : site.t("The account {name} is added.", { name });
}

/** `do=addaccount`: adds an account whose name the administrator chooses. */
export const addAccount = adminFormAction("admin", (request) => {
  const { site } = request;
  const { fields, footer } = buildConfirmation(request);
  const form = request.form("addaccount", site.t("Add an account"));
  form.sections.push({
    id: "addaccount",
    fields: [
      { ...buildNewNameField(site), autocomplete: "off" },
      { ...buildEmailField(site), hint: site.t("Optional."), autocomplete: "off" },
      ...fields,
    ],
    buttons: [{ value: "Add Account", label: site.t("Create the account"), press: pressAdd }],
    footer,
  });
  return form;
});
