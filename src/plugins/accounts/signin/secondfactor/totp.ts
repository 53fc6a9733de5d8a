// Codes from an authenticator app (RFC 6238), with the parameters that every app supports: SHA-1, 6 digits, 30 s.
import { CORE, type FormField, Html, html, type Site } from "hookwiki";

export function buildCodeField(label: string, hint?: string): FormField {
  return { name: "code", label, hint, required: true, autocomplete: "one-time-code" };
}

/** Returns the digits if the text looks like an app's code. Apps show a space in the middle. */
export function parseAppCode(typed: string): string | undefined {
  return /^\d{6}$/.exec(typed.normalize("NFKC").replace(/\s/g, ""))?.[0];
}

export async function createAppSecret(): Promise<string> {
  const { Secret } = await import("otpauth");
  return new Secret().base32;
}

/** Returns the code's time step, or undefined if the code is wrong. The device's clock may be off by one step. */
export async function findCodeStep(secret: string, token: string): Promise<number | undefined> {
  const { TOTP } = await import("otpauth");
  const totp = new TOTP({ secret });
  const timestamp = Date.now();
  const delta = totp.validate({ token, timestamp, window: 1 });
  return delta === null ? undefined : totp.counter({ timestamp }) + delta;
}

/** Shows the secret as a QR code, and as text for typing. */
export async function renderAppSecret(site: Site, label: string, secret: string): Promise<Html> {
  const [{ TOTP }, { renderSVG }] = await Promise.all([import("otpauth"), import("uqr")]);
  // The issuer may have no colon, which separates it from the account. It is shortened to fit in a QR code.
  const issuer = [...site.setting(CORE.wikiname).replaceAll(":", " ")].slice(0, 40).join("");
  const svg = renderSVG(new TOTP({ issuer, label, secret }).toString(), { border: 4 });
  return html`<p>${site.t("Scan this with your authenticator app, or type the key into it.")}</p>
<div role="img" aria-label="${site.t("The key as a QR code")}" style="max-width: 15rem">${new Html(svg)}</div>
<code class="secretlink">${secret.replace(/.{4}(?=.)/g, "$& ")}</code>`;
}
