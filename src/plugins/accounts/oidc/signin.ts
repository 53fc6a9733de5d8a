import { type Account, type Reply, type WebRequest, type Wiki, WikiError } from "hookwiki";
import {
  checkEmail,
  findAllowlistError,
  listExternalGroups,
  type ProviderUser,
  suggestName,
} from "./claims.ts";
import { describeFailure, describeOAuthError } from "./failures.ts";
import { begin, finish, type Secrets } from "./flow.ts";
import { listProviders, type Provider } from "./providers.ts";

const PENDING_SIGN_IN = "oidc.attempt";

type PendingSignIn = Secrets & {
  readonly provider: string;
  /** The account that asked to be connected to the provider, if this is not a sign-in. */
  readonly connect: string | undefined;
};

/** The redirect URI has no query, since some providers allow none. */
const redirectUri = (wiki: Wiki): string => wiki.absoluteUrl(wiki.actionUrl());

function logRefusal(
  { wiki, ip }: WebRequest,
  details: { provider: string | undefined; reason: string; subject?: string },
): void {
  wiki.log.warn("signin.failed", { method: "oidc", ip, ...details });
}

export async function goToProvider(
  request: WebRequest,
  provider: Provider,
  connect?: string,
): Promise<Reply> {
  const { name } = provider;
  request.rememberReturn();
  const { url, secrets } = await begin(provider, redirectUri(request.wiki)).catch((error) => {
    const reason = describeFailure(error, []);
    logRefusal(request, { provider: name, reason });
    throw new WikiError("{name} cannot be reached: {reason}", { name, reason }, "unavailable");
  });
  request.session.set(PENDING_SIGN_IN, { ...secrets, provider: name, connect } satisfies PendingSignIn);
  return { redirect: url, external: true };
}

async function identifyPerson(
  request: WebRequest,
  provider: Provider,
  secrets: Secrets,
): Promise<ProviderUser> {
  const { wiki, fields } = request;
  const { name } = provider;
  try {
    // Check for an error first. The library would report a missing `iss` instead, as some error replies have none.
    if (fields.has("error")) {
      throw new Error(describeOAuthError(fields.get("error"), fields.get("error_description")));
    }
    const parameters = new URLSearchParams([...fields]);
    return await finish(provider, { parameters, redirectUri: redirectUri(wiki), secrets }, wiki.log);
  } catch (error) {
    const reason = describeFailure(error, [
      provider.clientSecret,
      fields.get("code") ?? "",
      secrets.verifier,
    ]);
    logRefusal(request, { provider: name, reason });
    throw new WikiError("Signing in with {name} failed: {reason}", { name, reason }, "forbidden");
  }
}

/** Always creates a new account. A matching name or email address gives no access to an existing account. */
function register({ accounts }: Wiki, person: ProviderUser, email: string | undefined): Promise<Account> {
  return accounts.create({
    name: accounts.freeName(suggestName(person.claims) ?? ""),
    email,
    identity: person.identity,
    isSelfRegistered: true,
  });
}

/** Confirms the account's pending email address without a link, if the provider has verified the same address. */
function confirmPendingEmail({ accounts }: Wiki, account: Account, email: string | undefined): void {
  if (email && account.pendingEmail?.toLowerCase() === email.toLowerCase()) {
    accounts.setEmail(account.name, email);
  }
}

export async function handleCallback(request: WebRequest): Promise<Reply> {
  const { wiki, fields, session } = request;
  const attempt = session.get(PENDING_SIGN_IN) as PendingSignIn | undefined;
  const provider = listProviders(wiki.settings).find(({ name }) => name === attempt?.provider);
  if (!attempt || !provider || attempt.state !== fields.get("state")) {
    logRefusal(request, { provider: provider?.name, reason: "the browser's session has no such sign-in" });
    throw new WikiError(
      "This sign-in was not started in this browser, or is over. Please start again.",
      {},
      "forbidden",
    );
  }
  session.set(PENDING_SIGN_IN, undefined);
  const person = await identifyPerson(request, provider, attempt);
  const { identity } = person;
  const groups = listExternalGroups(provider, person);
  const reason = findAllowlistError(provider, person);
  if (reason !== undefined) {
    wiki.accounts.setExternalGroups(identity, []);
    logRefusal(request, { provider: provider.name, subject: identity.subject, reason });
    throw new WikiError(
      "Your account with {name} is not one that this wiki lets in.",
      { name: provider.name },
      "forbidden",
    );
  }
  const { email } = checkEmail(provider, person);
  if (attempt.connect !== undefined) wiki.accounts.addIdentity(attempt.connect, identity);
  const account = wiki.accounts.withIdentity(identity) ?? (await register(wiki, person, email));
  wiki.accounts.setExternalGroups(identity, groups);
  confirmPendingEmail(wiki, account, email);
  return attempt.connect === undefined
    ? request.signIn(account)
    : { redirect: wiki.actionUrl({ do: "prefs" }) };
}
