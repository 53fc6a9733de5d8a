import {
  type Action,
  type Form,
  formAction,
  type Html,
  html,
  type Reply,
  type Site,
  type WebRequest,
} from "hookwiki";

/** The script `passkey` finds its forms by this field, and fills it in. */
export const CREDENTIAL_FIELD = { name: "credential", type: "hidden" } as const;

/** Returns a message that the script shows if the browser gives it no passkey. */
export function renderPasskeyFailure(site: Site): Html {
  const text = site.t("The browser gave no passkey. You may have cancelled, or this device may not have it.");
  return html`<p class="notice danger" role="alert" data-passkey-failure hidden>${text}</p>`;
}

const addScript = (reply: Reply): Reply => ("view" in reply ? { ...reply, scripts: ["passkey"] } : reply);

/** Creates an action for a form that may have a button for passkeys. */
export function passkeyFormAction(
  access: Action["access"],
  start: (request: WebRequest) => Form | Promise<Form>,
): Action {
  const { get, post } = formAction(access, start);
  return {
    access,
    get: async (request) => addScript(await get(request)),
    post: async (request) => addScript(await post(request)),
  };
}
