import {
  type FormCall,
  type FormSection,
  type Html,
  html,
  type Site,
  type WebRequest,
  type Wiki,
} from "hookwiki";
import { type ApiToken, ApiTokens, TOKEN_TABLES } from "./tokens.ts";

export const openTokens = (wiki: Wiki): ApiTokens => new ApiTokens(wiki.database(TOKEN_TABLES));

function describeToken(site: Site, { label, scope, expires, used }: ApiToken): string {
  const day = (time: number): string => site.formatTime(time, "%F");
  const details = [
    scope,
    used === null ? site.t("never used") : site.t("last used on {date}", { date: day(used) }),
    expires !== null && site.t("expires on {date}", { date: day(expires) }),
  ];
  return `${label} (${details.filter(Boolean).join(", ")})`;
}

function buildCreateSection(wiki: Wiki, account: string): FormSection {
  const { site } = wiki;
  const endpoint = wiki.absoluteUrl(wiki.actionUrl());
  const scopes = [
    { value: "read", label: site.t("Read") },
    ...(site.isEnabled("proposals")
      ? [{ value: "propose", label: site.t("Read, and propose changes for review") }]
      : []),
    { value: "write", label: site.t("Read and write") },
  ];
  const addresses = [`${endpoint}/api/openapi.json`, ...(site.isEnabled("mcp") ? [`${endpoint}/mcp`] : [])];
  function press(request: WebRequest): Html {
    const [scope, typedDays] = [request.required("api_scope"), request.fields.get("api_days")];
    const [name, days] = [request.fields.get("api_label"), typedDays ? Number(typedDays) : undefined];
    const { secret, label } = openTokens(wiki).create({ account, scope, label: name, days });
    wiki.log.info("token.created", { user: account, label, scope });
    return html`${site.t("Here is your token. Copy it now, since it is shown only once:")} <code class="token">${secret}</code>`;
  }
  return {
    id: "api",
    title: site.t("Programs and assistants"),
    isCollapsed: true,
    content: html`<p>${site.t("With an API token, a program can use the wiki in your name, at these addresses:")}</p>
<pre tabindex="0"><code>${addresses.join("\n")}</code></pre>`,
    fields: [
      {
        name: "api_label",
        label: site.t("Name of the program"),
        hint: site.t("Everyone can see it in the history of the pages that it changes."),
        required: true,
      },
      { name: "api_scope", type: "select", label: site.t("What it may do"), options: scopes },
      {
        name: "api_days",
        type: "number",
        label: site.t("Days until it expires"),
        hint: site.t("Leave this empty for a token that does not expire."),
      },
    ],
    buttons: [{ value: "Create API token", label: site.t("Create API token"), press }],
  };
}

function buildRevokeSection(wiki: Wiki, account: string, tokens: readonly ApiToken[]): FormSection {
  const { site } = wiki;
  const options = tokens.map((token) => ({ value: token.label, label: describeToken(site, token) }));
  function press(request: WebRequest): string {
    const label = request.required("api_token");
    openTokens(wiki).revoke(account, label);
    wiki.log.info("token.revoked", { user: account, label });
    return site.t("The token “{label}” no longer works.", { label });
  }
  return {
    id: "api-tokens",
    fields: [{ name: "api_token", type: "select", label: site.t("Your API tokens"), options }],
    buttons: [{ value: "Revoke API token", label: site.t("Revoke API token"), press }],
  };
}

export function addTokenSections({ form, request: { wiki, account } }: FormCall): void {
  if (form.name !== "prefs" || !account) return;
  const tokens = openTokens(wiki).list(account.name);
  form.sections.push(buildCreateSection(wiki, account.name));
  if (tokens.length > 0) form.sections.push(buildRevokeSection(wiki, account.name, tokens));
}
