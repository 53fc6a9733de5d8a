import { type FormField, type Site, type WebRequest, WikiError } from "hookwiki";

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

export function buildNewPasswordField(site: Site): FormField {
  return {
    name: "new_password",
    type: "password",
    label: site.t("New password"),
    hint: site.t("At least 8 characters."),
    required: true,
    autocomplete: "new-password",
  };
}

export function buildNewPasswordFields(site: Site): FormField[] {
  const field = buildNewPasswordField(site);
  return [
    field,
    { ...field, name: "confirm_password", label: site.t("New password, once more"), hint: undefined },
  ];
}

export function readNewPassword({ fields }: WebRequest): string {
  const password = fields.get("new_password") ?? "";
  if (password !== fields.get("confirm_password")) throw new WikiError("The two passwords differ.");
  return password;
}
