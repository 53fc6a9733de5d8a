import {
  type Account,
  type FormField,
  formAction,
  type Html,
  html,
  type Reply,
  type Site,
  type ViewReply,
  type WebRequest,
  WikiError,
} from "hookwiki";
import { listAdminTabs } from "hookwiki/util";

// The fields and actions that the forms for accounts share.

export function buildNameField(site: Site, value?: string): FormField {
  return { name: "name", label: site.t("Name"), value, required: true, autocomplete: "username" };
}

/** Returns the field in which a new account's name is chosen. */
export function buildNewNameField(site: Site, value?: string): FormField {
  const hint = site.t("One word, with no spaces. It is used to sign in, and readers see it.");
  return { ...buildNameField(site, value), hint };
}

export function readName({ fields }: WebRequest): string {
  return fields.get("name")?.trim() ?? "";
}

export function buildEmailField(site: Site): FormField {
  return { name: "email", type: "email", label: site.t("Email address") };
}

export function buildPasswordField(
  name: string,
  label: string,
  autocomplete = "current-password",
): FormField {
  return { name, type: "password", label, required: true, autocomplete };
}

export function buildNewPasswordField(site: Site, name: string, label: string): FormField {
  return { ...buildPasswordField(name, label, "new-password"), hint: site.t("At least 8 characters.") };
}

export function buildNewPasswordFields(site: Site): FormField[] {
  return [
    buildNewPasswordField(site, "new_password", site.t("New password")),
    buildPasswordField("confirm_password", site.t("New password, once more"), "new-password"),
  ];
}

export function readNewPassword({ fields }: WebRequest): string {
  const password = fields.get("new_password") ?? "";
  if (password !== fields.get("confirm_password")) throw new WikiError("The two passwords differ.");
  return password;
}

/** Returns the account if the field has its password. A wrong one counts towards the rate limits. */
export function checkPassword(
  { wiki, fields, ip }: WebRequest,
  name: string,
  field: string,
): Promise<Account | undefined> {
  return wiki.attemptSignIn({ name, ip }, () => wiki.accounts.withPassword(name, fields.get(field) ?? ""));
}

/** Returns a function like `formAction`, whose actions pass each form that they show through `adapt`. */
function adaptFormAction(adapt: (reply: ViewReply, request: WebRequest) => ViewReply): typeof formAction {
  return (access, start) => {
    const { get, post } = formAction(access, start);
    const finish = (request: WebRequest, reply: Reply) => ("view" in reply ? adapt(reply, request) : reply);
    return {
      access,
      get: async (request) => finish(request, await get(request)),
      post: async (request) => finish(request, await post(request)),
    };
  };
}

/** Like `formAction`, and also loads the script for passkey buttons. */
export const passkeyFormAction = adaptFormAction((reply) => ({ ...reply, scripts: ["passkey"] }));

/** Like `formAction`, and also shows the administration tabs, with “Accounts” selected. */
export const adminFormAction = adaptFormAction((reply, request) => {
  const tabs = listAdminTabs(request).map((tab) => ({ ...tab, current: tab.action === "userlist" }));
  return { ...reply, view: "admin-form", variables: { ...reply.variables, tabs } };
});

/** Returns a notice with a secret link for the administrator to copy. */
export function renderSecretLink(text: string, url: string): Html {
  return html`${text} <code class="secretlink">${url}</code>`;
}
