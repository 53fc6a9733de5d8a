import { SERVER } from "../../plugin/web/settings.ts";
import { getRegistrationMode } from "../../plugins/accounts/signin/accounts.ts";
import { CORE } from "../../setup/index.ts";
import type { LoadedSetup } from "../load-setup.ts";

/** ikiwiki sends mail with sendmail and lets anyone register, so its setup has nothing for either. */
export function listSignInDifferences({ settings, plugins }: LoadedSetup): string[] {
  const isOn = (plugin: string): boolean => plugins.some(({ id }) => id === plugin);
  const hasMail = settings.get(SERVER.smtp_url) !== "";
  const hasOtherWay =
    isOn("passwordauth") || isOn("httpauth") || (isOn("oidc") && settings.raw("oidc_providers"));
  const maySignIn = hasOtherWay || (isOn("emailauth") && hasMail);
  return [
    !settings.get(CORE.disable_plugins).includes("openid") &&
      "Signing in with OpenID is gone. The oidc plugin offers OpenID Connect, which needs oidc_providers.",
    !maySignIn &&
      "Nobody can sign in. Turn on passwordauth, set oidc_providers, or set smtp_url for links by email.",
    maySignIn && !hasMail && "No email is sent, such as a link to sign in with, until you set smtp_url.",
    (isOn("passwordauth") || isOn("emailauth")) &&
      getRegistrationMode(settings) === "closed" &&
      "Visitors cannot make an account until you set open_registration.",
  ].filter((message) => typeof message === "string");
}
