// The authorization code flow, with PKCE. The library is loaded on first use.
import { createHmac } from "node:crypto";
import type { Log } from "hookwiki";
import { isRecord, isSameSecret } from "hookwiki/util";
import type { AuthorizationServer, Client, ClientAuth, IDToken } from "oauth4webapi";
import { type Claims, mergeClaims, type ProviderUser, suggestName } from "./claims.ts";
import { describeFailure } from "./failures.ts";
import { ANY_TENANT, mayStateIssuer, metadataUrl } from "./issuers.ts";
import type { Provider } from "./providers.ts";

const TIMEOUT_MS = 10_000;
const CLOCK_TOLERANCE_SECONDS = 300;

/** The state, nonce and verifier that tie a callback to the browser that started the sign-in. */
export type Secrets = { readonly state: string; readonly nonce: string; readonly verifier: string };

/** The request with which the visitor returns from the provider. */
export interface Callback {
  readonly parameters: URLSearchParams;
  readonly redirectUri: string;
  readonly secrets: Secrets;
}

interface Connection {
  readonly oauth: typeof import("oauth4webapi");
  readonly provider: Provider;
  readonly server: AuthorizationServer;
  readonly client: Client;
  readonly options: { readonly signal: () => AbortSignal };
}

/** Fetches the provider's metadata each time, so that new keys and endpoints are never missed. Sign-ins are rare. */
async function connect(provider: Provider): Promise<Connection> {
  const oauth = await import("oauth4webapi");
  const options = {
    signal: () => AbortSignal.timeout(TIMEOUT_MS),
    // The setting admits plain HTTP only on loopback.
    [oauth.allowInsecureRequests]: provider.issuer.startsWith("http:"),
  };
  const url = metadataUrl(provider.issuer);
  const headers = { accept: "application/json" };
  const response = await fetch(url, { headers, redirect: "manual", signal: options.signal() });
  const metadata: unknown = await response.json().catch(() => undefined);
  if (!response.ok || !isRecord(metadata) || typeof metadata.issuer !== "string") {
    throw new Error(`there is no OpenID Connect metadata at ${url} (HTTP ${response.status})`);
  }
  const { issuer } = metadata;
  if (!mayStateIssuer(provider.issuer, issuer)) {
    throw new Error(`its issuer is ${issuer}, but the setup has ${provider.issuer}`);
  }
  const server: AuthorizationServer = { ...metadata, issuer };
  const client: Client = { client_id: provider.clientId, [oauth.clockTolerance]: CLOCK_TOLERANCE_SECONDS };
  return { oauth, provider, server, client, options };
}

/** Returns the provider's URL to which the visitor is redirected. */
export async function begin(
  provider: Provider,
  redirectUri: string,
): Promise<{ url: string; secrets: Secrets }> {
  const { oauth, server } = await connect(provider);
  if (!server.authorization_endpoint) throw new Error("its metadata has no authorization_endpoint");
  const url = new URL(server.authorization_endpoint);
  oauth.checkProtocol(url, !provider.issuer.startsWith("http:"));
  const secrets = {
    state: oauth.generateRandomState(),
    nonce: oauth.generateRandomNonce(),
    verifier: oauth.generateRandomCodeVerifier(),
  };
  const parameters = {
    client_id: provider.clientId,
    response_type: "code",
    redirect_uri: redirectUri,
    scope: provider.scope,
    state: secrets.state,
    nonce: secrets.nonce,
    code_challenge: await oauth.calculatePKCECodeChallenge(secrets.verifier),
    code_challenge_method: "S256",
  };
  for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, value);
  return { url: url.href, secrets };
}

function basicAuth(credentials: string): ClientAuth {
  return (_server, _client, _body, headers) => {
    headers.set("authorization", `Basic ${Buffer.from(credentials).toString("base64")}`);
  };
}

/**
 * The ways to present the client's secret, in the order to try them. The metadata lists what the provider
 * supports, but not which way this client is registered for.
 */
function listClientAuthMethods({ oauth, server, provider }: Connection): ClientAuth[] {
  const { clientId, clientSecret } = provider;
  if (clientSecret === "") return [oauth.None()];
  const post = oauth.ClientSecretPost(clientSecret);
  if (server.token_endpoint_auth_methods_supported?.includes("client_secret_basic") === false) return [post];
  // RFC 6749 requires URL-encoded Basic credentials, but Google and others do not decode them. Unlike the library, this
  // encoding leaves "-", "_", "." and "~" unchanged, so typical credentials work with both kinds of provider.
  const encoded = `${encodeURIComponent(clientId)}:${encodeURIComponent(clientSecret)}`;
  const literal = `${clientId}:${clientSecret}`;
  return [basicAuth(encoded), post, ...(literal === encoded ? [] : [basicAuth(literal)])];
}

