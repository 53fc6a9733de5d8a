// The questions at the top of the setup page. Each stands for one or more settings and plugins.
import { CORE, type Json, type WebRequest, type Wiki, WikiError } from "hookwiki";
import { FRONT_PAGE, PAGE_LOCKS, type PageLock, readPageLocks } from "hookwiki/util";
import { listAllSettings } from "./offer.ts";

/** What an answer changes. */
export interface SetupChange {
  readonly values?: Record<string, Json | undefined>;
  /** The plugins to turn on or off. */
  readonly plugins?: Record<string, boolean | undefined>;
}

export interface Question {
  /** The form's field is `basic.ID`. */
  readonly id: string;
  readonly type: "text" | "color" | "select" | "radio" | "checkbox";
  readonly label: string;
  readonly hint?: string | undefined;
  readonly options?: readonly { readonly value: string; readonly label: string }[];
  /** A second field, which some answers need. */
  readonly extra?:
    | { readonly name: string; readonly type: "checkbox" | "password"; readonly label: string }
    | undefined;
  /** The current answer. */
  readonly value: string;
  /** The settings and plugins that an answer changes. The question is read-only if the browser may not set one. */
  readonly keys: readonly string[];
  readonly plugins?: readonly string[];
  answer(value: string): SetupChange;
}

const STOCK_COLOR = "#1d5bc9";

/** Reads a setting of another plugin. */
function readSetting(wiki: Wiki, key: string): Json | undefined {
  const setting = listAllSettings(wiki).find((known) => known.key === key);
  return setting && wiki.settings.get(setting);
}

function askName({ site }: WebRequest): Question {
  return {
    id: "name",
    type: "text",
    label: site.t("The wiki's name"),
    value: site.setting(CORE.wikiname),
    keys: ["wikiname"],
    answer(name) {
      if (name === "") throw new WikiError("The wiki needs a name.");
      return { values: { wikiname: name } };
    },
  };
}

function askColor({ wiki, site, fields }: WebRequest): Question {
  const color = String(readSetting(wiki, "site_color")).toLowerCase();
  const reset = {
    name: "stock_color",
    type: "checkbox",
    label: site.t("Go back to the standard colour"),
  } as const;
  return {
    id: "color",
    type: "color",
    label: site.t("Colour"),
    hint: site.t("For links and buttons."),
    extra: color ? reset : undefined,
    value: color || STOCK_COLOR,
    keys: ["site_color"],
    answer: (chosen) => ({ values: { site_color: fields.get(reset.name) ? undefined : chosen } }),
  };
}

function askLanguage({ wiki, site }: WebRequest): Question {
  const translated = wiki.setup.plugins.flatMap(({ translations = {} }) => Object.keys(translations));
  const options = [...new Set(["en", ...translated, site.language])].map((tag) => ({
    value: tag,
    label: new Intl.DisplayNames([tag], { type: "language" }).of(tag) ?? tag,
  }));
  return {
    id: "language",
    type: "select",
    label: site.t("Language"),
    hint: site.t("For menus, forms and dates."),
    options,
    value: site.language,
    keys: ["locale"],
    answer: (locale) => ({ values: { locale } }),
  };
}

function askReaders({ site, fields }: WebRequest): Question {
  const isPrivate = site.setting(CORE.private);
  const consent = {
    name: "publish",
    type: "checkbox",
    label: site.t("If I choose “Anyone”, make all pages and their history public"),
  } as const;
  return {
    id: "read",
    type: "radio",
    label: site.t("Who may read"),
    hint: site.t("If another web server serves the wiki's files itself, it will not ask anyone to sign in."),
    options: [
      { value: "anyone", label: site.t("Anyone") },
      { value: "accounts", label: site.t("Only people who are signed in") },
    ],
    extra: isPrivate ? consent : undefined,
    value: isPrivate ? "accounts" : "anyone",
    keys: ["private"],
    answer(readers) {
      if (readers === "anyone" && isPrivate && !fields.get(consent.name)) {
        throw new WikiError("To make a private wiki public, also tick the box that confirms it.");
      }
      return { values: { private: readers === "accounts" } };
    },
  };
}

