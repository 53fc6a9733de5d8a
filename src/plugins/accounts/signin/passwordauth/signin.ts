import {
  type Account,
  type FormField,
  type FormSection,
  html,
  type Reply,
  type WebRequest,
  WikiError,
} from "hookwiki";
import { isSameSecret } from "hookwiki/util";
import { ACCOUNT_CREATION_PASSWORD, getRegistrationMode, REGISTRATIONS } from "../accounts.ts";
import { renewSession } from "../administrators.ts";
import {
  buildNameField,
  buildNewNameField,
  buildNewPasswordField,
  buildNewPasswordFields,
  buildPasswordField,
  checkPassword,
  readName,
  readNewPassword,
} from "../forms.ts";

async function signIn(request: WebRequest): Promise<Reply> {
  const name = readName(request);
  const account = await checkPassword(request, name, "password");
  if (account) return request.signIn(account);
  // No account's name contains "@", so this message does not reveal whether an account exists.
  if (name.includes("@"))
    throw new WikiError("Sign in with your account's name, and not with an email address.", {}, "forbidden");
  throw new WikiError("The name or the password is wrong.", {}, "forbidden");
}

async function register(request: WebRequest): Promise<Reply> {
  const { wiki, fields } = request;
  wiki.throttle(REGISTRATIONS, request.ip);
  const expected = wiki.settings.get(ACCOUNT_CREATION_PASSWORD);
  if (expected !== "" && !isSameSecret(fields.get("account_creation_password") ?? "", expected)) {
    throw new WikiError("To register, you need this wiki's password for new accounts.", {}, "forbidden");
  }
  const password = fields.get("password") ?? "";
  return request.signIn(
    await wiki.accounts.create({ name: readName(request), password, isSelfRegistered: true }),
  );
}

export function buildSignInSection({ site, wiki }: WebRequest): FormSection {
  return {
    id: "password",
    fields: [buildNameField(site), buildPasswordField("password", site.t("Password"))],
    buttons: [{ value: "Login", label: site.t("Sign in"), press: signIn }],
    footer: wiki.mail
      ? html`<a href="${wiki.actionUrl({ do: "reset" })}">${site.t("Forgot your password?")}</a>`
      : site.t("Forgot your password? Ask an administrator for a reset link."),
  };
}

/** Returns the form for registering, unless registration is closed. */
export function listRegisterSections({ site, wiki }: WebRequest): FormSection[] {
  const registration = getRegistrationMode(wiki.settings);
  if (registration === "closed") return [];
  const fields: FormField[] = [
    { ...buildNewNameField(site), label: site.t("Choose a name") },
    buildNewPasswordField(site, "password", site.t("Choose a password")),
  ];
  if (registration === "password") {
    const field = buildPasswordField("account_creation_password", site.t("Password for new accounts"), "off");
    fields.push({ ...field, hint: site.t("Ask someone who runs this wiki.") });
  }
  const buttons = [{ value: "Register", label: site.t("Register"), press: register }];
  return [{ id: "register", title: site.t("New here?"), fields, buttons }];
}

async function changePassword(request: WebRequest, { name }: Account): Promise<string> {
  const { wiki, site } = request;
  const password = readNewPassword(request);
  const account = await checkPassword(request, name, "current_password");
  if (!account) throw new WikiError("The current password is wrong.", {}, "forbidden");
  await wiki.accounts.setPassword(name, password);
  await renewSession(request, account);
  return site.t("Your password is changed, and you are signed out everywhere else.");
}

export function buildChangeSection({ site }: WebRequest, account: Account): FormSection {
  return {
    id: "password",
    title: site.t("Password"),
    fields: [
      buildPasswordField("current_password", site.t("Current password")),
      ...buildNewPasswordFields(site),
    ],
    buttons: [
      {
        value: "Change Password",
        label: site.t("Change the password"),
        press: (request) => changePassword(request, account),
      },
    ],
  };
}
