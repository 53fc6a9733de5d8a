// Passkeys (WebAuthn). The script `passkey` posts a form twice: for the options, and then with the credential.
import { isIP } from "node:net";
import {
  CORE,
  type FormButton,
  type Html,
  html,
  type Json,
  type Site,
  type WebRequest,
  type Wiki,
  WikiError,
} from "hookwiki";
import { getErrorMessage } from "hookwiki/util";
import type { Factors, Passkey } from "./store.ts";

const CHALLENGE = "secondfactor.challenge";
/** A passkey is used only after another way to sign in, so a security key need not ask for its PIN. */
const USER_VERIFICATION = "discouraged";

const loadWebAuthn = () => import("@simplewebauthn/server");
const getAddress = (wiki: Wiki): URL => new URL(wiki.absoluteUrl(wiki.actionUrl()));
const listIds = (factors: Factors) => factors.listPasskeys().map(({ id }) => ({ id }));

/** Browsers offer passkeys only to a host name, and only over https or on localhost. */
export function canUsePasskeys(wiki: Wiki): boolean {
  const { protocol, hostname } = getAddress(wiki);
  const isAddress = isIP(hostname) !== 0 || hostname.startsWith("[");
  return !isAddress && (protocol === "https:" || /(^|\.)localhost$/.test(hostname));
}

/** The script `passkey` finds its forms by this field, and fills it in. */
export const CREDENTIAL_FIELD = { name: "credential", type: "hidden" } as const;

/** Returns a message that the script shows if the browser gives it no passkey. */
export function renderPasskeyFailure(site: Site): Html {
  const text = site.t("The browser gave no passkey. You may have cancelled, or this device may not have it.");
  return html`<p class="notice danger" role="alert" data-passkey-failure hidden>${text}</p>`;
}

/** Returns the `press` of a button that answers the script's request for options, and then runs `finish`. */
export function createPasskeyPress(
  createOptions: () => Promise<{ challenge: string }>,
  finish: FormButton["press"],
): FormButton["press"] {
  return async (request) => {
    if (request.fields.get("credential")) return finish(request);
    if (!request.fields.has("options")) throw new WikiError("Passkeys need JavaScript.");
    const options = await createOptions();
    request.session.set(CHALLENGE, options.challenge);
    return { json: options as Json };
  };
}

/** Returns the values that a credential must match, and removes the challenge from the session. It works only once. */
function takeExpectations({ wiki, session }: WebRequest) {
  const challenge = session.get(CHALLENGE);
  session.set(CHALLENGE, undefined);
  if (typeof challenge !== "string") throw new Error("the session has no challenge");
  const { origin, hostname } = getAddress(wiki);
  return {
    expectedChallenge: challenge,
    expectedOrigin: origin,
    expectedRPID: hostname,
    requireUserVerification: false,
  };
}

/** Logs the library's error, which is written for developers, and throws a simple one for the user. */
function refusePasskey({ wiki, ip }: WebRequest, { account }: Factors, error: unknown): never {
  wiki.log.warn("passkey.refused", { user: account, ip, reason: getErrorMessage(error) });
  throw new WikiError("That passkey was not accepted. Try again.", {}, "forbidden");
}

export async function createRegistrationOptions(wiki: Wiki, factors: Factors) {
  return (await loadWebAuthn()).generateRegistrationOptions({
    rpName: wiki.settings.get(CORE.wikiname),
    rpID: getAddress(wiki).hostname,
    userName: factors.account,
    excludeCredentials: listIds(factors),
    authenticatorSelection: { residentKey: "preferred", userVerification: USER_VERIFICATION },
  });
}

export async function createSignInOptions(wiki: Wiki, factors: Factors) {
  return (await loadWebAuthn()).generateAuthenticationOptions({
    rpID: getAddress(wiki).hostname,
    allowCredentials: listIds(factors),
    userVerification: USER_VERIFICATION,
  });
}

/** Returns the new passkey that the request has. Throws if it does not answer the session's challenge. */
export async function readNewPasskey(
  request: WebRequest,
  factors: Factors,
): Promise<Pick<Passkey, "id" | "publicKey" | "counter">> {
  const { verifyRegistrationResponse } = await loadWebAuthn();
  try {
    const { registrationInfo } = await verifyRegistrationResponse({
      ...takeExpectations(request),
      response: JSON.parse(request.required("credential")),
    });
    if (!registrationInfo) throw new Error("the attestation is not valid");
    const { id, publicKey, counter } = registrationInfo.credential;
    return { id, counter, publicKey: Buffer.from(publicKey).toString("base64url") };
  } catch (error) {
    return refusePasskey(request, factors, error);
  }
}

/** Throws unless one of the account's passkeys signed the session's challenge. */
export async function verifyPasskey(request: WebRequest, factors: Factors): Promise<void> {
  const { verifyAuthenticationResponse } = await loadWebAuthn();
  try {
    const expectations = takeExpectations(request);
    const response = JSON.parse(request.required("credential"));
    const passkey = factors.listPasskeys().find(({ id }) => id === response.id);
    if (!passkey) throw new Error("the account has no such passkey");
    const { verified, authenticationInfo } = await verifyAuthenticationResponse({
      ...expectations,
      response,
      credential: { ...passkey, publicKey: new Uint8Array(Buffer.from(passkey.publicKey, "base64url")) },
    });
    if (!verified) throw new Error("the signature is wrong");
    if (!factors.setPasskeyCounter(passkey.id, authenticationInfo.newCounter)) {
      throw new Error("the passkey was removed");
    }
  } catch (error) {
    refusePasskey(request, factors, error);
  }
}
