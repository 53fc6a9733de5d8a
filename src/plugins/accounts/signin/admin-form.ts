import { type Action, type Form, formAction, type Html, html, type Reply, type WebRequest } from "hookwiki";
import { listAdminTabs } from "hookwiki/util";

function addTabs(request: WebRequest, reply: Reply): Reply {
  if (!("view" in reply)) return reply;
  const tabs = listAdminTabs(request).map((tab) => ({ ...tab, current: tab.action === "userlist" }));
  return { ...reply, view: "admin-form", variables: { ...reply.variables, tabs } };
}

/** Creates an action for a form that belongs to the accounts page, and shows its tabs. */
export function adminFormAction(start: (request: WebRequest) => Form): Action {
  const { access, get, post } = formAction("admin", start);
  return {
    access,
    get: async (request) => addTabs(request, await get(request)),
    post: async (request) => addTabs(request, await post(request)),
  };
}

/** Returns a notice with a secret link for the administrator to copy. */
export function renderSecretLink(text: string, url: string): Html {
  return html`${text} <code class="secretlink">${url}</code>`;
}
