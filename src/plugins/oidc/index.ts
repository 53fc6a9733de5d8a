import { isEmailAddress } from "../../base/email.ts";
import {
  type Account,
  definePlugin,
  type FormButton,
  type FormSection,
  type Identity,
  type Reply,
  type WebRequest,
  type Wiki,
  WikiError,
} from "../../plugin/index.ts";
import { begin, finish, type Secrets } from "./flow.ts";
import {
  type Claims,
  isAllowed,
  OIDC_PROVIDERS,
  type Provider,
  providersOf,
  verifiedEmail,
} from "./providers.ts";

const UNDER_WAY = "oidc.attempt";

type SignInUnderWay = Secrets & {
  readonly provider: string;
  /** The account that asked to be connected to the provider, if this is not a sign-in. */
  readonly connect: string | undefined;
};

/** It has no query, since some providers allow none. */
const redirectUri = (wiki: Wiki): string => wiki.absoluteUrl(wiki.actionUrl());

async function goToProvider(request: WebRequest, provider: Provider, connect?: string): Promise<Reply> {
  request.rememberReturn();
  const { url, secrets } = await begin(provider, redirectUri(request.wiki));
  request.session.set(UNDER_WAY, { ...secrets, provider: provider.name, connect } satisfies SignInUnderWay);
  return { redirect: url, external: true };
}

/** A name or an address that some account already has gives no right to that account. */
function register({ accounts }: Wiki, identity: Identity, claims: Claims): Promise<Account> {
  const wish = [claims.preferred_username, claims.nickname, claims.email, claims.name].find(
    (claim): claim is string => typeof claim === "string" && claim !== "",
  );
  const email = verifiedEmail(claims);
  return accounts.create({
    name: accounts.freeName(wish ?? ""),
    email: email && isEmailAddress(email) ? email : undefined,
    identity,
    isSelfRegistered: true,
  });
}

async function comeBack(request: WebRequest): Promise<Reply> {
  const { wiki, fields, session } = request;
  const attempt = session.get(UNDER_WAY) as SignInUnderWay | undefined;
  const provider = providersOf(wiki.settings).find(({ name }) => name === attempt?.provider);
  if (!attempt || !provider || attempt.state !== fields.get("state")) {
    throw new WikiError(
      "This sign-in was not started in this browser, or is over. Please start again.",
      {},
      "forbidden",
    );
  }
  session.set(UNDER_WAY, undefined);
  const answer = new URL(`?${new URLSearchParams([...fields])}`, redirectUri(wiki));
  const { identity, claims } = await finish(provider, answer, attempt);
  if (!isAllowed(provider, claims)) {
    throw new WikiError(
      "Your account with {name} is not one that this wiki lets in.",
      { name: provider.name },
      "forbidden",
    );
  }
  if (attempt.connect === undefined) {
    return request.signIn(wiki.accounts.withIdentity(identity) ?? (await register(wiki, identity, claims)));
  }
  wiki.accounts.addIdentity(attempt.connect, identity);
  return { redirect: wiki.actionUrl({ do: "prefs" }) };
}

function signInSection({ site }: WebRequest, providers: readonly Provider[]): FormSection {
  return {
    id: "oidc",
    fields: [],
    buttons: providers.map((provider) => ({
      value: `Login with ${provider.name}`,
      label: site.t("Sign in with {name}", { name: provider.name }),
      press: (request) => goToProvider(request, provider),
    })),
  };
}

function identitiesAt({ accounts }: Wiki, { name }: Account, provider: Provider): Identity[] {
  const bare = (issuer: string): string => issuer.replace(/\/$/, "");
  return accounts.identities(name).filter(({ issuer }) => bare(issuer) === bare(provider.issuer));
}

function connectButton({ site }: WebRequest, provider: Provider, account: Account): FormButton {
  return {
    value: `Connect ${provider.name}`,
    label: site.t("Connect to {name}", { name: provider.name }),
    press: (request) => goToProvider(request, provider, account.name),
  };
}

function disconnectButton({ site, wiki }: WebRequest, provider: Provider, account: Account): FormButton {
  return {
    value: `Disconnect ${provider.name}`,
    label: site.t("Disconnect from {name}", { name: provider.name }),
    press() {
      for (const identity of identitiesAt(wiki, account, provider)) {
        wiki.accounts.removeIdentity(account.name, identity);
      }
      return site.t("You can no longer sign in with {name}.", { name: provider.name });
    },
  };
}

function connectSection(request: WebRequest, providers: readonly Provider[], account: Account): FormSection {
  const { site, wiki } = request;
  const connected = providers.filter((provider) => identitiesAt(wiki, account, provider).length > 0);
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
      ...others.map((provider) => connectButton(request, provider, account)),
      ...removable.map((provider) => disconnectButton(request, provider, account)),
    ],
  };
}

export const oidc = definePlugin({
  id: "oidc",
  description: "Signing in with OpenID Connect, at the providers in `oidc_providers`.",
  // It does nothing until it has a provider.
  enabled: "default",
  settings: [OIDC_PROVIDERS],
  actions: { oidc: { access: "anyone", get: comeBack } },
  hooks: {
    cgi({ wiki, fields }) {
      const isAnswer =
        !fields.has("do") && fields.has("state") && (fields.has("code") || fields.has("error"));
      return isAnswer
        ? { redirect: wiki.actionUrl({ ...Object.fromEntries(fields), do: "oidc" }) }
        : undefined;
    },
    formbuilder_setup({ form, request }) {
      const providers = providersOf(request.wiki.settings);
      if (providers.length === 0) return;
      if (form.name === "signin") form.sections.unshift(signInSection(request, providers));
      if (form.name === "prefs" && request.account)
        form.sections.push(connectSection(request, providers, request.account));
    },
  },
});
