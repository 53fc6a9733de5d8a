import {
  definePlugin,
  type FormSection,
  type Html,
  html,
  type Site,
  type WebRequest,
  type Wiki,
} from "hookwiki";
import { looksLikeToken, type Token, Tokens } from "./tokens.ts";

function describeToken(site: Site, { label, created, used }: Token): string {
  const day = (time: number) => site.formatTime(time, "%F");
  const values = { label, created: day(created) };
  return used === null
    ? site.t("{label}: made on {created}, never used", values)
    : site.t("{label}: made on {created}, last used on {used}", { ...values, used: day(used) });
}

function buildCreateSection(wiki: Wiki, tokens: Tokens): FormSection {
  const { site } = wiki;
  const explanation = site.t(
    "Git can fetch and push here. Sign in with your name, and your password or a token.",
  );
  function press(request: WebRequest): Html {
    const secret = tokens.create(request.required("token_name"));
    return html`${site.t("Here is your token. Copy it now, since it is shown only once:")} <code class="token">${secret}</code>`;
  }
  return {
    id: "git",
    title: site.t("Git access"),
    isCollapsed: true,
    content: html`<p>${explanation}</p><pre><code>git clone ${wiki.absoluteUrl(`${wiki.pageUrl()}wiki.git`)}</code></pre>`,
    fields: [
      {
        name: "token_name",
        label: site.t("Name of a new token"),
        hint: site.t(
          "Such as the computer that will use it. Changing your password revokes all your tokens.",
        ),
        required: true,
      },
    ],
    buttons: [{ value: "Create token", label: site.t("Create token"), press }],
  };
}

function buildRevokeSection({ site }: Wiki, tokens: Tokens): FormSection {
  const options = tokens.list().map((token) => ({ value: token.label, label: describeToken(site, token) }));
  function press(request: WebRequest): string {
    const label = request.required("token");
    tokens.revoke(label);
    return site.t("The token “{label}” no longer works.", { label });
  }
  return {
    id: "git-tokens",
    fields: [{ name: "token", type: "select", label: site.t("Your tokens"), options }],
    buttons: [{ value: "Revoke token", label: site.t("Revoke token"), press }],
  };
}

/** The git routes are in the server, not in this plugin. They answer only while this plugin is on. */
export const githttp = definePlugin({
  id: "githttp",
  description: "Serves the repository at `wiki.git`, and lets an account make tokens for pushing to it.",
  enabled: "default",
  hooks: {
    basicauth: {
      // Tokens are checked first, because a password takes far longer to check.
      order: "first",
      run({ wiki, name, password }) {
        const account = looksLikeToken(password) ? wiki.accounts.get(name) : undefined;
        return account && new Tokens(wiki, account.name).use(password) ? account : undefined;
      },
    },
    formbuilder_setup({ form, request: { wiki, account } }) {
      if (form.name !== "prefs" || !account) return;
      const tokens = new Tokens(wiki, account.name);
      form.sections.push(buildCreateSection(wiki, tokens));
      if (tokens.list().length > 0) form.sections.push(buildRevokeSection(wiki, tokens));
    },
  },
});
