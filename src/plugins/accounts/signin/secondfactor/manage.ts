// The page on which people add and remove their own second factors.
import {
  type Account,
  type FormButton,
  type FormSection,
  type Html,
  html,
  SignInNeeded,
  type WebRequest,
  WikiError,
} from "hookwiki";
import { isRecentlySignedIn } from "../administrators.ts";
import { passkeyFormAction } from "../forms.ts";
import {
  CREDENTIAL_FIELD,
  canUsePasskeys,
  createPasskeyPress,
  createRegistrationOptions,
  readNewPasskey,
  renderPasskeyFailure,
} from "./passkeys.ts";
import { lacksRequiredFactor } from "./required.ts";
import { type Factors, openFactors } from "./store.ts";
import { buildCodeField, createAppSecret, findCodeStep, parseAppCode, renderAppSecret } from "./totp.ts";

/** The session's key for a new app's secret, until the user confirms the app with a correct code. */
const NEW_SECRET = "secondfactor.secret";
const MAX_PASSKEYS = 20;
const MAX_LABEL_LENGTH = 60;

interface Context {
  readonly request: WebRequest;
  readonly account: Account;
  readonly factors: Factors;
}

function logChange({ request, account }: Context, change: string): void {
  request.wiki.log.info("account.second_factor_changed", { name: account.name, change, ip: request.ip });
}

function showNewRecoveryCodes({ request: { site }, factors }: Context): Html {
  const text = site.t(
    "Keep these recovery codes somewhere safe. Each signs you in once if you lose your device. They are shown only now:",
  );
  const codes = factors.replaceRecoveryCodes().map((code) => html`${code}<br>\n`);
  return html`${text} <code class="secretlink">${codes}</code>`;
}

/** Runs `add`. For the account's first factor, also creates recovery codes and ends the account's other sessions. */
async function addFactor(context: Context, change: string, add: () => void): Promise<string | Html> {
  const { request, account, factors } = context;
  const isFirst = !factors.isSet;
  add();
  logChange(context, change);
  if (!isFirst) return request.site.t("The second factor is added.");
  const codes = showNewRecoveryCodes(context);
  request.wiki.accounts.endSessions(account.name);
  await request.signIn(account, { isVerified: true });
  const text = request.site.t(
    "The second factor is added. Your other sign-ins have ended, and your tokens still work.",
  );
  return html`${text} ${codes}`;
}

function buildRemoveButton(context: Context, value: string, change: string, remove: () => void): FormButton {
  const { site } = context.request;
  function press(): string {
    remove();
    logChange(context, change);
    return site.t("The second factor is removed.");
  }
  return { value, label: site.t("Remove"), press };
}

async function confirmApp(context: Context, secret: string): Promise<string | Html> {
  const { request, factors } = context;
  const step = await findCodeStep(secret, parseAppCode(request.required("code")) ?? "");
  if (step === undefined)
    throw new WikiError("That code is wrong. Check your device's clock, and try the next code.");
  request.session.set(NEW_SECRET, undefined);
  return addFactor(context, "app added", () => factors.setApp(secret, step));
}

async function buildAppSection(context: Context): Promise<FormSection> {
  const { request, account, factors } = context;
  const { wiki, site, session } = request;
  const section = { id: "app", title: site.t("Authenticator app"), fields: [] };
  if (factors.getAppSecret() !== undefined) {
    const remove = buildRemoveButton(context, "Remove App", "app removed", () => factors.removeApp());
    return { ...section, content: site.t("You have set up an app."), buttons: [remove] };
  }
  const secret = session.get(NEW_SECRET);
  if (typeof secret === "string") {
    return {
      ...section,
      content: await renderAppSecret(site, account.name, secret),
      fields: [buildCodeField(site.t("The code that the app shows"))],
      buttons: [
        { value: "Confirm App", label: site.t("Add the app"), press: () => confirmApp(context, secret) },
      ],
    };
  }
  async function press() {
    session.set(NEW_SECRET, await createAppSecret());
    return { redirect: wiki.actionUrl({ do: "secondfactors" }) };
  }
  return {
    ...section,
    content: site.t("An app on your phone, or a password manager, shows a new code every 30 seconds."),
    buttons: [{ value: "Add App", label: site.t("Set up an app"), press }],
  };
}

