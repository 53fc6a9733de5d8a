import { CORE, definePlugin, type MenuEntry, type Reply, SignInNeeded, type WebRequest } from "hookwiki";
import { listAdminTabs, publishScript } from "hookwiki/util";

async function listEntries(request: WebRequest): Promise<MenuEntry[]> {
  const { wiki, site, account, fields } = request;
  if (!account) return [];
  const name = site.file(fields.get("page") ?? "")?.name;
  const buildEntry = (label: string, url: string): MenuEntry => ({ menu: "account", label, url });
  const changesUrl = wiki.actionUrl({ do: "recentchanges", user: account.name });
  const adminUrl = account.isAdmin && listAdminTabs(request)[0]?.url;
  return [
    ...(site.isEnabled("recentchanges") ? [buildEntry(site.t("My changes"), changesUrl)] : []),
    ...(await wiki.hooks.all("menu", { request, account, name })).flatMap((entries) => entries ?? []),
    ...(adminUrl ? [buildEntry(site.t("Administration"), adminUrl)] : []),
    buildEntry(site.t("Preferences"), wiki.actionUrl({ do: "prefs" })),
  ];
}

const toVariables = (entries: readonly MenuEntry[]) => entries.map((entry) => ({ ...entry }));

/** Returns the two menus as HTML for the script, or null if nobody is signed in. */
async function renderMenus(request: WebRequest): Promise<Reply> {
  const { wiki, account } = request;
  if (!account) return { json: null };
  const entries = await listEntries(request);
  const own = entries.filter(({ menu }) => menu === "account");
  const page = wiki.dynamicPage();
  const accountMenu = await page.view("account-menu", {
    name: account.name,
    count: own.reduce((sum, { count = 0 }) => sum + count, 0),
    entries: toVariables(own),
    cgiurl: wiki.actionUrl(),
    sid: request.sid,
  });
  const pageMenu = await page.view("menu-list", {
    entries: toVariables(entries.filter(({ menu }) => menu === "page")),
  });
  return { json: { name: account.name, account: accountMenu.markup, page: pageMenu.markup } };
}

/** Shows the same entries as a page of links, for a browser that runs no script. */
async function showLinks(request: WebRequest): Promise<Reply> {
  const { wiki, site, account, fields } = request;
  if (!account) throw new SignInNeeded();
  const signOut = { label: site.t("Sign out"), url: wiki.actionUrl({ do: "signout" }) };
  return {
    title: site.t("More"),
    about: site.file(fields.get("page") ?? "")?.name,
    view: "menu",
    variables: { entries: [...toVariables(await listEntries(request)), signOut] },
  };
}

export const usermenu = definePlugin({
  id: "usermenu",
  description: "Shows on each page who is signed in, with a menu that other plugins add to.",
  enabled: "default",
  actions: {
    menu: { access: "anyone", get: showLinks },
    menudata: { access: "anyone", get: renderMenus },
  },
  hooks: {
    pagetemplate({ page, view, variables, uses }) {
      if (view !== "page" || !uses("menuurl")) return;
      const { site } = page;
      variables.menuurl = site.actionUrl({ do: "menu", ...(!variables.dynamic && { page: page.name }) });
      if (!variables.menuurl) return;
      // Whoever can read a private wiki is signed in.
      variables.is_signed_in ??= site.setting(CORE.private);
      page.addScript(publishScript(page, "usermenu"));
    },
  },
});