/** Reads the JSON from a copy of the response, so that the library can still read the original. */
async function peekJson(response: Response): Promise<Claims> {
  const body: unknown = await response
    .clone()
    .json()
    .catch(() => undefined);
  return isRecord(body) ? body : {};
}

/** Tries each method of client authentication. A refused attempt does not use up the authorization code. */
async function requestTokens(connection: Connection, callback: Callback): Promise<Response> {
  const { oauth, server, client, options } = connection;
  const { redirectUri, secrets } = callback;
  const parameters = oauth.validateAuthResponse(server, client, callback.parameters, secrets.state);
  const refusals = new Set<string>();
  for (const method of listClientAuthMethods(connection)) {
    const response = await oauth.authorizationCodeGrantRequest(
      server,
      client,
      method,
      parameters,
      redirectUri,
      secrets.verifier,
      options,
    );
    const { error, error_description } = await peekJson(response);
    if (response.status !== 401 && error !== "invalid_client" && error !== "unauthorized_client") {
      return response;
    }
    refusals.add(String(error_description ?? error ?? "HTTP 401"));
  }
  throw new Error(`it refused the wiki's client_id or client_secret: ${[...refusals].join("; ")}`);
}

/** Returns the header (0) or the claims (1) of a JWT, without verifying them. */
function decodeJwtPart(jwt: string, index: 0 | 1): Claims {
  try {
    const part: unknown = JSON.parse(Buffer.from(jwt.split(".")[index] ?? "", "base64url").toString());
    return isRecord(part) ? part : {};
  } catch {
    return {}; // The library reports what is wrong with it.
  }
}

/** The library checks public-key signatures only. HS256, HS384 and HS512 are keyed by the client's secret. */
async function verifySignature(connection: Connection, response: Response, jwt: string): Promise<void> {
  const { oauth, server, provider, options } = connection;
  const bits = /^HS(256|384|512)$/.exec(String(decodeJwtPart(jwt, 0).alg))?.[1];
  if (!bits) return oauth.validateApplicationLevelSignature(server, response, options);
  const end = jwt.lastIndexOf(".");
  const expected = createHmac(`sha${bits}`, provider.clientSecret)
    .update(jwt.slice(0, end))
    .digest("base64url");
  if (provider.clientSecret === "" || !isSameSecret(jwt.slice(end + 1), expected)) {
    throw new Error(`its HS${bits} signature was not made with the client_secret`);
  }
}

/** Checks the ID token, and returns the issuer that the person's identity is stored under. */
async function readTokens(
  connection: Connection,
  response: Response,
  nonce: string,
): Promise<{ issuer: string; token: IDToken; accessToken: string }> {
  const { oauth, server, client } = connection;
  const jwt = String((await peekJson(response)).id_token);
  const { tid, iss } = decodeJwtPart(jwt, 1);
  const issuer = server.issuer.replace(ANY_TENANT, () => String(tid));
  // Google's tokens may name the issuer without its scheme.
  const host = issuer.replace(/^https?:\/\//, "");
  const expected = { ...server, issuer: iss === host ? host : issuer };
  const checks = { expectedNonce: nonce, requireIdToken: true };
  const tokens = await oauth.processAuthorizationCodeResponse(expected, client, response, checks);
  const token = oauth.getValidatedIdTokenClaims(tokens);
  if (!token) throw new Error("it sent no ID token");
  await verifySignature(connection, response, jwt);
  return { issuer, token, accessToken: tokens.access_token };
}

async function fetchUserInfo(connection: Connection, accessToken: string, subject: string): Promise<Claims> {
  const { oauth, server, client, options } = connection;
  if (!server.userinfo_endpoint) return {};
  const response = await oauth.userInfoRequest(server, client, accessToken, options);
  const isSigned = response.headers.get("content-type")?.startsWith("application/jwt");
  const jwt = isSigned ? await response.clone().text() : undefined;
  const claims = await oauth.processUserInfoResponse(server, client, subject, response);
  if (jwt) await verifySignature(connection, response, jwt);
  return claims;
}

/** Validates the provider's callback, and returns the user who signed in. */
export async function finish(provider: Provider, callback: Callback, log: Log): Promise<ProviderUser> {
  const connection = await connect(provider);
  const response = await requestTokens(connection, callback);
  const { issuer, token, accessToken } = await readTokens(connection, response, callback.secrets.nonce);
  const userInfo = await fetchUserInfo(connection, accessToken, token.sub).catch((error) => {
    const reason = describeFailure(error, [accessToken]);
    // Continue without userinfo only if the ID token has a name. Otherwise a new account would be named "user" forever.
    if (suggestName(token) === undefined) throw new Error(`its userinfo endpoint failed: ${reason}`);
    log.warn("oidc.userinfo.failed", { provider: provider.name, reason });
    return {};
  });
  return {
    identity: { issuer, subject: token.sub },
    claims: mergeClaims(token, userInfo),
    isFromAnyTenant: connection.server.issuer.includes(ANY_TENANT),
  };
}