async function addPasskey(context: Context): Promise<string | Html> {
  const { request, factors } = context;
  const typed =
    request.fields
      .get("label")
      ?.replace(/[\s\p{Cc}]+/gu, " ")
      .trim() || request.site.t("Passkey");
  const passkey = {
    ...(await readNewPasskey(request, factors)),
    label: [...typed].slice(0, MAX_LABEL_LENGTH).join(""),
  };
  return addFactor(context, "passkey added", () => {
    if (!factors.addPasskey(passkey)) throw new WikiError("That passkey is already in use.", {}, "conflict");
  });
}

function buildAddPasskeySection(context: Context): FormSection {
  const { request, factors } = context;
  const { wiki, site } = request;
  const section = { id: "passkey", title: site.t("Passkeys"), fields: [], buttons: [] };
  if (!canUsePasskeys(wiki)) {
    return {
      ...section,
      content: site.t(
        "Browsers offer no passkeys at this wiki's address, {url}. They need https and a host name, or localhost. Whoever runs the server can change “url” in wiki.setup.",
        { url: wiki.absoluteUrl(wiki.pageUrl()) },
      ),
    };
  }
  if (factors.listPasskeys().length >= MAX_PASSKEYS) {
    return { ...section, content: site.t("An account may have {limit} passkeys.", { limit: MAX_PASSKEYS }) };
  }
  const press = createPasskeyPress(
    () => createRegistrationOptions(wiki, factors),
    () => addPasskey(context),
  );
  return {
    ...section,
    content: site.t("Your device's fingerprint, face or PIN, or a security key."),
    fields: [{ name: "label", label: site.t("Name of the device") }, CREDENTIAL_FIELD],
    buttons: [{ value: "Add Passkey", label: site.t("Add a passkey"), press }],
    footer: renderPasskeyFailure(site),
  };
}

function buildRemovePasskeySection(context: Context): FormSection {
  const { request, factors } = context;
  const { site } = request;
  const options = factors
    .listPasskeys()
    .map(({ id, label, created }) => ({ value: id, label: `${label} (${site.formatTime(created, "%F")})` }));
  const remove = () => factors.removePasskey(request.required("passkey"));
  return {
    id: "passkeys",
    fields: [{ name: "passkey", type: "select", label: site.t("Your passkeys"), options }],
    buttons: [buildRemoveButton(context, "Remove Passkey", "passkey removed", remove)],
  };
}

function buildRecoverySection(context: Context): FormSection {
  const { site } = context.request;
  function press(): Html {
    logChange(context, "recovery codes replaced");
    return showNewRecoveryCodes(context);
  }
  return {
    id: "recovery",
    title: site.t("Recovery codes"),
    content: site.t("Unused codes: {left}. New codes replace them.", {
      left: context.factors.countRecoveryCodes(),
    }),
    fields: [],
    buttons: [{ value: "New Recovery Codes", label: site.t("Create new codes"), press }],
  };
}

/** Returns text that says whether the account has a second factor, and what that means for signing in. */
export function describeFactors({ wiki, site }: WebRequest, account: Account): string {
  if (openFactors(wiki, account.name).isSet) {
    return site.t("Signing in takes your second factor. Git takes a token, and not your password.");
  }
  return lacksRequiredFactor(wiki, account)
    ? site.t("This wiki requires a second factor of administrators. Add one to go on.")
    : site.t("With a second factor, a stolen password is not enough to sign in. Git then takes only tokens.");
}

/** `do=secondfactors`. Without a recent sign-in the form has no buttons, so nothing can be changed. */
export const manage = passkeyFormAction("account", async (request) => {
  const { wiki, site, account } = request;
  if (!account) throw new SignInNeeded();
  const form = request.form("secondfactors", site.t("Second factor"));
  const status = { id: "status", content: describeFactors(request, account), fields: [], buttons: [] };
  if (!(await isRecentlySignedIn(request))) {
    if (request.fields.has("_submit") && !request.failure) {
      throw new WikiError("To confirm this, sign in again first.", {}, "forbidden");
    }
    const url = wiki.actionUrl({ do: "signin", "then.do": "secondfactors" });
    const text = site.t("Changing this needs a sign-in within the last ten minutes.");
    form.sections.push({ ...status, footer: html`${text} <a href="${url}">${site.t("Sign in again")}</a>` });
    return form;
  }
  const factors = openFactors(wiki, account.name);
  const context = { request, account, factors };
  const footer = factors.isSet
    ? undefined
    : site.t("Adding one ends your other sign-ins. If someone may know your password, change it too.");
  form.sections.push({ ...status, footer }, await buildAppSection(context), buildAddPasskeySection(context));
  if (factors.listPasskeys().length > 0) form.sections.push(buildRemovePasskeySection(context));
  if (factors.isSet) form.sections.push(buildRecoverySection(context));
  return form;
});
