import { type FormCall, html, type WebRequest, WikiError } from "hookwiki";

const FIELD = "homepage";

/** Adds a hidden field. People leave it empty, but spam programs fill in every field. */
export function addHoneypot({ form, request: { site, account } }: FormCall): void {
  if (account && !account.isSelfRegistered) return;
  const trap = html`<div hidden><label>${site.t("Leave this empty")} <input type="text" name="${FIELD}" value="" tabindex="-1" autocomplete="off"></label></div>`;
  if (form.name === "comment" || form.name === "edit") {
    form.sections.push({ id: "honeypot", content: trap, fields: [], buttons: [] });
  }
  for (const [index, section] of form.sections.entries()) {
    if (section.buttons.some(({ value }) => value === "Register")) {
      form.sections[index] = { ...section, footer: html`${section.footer}${trap}` };
    }
  }
}

export function refuseTrapped({ fields, failure, wiki, ip }: WebRequest): void {
  // With `failure` the refused form is being shown again. Allow that, since a person's browser may fill the field.
  if (failure || !fields.get(FIELD)) return;
  wiki.log.warn("spam.trapped", { ip });
  throw new WikiError("A field that must stay empty was filled in, so nothing was saved.", {}, "forbidden");
}
