// Stops an account's emails without a sign-in, by a form or by a mail program's one-click POST (RFC 8058).
import { type Action, type Form, formAction, html, type WebRequest, type Wiki, WikiError } from "hookwiki";
import { Subscriptions } from "./subscriptions.ts";

const BUTTON = "Unsubscribe";

/** RFC 8058 allows one-click unsubscribing only over https. */
export function buildUnsubscribeHeaders(url: string): Record<string, string> {
  return {
    "List-Unsubscribe": `<${url}>`,
    ...(url.startsWith("https:") && { "List-Unsubscribe-Post": "List-Unsubscribe=One-Click" }),
  };
}

/** The account keeps its watches, and still sees its notifications in the wiki. */
function stopEmails(wiki: Wiki, token: string): void {
  const subscriptions = new Subscriptions(wiki);
  const subscription = subscriptions.findByToken(token);
  if (subscription) subscriptions.save({ ...subscription, delivery: "never" });
}

function buildUnsubscribeForm(request: WebRequest): Form {
  const { site, wiki } = request;
  const token = request.required("token");
  if ((new Subscriptions(wiki).findByToken(token)?.delivery ?? "never") === "never")
    throw new WikiError("This subscription has already ended.", {}, "missing");
  const title = site.t("Unsubscribe");
  const press = () => {
    stopEmails(wiki, token);
    const content = html`<p><a href="${wiki.pageUrl()}">${site.t("Go to the front page")}</a></p>`;
    return { title, content, notice: site.t("You will get no more emails about changes.") };
  };
  const form = request.form("unsubscribe", title);
  form.sections.push({
    id: "confirm",
    content: site.t("Stop all emails about changes to this wiki?"),
    fields: [{ name: "token", type: "hidden", value: token }],
    buttons: [{ value: BUTTON, label: title, press }],
  });
  return form;
}

/** Parses a URL-encoded or multipart form. Any other body gives an empty form. */
function parseForm(body: Buffer, type = ""): Promise<FormData> {
  const response = new Response(new Uint8Array(body), { headers: { "content-type": type } });
  return response.formData().catch(() => new FormData());
}

/** A GET only shows the form, since mail scanners follow links. */
export const unsubscribe: Action = {
  ...formAction("anyone", buildUnsubscribeForm),
  // `webhook` handles POSTs that have `do` in the query: one-click requests, and possibly a site's own form. The
  // built-in form has `do` in the body, and goes to `post`.
  async webhook({ wiki, query, body, header }) {
    const fields = await parseForm(body, header("content-type"));
    if (fields.get("List-Unsubscribe") !== "One-Click" && fields.get("_submit") !== BUTTON) {
      throw new WikiError("To unsubscribe, post the field List-Unsubscribe=One-Click.");
    }
    stopEmails(wiki, String(query.get("token") ?? fields.get("token")));
    return {
      body: wiki.site.t("You will get no more emails about changes."),
      type: "text/plain; charset=utf-8",
    };
  },
};
