import { type FormField, type FormSection, html, type Reply, type WebRequest, WikiError } from "hookwiki";
import { isSameSecret } from "hookwiki/util";
import { ACCOUNT_CREATION_PASSWORD, getRegistrationMode, REGISTRATIONS } from "../accounts.ts";
import { buildNameField, buildNewNameField, buildNewPasswordField, readName } from "./fields.ts";

async function signIn(request: WebRequest): Promise<Reply> {
  const { wiki, ip, fields } = request;
  const name = readName(request);
  const check = () => wiki.accounts.withPassword(name, fields.get("password") ?? "");
  const account = await wiki.attemptSignIn({ name, ip }, check);
  if (account) return request.signIn(account);
  // No account's name has an @, so this tells nothing about any account.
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
    fields: [
      buildNameField(site),
      {
        name: "password",
        type: "password",
        label: site.t("Password"),
        required: true,
        autocomplete: "current-password",
      },
    ],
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
    { ...buildNewPasswordField(site), name: "password", label: site.t("Choose a password") },
  ];
  if (registration === "password") {
    fields.push({
      name: "account_creation_password",
      type: "password",
      label: site.t("Password for new accounts"),
      hint: site.t("Ask someone who runs this wiki."),
      required: true,
      autocomplete: "off",
    });
  }
  const buttons = [{ value: "Register", label: site.t("Register"), press: register }];
  return [{ id: "register", title: site.t("New here?"), fields, buttons }];
}
