import {
  type Account,
  definePlugin,
  type FormButton,
  type FormSection,
  type Identity,
  type WebRequest,
  type Wiki,
} from "hookwiki";
import { isSameIssuer } from "./issuers.ts";
import { listProviders, OIDC_PROVIDERS, type Provider } from "./providers.ts";
import { goToProvider, handleCallback } from "./signin.ts";

/** With `account`, the button connects that account to the provider instead of signing in. */
function buildProviderButton({ site }: WebRequest, provider: Provider, account?: Account): FormButton {
  const { name } = provider;
  return {
    value: account ? `Connect ${name}` : `Login with ${name}`,
    label: account ? site.t("Connect to {name}", { name }) : site.t("Sign in with {name}", { name }),
    press: (request) => goToProvider(request, provider, account?.name),
  };
}

function listIdentities({ accounts }: Wiki, { name }: Account, provider: Provider): Identity[] {
  return accounts.identities(name).filter(({ issuer }) => isSameIssuer(provider.issuer, issuer));
}

function buildDisconnectButton({ site, wiki }: WebRequest, provider: Provider, account: Account): FormButton {
  return {
    value: `Disconnect ${provider.name}`,
    label: site.t("Disconnect from {name}", { name: provider.name }),
    press() {
      for (const identity of listIdentities(wiki, account, provider)) {
        wiki.accounts.removeIdentity(account.name, identity);
      }
      return site.t("You can no longer sign in with {name}.", { name: provider.name });
    },
  };
}

function buildConnectSection(
  request: WebRequest,
  providers: readonly Provider[],
  account: Account,
): FormSection {
  const { site, wiki } = request;
  const connected = providers.filter((provider) => listIdentities(wiki, account, provider).length > 0);
  const others = providers.filter((provider) => !connected.includes(provider));
  // Without a password, the account would be left with no way in.
  const removable = account.hasPassword && site.isEnabled("passwordauth") ? connected : [];
  const names = connected.map(({ name }) => name).join(", ");
  return {
    id: "oidc",
    title: site.t("Single sign-on"),
    content: names && site.t("You can sign in with {names}.", { names }),
    fields: [],
    buttons: [
      ...others.map((provider) => buildProviderButton(request, provider, account)),
      ...removable.map((provider) => buildDisconnectButton(request, provider, account)),
    ],
  };
}

export const oidc = definePlugin({
  id: "oidc",
  description: "Signing in with OpenID Connect, at the providers in `oidc_providers`.",
  // The plugin does nothing until a provider is configured.
  enabled: "default",
  settings: [OIDC_PROVIDERS],
  actions: { oidc: { access: "anyone", get: handleCallback } },
  hooks: {
    cgi({ wiki, fields }) {
      const isAnswer =
        !fields.has("do") && fields.has("state") && (fields.has("code") || fields.has("error"));
      return isAnswer
        ? { redirect: wiki.actionUrl({ ...Object.fromEntries(fields), do: "oidc" }) }
        : undefined;
    },
    formbuilder_setup({ form, request }) {
      const providers = listProviders(request.wiki.settings);
      if (providers.length === 0) return;
      if (form.name === "signin") {
        const buttons = providers.map((provider) => buildProviderButton(request, provider));
        form.sections.unshift({ id: "oidc", fields: [], buttons });
      }
      if (form.name === "prefs" && request.account)
        form.sections.push(buildConnectSection(request, providers, request.account));
    },
  },
});
