// What the plugin adds to the preferences, the editor and the comment form.
import type { Account, FormCall, FormField, FormSection, WebRequest } from "hookwiki";
import { tryPageName } from "hookwiki/util";
import { DELIVERIES, type Delivery, Subscriptions } from "./subscriptions.ts";
import { addWatch } from "./watches.ts";

function buildDeliveryField({ site, wiki }: WebRequest, { email }: Account, value: Delivery): FormField {
  if (!wiki.mail) return { name: "delivery", type: "hidden", value };
  return {
    name: "delivery",
    type: "select",
    label: site.t("Email me about changes, replies and mentions"),
    hint: email ? undefined : site.t("To get these emails, save an address above and confirm it."),
    value,
    options: [
      { value: "immediate", label: site.t("At once") },
      { value: "daily", label: site.t("Once a day") },
      { value: "never", label: site.t("Never") },
    ],
  };
}

function buildPrefsSection(request: WebRequest, account: Account): FormSection {
  const { site, wiki } = request;
  const subscriptions = new Subscriptions(wiki);
  const { pagespec, delivery } = subscriptions.get(account.name);
  return {
    id: "watch",
    title: site.t("Watched pages"),
    fields: [
      {
        name: "subscriptions",
        type: "textarea",
        label: site.t("Tell me when these change"),
        hint: site.t("“Watch” on a page adds it here. You can also type patterns, such as: {example}", {
          example: "news/* or comment(news/*)",
        }),
        value: pagespec,
      },
      buildDeliveryField(request, account, delivery),
    ],
    buttons: [
      {
        value: "Save Subscriptions",
        label: site.t("Save the list"),
        press({ fields }) {
          // A client that sends `subscriptions` without `delivery` expects immediate emails.
          const chosen = DELIVERIES.find((value) => value === fields.get("delivery")) ?? "immediate";
          subscriptions.set(account.name, fields.get("subscriptions")?.trim() ?? "", chosen);
          return site.t("The list of pages that you watch is saved.");
        },
      },
    ],
  };
}

export function addSections({ form, request }: FormCall): void {
  const { site, account, fields } = request;
  if (!account) return;
  if (form.name === "prefs") form.sections.push(buildPrefsSection(request, account));
  if (form.name !== "comment" && form.name !== "edit") return;
  const label =
    form.name === "edit" ? site.t("Tell me of later changes") : site.t("Tell me of later comments");
  const field = { name: "subscribe", type: "checkbox", label, value: fields.get("subscribe") } as const;
  form.sections.push({ id: "notifyemail", fields: [field], buttons: [] });
}

/** Adds a watch if the checkbox in the editor or the comment form is ticked. */
export function applyCheckbox({ wiki, site, account, fields }: WebRequest): undefined {
  const [typed = "", button] = [fields.get("page"), fields.get("_submit")];
  if (!account || fields.get("subscribe") !== "1" || (button !== "Post comment" && button !== "Save Page"))
    return;
  const page = site.file(typed)?.name ?? tryPageName(typed);
  if (!page) return;
  const subscriptions = new Subscriptions(wiki);
  const { pagespec } = subscriptions.get(account.name);
  const watched = button === "Save Page" ? "page" : "comment";
  subscriptions.set(account.name, addWatch(site, pagespec, { page, subpages: false }, [watched]));
}
