// The second step of signing in.
import { type Account, type FormSection, type Reply, type WebRequest, WikiError } from "hookwiki";
import { passkeyFormAction } from "../forms.ts";
import {
  CREDENTIAL_FIELD,
  createPasskeyPress,
  createSignInOptions,
  renderPasskeyFailure,
  verifyPasskey,
} from "./passkeys.ts";
import { type Factors, openFactors } from "./store.ts";
import { buildCodeField, findCodeStep, parseAppCode } from "./totp.ts";

/**
 * The purpose of the ticket that proves the first step of a sign-in, and the session's key for that ticket. A new
 * password or “End sign-ins” invalidates tickets, and so also ends a half-finished sign-in.
 */
const PENDING = "secondfactor.pending";
const PENDING_MINUTES = 10;

/** An app's code has only six digits, so guesses are limited for the account, wherever they come from. */
const APP_CODES = [
  { id: "secondfactor.app", max: 10, minutes: 15 },
  { id: "secondfactor.app.daily", max: 50, minutes: 24 * 60 },
];
/** This limit is per IP address, so that someone who has the password cannot lock the owner out. */
const RECOVERY_CODES = { id: "secondfactor.recovery", max: 10, minutes: 15 };

/** Returns the reply that asks for the account's second factor. */
export function startChallenge({ wiki, session }: WebRequest, { name }: Account): Reply {
  session.set(PENDING, wiki.tickets.issue(PENDING, name, PENDING_MINUTES));
  return { redirect: wiki.actionUrl({ do: "secondfactor" }) };
}

const readTicket = ({ session }: WebRequest): string => String(session.get(PENDING) ?? "");

const createExpiredError = (): WikiError =>
  new WikiError("This sign-in is over. Please start again.", {}, "forbidden");

function finishSignIn(request: WebRequest): Promise<Reply> {
  const { tickets, accounts } = request.wiki;
  const account = accounts.get(tickets.redeem(PENDING, readTicket(request)) ?? "");
  if (!account) throw createExpiredError();
  return request.signIn(account, { isVerified: true });
}

async function useAppCode({ wiki }: WebRequest, factors: Factors, code: string): Promise<boolean> {
  for (const limit of APP_CODES) wiki.throttle(limit, factors.account);
  const secret = factors.getAppSecret();
  const step = secret === undefined ? undefined : await findCodeStep(secret, code);
  return step !== undefined && factors.useAppStep(step);
}

function useRecoveryCode({ wiki, ip }: WebRequest, factors: Factors, code: string): boolean {
  wiki.throttle(RECOVERY_CODES, ip);
  if (!factors.useRecoveryCode(code)) return false;
  wiki.log.info("account.recovery_code_used", { name: factors.account, left: factors.countRecoveryCodes() });
  return true;
}

async function pressCode(request: WebRequest, factors: Factors): Promise<Reply> {
  const { wiki, ip } = request;
  const typed = request.required("code");
  const appCode = parseAppCode(typed);
  const isRight = appCode
    ? await useAppCode(request, factors, appCode)
    : useRecoveryCode(request, factors, typed);
  if (isRight) return finishSignIn(request);
  const reason = "the code is wrong, or has been used";
  wiki.log.warn("signin.failed", { method: "secondfactor", ip, user: factors.account, reason });
  throw new WikiError("That code is wrong, or has been used.", {}, "forbidden");
}

function buildCodeSection({ site }: WebRequest, factors: Factors): FormSection {
  const field = factors.getAppSecret()
    ? buildCodeField(site.t("Code"), site.t("From your authenticator app, or one of your recovery codes."))
    : buildCodeField(site.t("Recovery code"));
  return {
    id: "code",
    fields: [field],
    buttons: [{ value: "Verify", label: site.t("Sign in"), press: (sent) => pressCode(sent, factors) }],
    footer: site.t("If you have lost them all, an administrator can remove your second factor."),
  };
}

function buildPasskeySection({ wiki, site }: WebRequest, factors: Factors): FormSection {
  const press = createPasskeyPress(
    () => createSignInOptions(wiki, factors),
    async (request) => {
      await verifyPasskey(request, factors);
      return finishSignIn(request);
    },
  );
  return {
    id: "passkey",
    footer: renderPasskeyFailure(site),
    fields: [CREDENTIAL_FIELD],
    buttons: [{ value: "Use Passkey", label: site.t("Use a passkey"), press }],
  };
}

/** `do=secondfactor`: asks someone who has passed the first step for a code or a passkey. */
export const challenge = passkeyFormAction("anyone", (request) => {
  const { wiki, site } = request;
  const name = wiki.tickets.peek(PENDING, readTicket(request));
  if (name === undefined) throw createExpiredError();
  const factors = openFactors(wiki, name);
  const form = request.form("secondfactor", site.t("Confirm that you are {name}", { name }));
  if (factors.listPasskeys().length > 0) form.sections.push(buildPasskeySection(request, factors));
  form.sections.push(buildCodeSection(request, factors));
  return form;
});
