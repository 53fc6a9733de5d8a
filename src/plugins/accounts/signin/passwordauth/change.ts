import { type Account, type FormSection, type WebRequest, WikiError } from "hookwiki";
import { renewSession } from "../administrators.ts";
import { buildNewPasswordFields, readNewPassword } from "./fields.ts";

async function changePassword(request: WebRequest, { name }: Account): Promise<string> {
  const { wiki, site, fields, ip } = request;
  const password = readNewPassword(request);
  const check = () => wiki.accounts.withPassword(name, fields.get("current_password") ?? "");
  const account = await wiki.attemptSignIn({ name, ip }, check);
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
      {
        name: "current_password",
        type: "password",
        label: site.t("Current password"),
        required: true,
        autocomplete: "current-password",
      },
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