const coversWholeWiki = ({ page, subpages }: PageLock): boolean => subpages && page === FRONT_PAGE;

function askEditors({ wiki, site }: WebRequest): Question {
  const written = [wiki.settings.get(PAGE_LOCKS)].flat();
  const locks = readPageLocks(written);
  const otherLocks = written.filter((entry) => !readPageLocks(entry).some(coversWholeWiki));
  const isLocked = locks.some((lock) => coversWholeWiki(lock) && !lock.unlocked);
  // With `anonok_pagespec`, anonok opens only some pages or only comments. That does not count as "Anyone".
  const isOpen = site.isEnabled("anonok") && readSetting(wiki, "anonok_pagespec") === "";
  return {
    id: "edit",
    type: "radio",
    label: site.t("Who may edit"),
    hint: site.t("Rules for single pages apply as well. Set those with “Who may edit” on the page."),
    options: [
      { value: "anyone", label: site.t("Anyone, without signing in") },
      { value: "accounts", label: site.t("People who are signed in") },
      { value: "admins", label: site.t("Only administrators, and people whom they choose") },
    ],
    value: isLocked ? "admins" : isOpen || !site.isEnabled("signinedit") ? "anyone" : "accounts",
    keys: ["page_locks", "anonok_pagespec"],
    plugins: ["anonok"],
    answer(editors) {
      const needed = editors === "admins" ? "lockedit" : "signinedit";
      if (editors !== "anyone" && !site.isEnabled(needed)) {
        throw new WikiError("That needs the plugin {id}, which wiki.setup turns off.", { id: needed });
      }
      const values: Record<string, Json | undefined> = {};
      if (editors === "admins") values.page_locks = [{ page: FRONT_PAGE, subpages: true }, ...otherLocks];
      else if (isLocked) values.page_locks = otherLocks;
      if (editors === "anyone")
        return { values: { ...values, anonok_pagespec: undefined }, plugins: { anonok: true } };
      return { values, plugins: isOpen ? { anonok: false } : {} };
    },
  };
}

function askJoining({ wiki, site, fields }: WebRequest): Question {
  const hasPassword = readSetting(wiki, "account_creation_password") !== "";
  const label = hasPassword
    ? site.t("The shared password (leave it empty to keep it)")
    : site.t("The shared password, if you chose that");
  return {
    id: "join",
    type: "radio",
    label: site.t("How people join"),
    hint: site.setting(CORE.private) ? site.t("Whoever registers can read this private wiki.") : undefined,
    options: [
      { value: "invitation", label: site.t("Only by invitation") },
      { value: "open", label: site.t("Anyone may register") },
      { value: "password", label: site.t("Anyone who knows a shared password may register") },
    ],
    extra: { name: "join_password", type: "password", label },
    value: hasPassword ? "password" : readSetting(wiki, "open_registration") ? "open" : "invitation",
    keys: ["open_registration", "account_creation_password"],
    answer(way) {
      if (way !== "password")
        return { values: { open_registration: way === "open", account_creation_password: undefined } };
      const password = fields.get("join_password")?.trim();
      if (!password) throw new WikiError("Type the password that people need in order to register.");
      return { values: { open_registration: false, account_creation_password: password } };
    },
  };
}

function askComments({ wiki, site }: WebRequest): Question {
  const pages = readSetting(wiki, "comments_pagespec");
  return {
    id: "comments",
    type: "checkbox",
    label: site.t("Allow comments below pages"),
    hint: site.t("Turning this off hides the comments, and deletes none."),
    value: site.isEnabled("comments") && pages !== "" ? "1" : "",
    keys: ["comments_pagespec"],
    plugins: ["comments"],
    // Turning comments off keeps `comments_pagespec`, so that the same pages have comments when they are on again.
    answer: (isOn) => ({
      plugins: { comments: isOn === "1" },
      values: isOn && !pages ? { comments_pagespec: "*" } : {},
    }),
  };
}

export function listQuestions(request: WebRequest): Question[] {
  return [askName, askColor, askLanguage, askReaders, askEditors, askJoining, askComments].map((ask) =>
    ask(request),
  );
}
