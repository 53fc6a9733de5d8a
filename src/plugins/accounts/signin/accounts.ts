import {
  CORE,
  definePlugin,
  defineSetting,
  type Form,
  type FormSection,
  formAction,
  html,
  type Settings,
  type Site,
  type WebRequest,
} from "hookwiki";
import {
  foldName,
  formatInEnglish,
  listAdminTabs,
  matchesGlob,
  readGroups,
  reviewAccountNames,
  SERVER,
} from "hookwiki/util";
import { buildEmailSection, confirmemail } from "./email-address.ts";

const OPEN_REGISTRATION = defineSetting("open_registration", {
  type: "boolean",
  default: false,
  description: "Anyone may make themselves an account.",
  safe: true,
});

export const ACCOUNT_CREATION_PASSWORD = defineSetting("account_creation_password", {
  type: "string",
  default: "",
  description: "Lets those who know it make themselves an account, and nobody else.",
  safe: true,
  secret: true,
});

export function getRegistrationMode(settings: Settings): "open" | "password" | "closed" {
  if (settings.get(ACCOUNT_CREATION_PASSWORD) !== "") return "password";
  return settings.get(OPEN_REGISTRATION) ? "open" : "closed";
}

/** Limits the accounts that one IP address may register, by any method. */
export const REGISTRATIONS = { id: "registrations", max: 20, minutes: 60 };

function listGroupsOf(site: Site, user: string): string[] {
  const groups = [...readGroups(site.setting(SERVER.groups))];
  return groups.flatMap(([group, members]) => (members.map(foldName).includes(foldName(user)) ? group : []));
}

function buildSignOutSection({ site, account }: WebRequest): FormSection {
  return {
    id: "signout",
    content: account && site.t("You are signed in as {name}.", { name: account.name }),
    fields: [],
    buttons: [
      {
        value: "Logout",
        label: site.t("Sign out"),
        async press(request) {
          await request.signOut();
          return { redirect: request.wiki.pageUrl() };
        },
      },
    ],
  };
}

function listAdminSections(request: WebRequest): FormSection[] {
  const tabs = request.account?.isAdmin ? listAdminTabs(request) : [];
  if (tabs.length === 0) return [];
  const links = tabs.map(({ url, label }) => html`<a class="button" href="${url}">${label}</a>`);
  const content = html`<div class="buttons">${links}</div>`;
  return [
    { id: "administration", title: request.site.t("Administration"), content, fields: [], buttons: [] },
  ];
}

/** Stands for the sections of every plugin that is not named here. */
const OTHERS = "*";

/** The order of the sections on the preferences page: those for everyone first, and those for programmers last. */
const PREFERENCES = [
  ["signout", "displayname", "email", "watch"],
  ["password", "secondfactor", "oidc"],
  [OTHERS, "administration", "upstream"],
  ["git", "git-tokens", "api", "api-tokens"],
].flat();

/** Orders the preferences by subject. Otherwise their order would be that of the plugins. */
function sortPreferences({ sections }: Form): void {
  const rank = (id: string): number => PREFERENCES.indexOf(PREFERENCES.includes(id) ? id : OTHERS);
  sections.sort((a, b) => rank(a.id) - rank(b.id));
}

export const accounts = definePlugin({
  id: "accounts",
  description: "The sign-in form and the preferences page, which other plugins fill.",
  enabled: "always",
  settings: [OPEN_REGISTRATION, ACCOUNT_CREATION_PASSWORD, ...Object.values(SERVER)],
  actions: {
    signin: formAction("anyone", (request) => request.form("signin", request.site.t("Sign in"))),
    signout: formAction("anyone", (request) => {
      const form = request.form("signout", request.site.t("Sign out"));
      form.sections.push(buildSignOutSection(request));
      return form;
    }),
    prefs: formAction("account", (request) => {
      const form = request.form("prefs", request.site.t("Your account"));
      form.sections.push(buildSignOutSection(request), ...listAdminSections(request));
      if (request.account) form.sections.push(buildEmailSection(request, request.account));
      return form;
    }),
    confirmemail,
  },
  pagespecs: {
    user: ({ argument, attempt }) => attempt?.user !== undefined && matchesGlob(argument, attempt.user),
    group({ site, argument, attempt }) {
      if (attempt?.user === undefined) return false;
      const groups = attempt.groups ?? listGroupsOf(site, attempt.user);
      return groups.some((group) => matchesGlob(argument, group));
    },
    admin: ({ attempt }) => attempt?.isAdmin === true,
    ip: ({ argument, attempt }) => attempt?.ip !== undefined && matchesGlob(argument, attempt.ip),
  },
  hooks: {
    start({ wiki }) {
      // Do not warn while there are no accounts, because a new wiki lists its administrator before that account exists.
      const warnings = reviewAccountNames(wiki);
      if (warnings.length === 0 || wiki.accounts.list().length === 0) return;
      for (const warning of warnings) wiki.log.warn("setup.warning", { message: formatInEnglish(warning) });
    },
    checkconfig({ settings, warn }) {
      if (!settings.get(CORE.private)) return;
      if (settings.get(CORE.primary) !== "") {
        warn(
          "A mirror has no accounts, so nobody can read a private wiki on it; send readers to the primary.",
        );
      } else if (getRegistrationMode(settings) === "open") {
        warn("open_registration lets anyone make an account, and so read this private wiki.");
      }
    },
    pagetemplate({ page, view, variables }) {
      if (view === "page") variables.prefsurl = page.site.actionUrl({ do: "prefs" });
    },
    formbuilder_setup: {
      order: "last",
      run({ form, request }) {
        if (form.name === "prefs") sortPreferences(form);
        if (form.name !== "signin" || form.sections.length > 0) return;
        const content = request.site.t("This wiki offers no way to sign in here.");
        form.sections.push({ id: "none", content, fields: [], buttons: [] });
      },
    },
  },
});
