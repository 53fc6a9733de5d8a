import { CORE, defineSetting, type Hooks, type Site, WikiError } from "hookwiki";
import { compareText, isRecord, memoize } from "hookwiki/util";

export interface Language {
  /** As in file names, such as `pt_BR`. */
  readonly code: string;
  /** As in HTML and HTTP, such as `pt-BR`. */
  readonly tag: string;
  readonly name: string;
}

const CODE = /^[a-z]{2,3}(?:[-_](?:[a-z]{4}|[a-z]{2}|\d{3})){0,2}$/i;
const LINK_MODES = ["default", "current", "negotiated"];

const parseLanguage = memoize(200, (text: string): Language => {
  const [code = "", name] = text.split("|").map((part) => part.trim());
  if (!CODE.test(code))
    throw new WikiError("“{text}” is not a language code and name, such as fr|Français.", { text });
  const tag = code.replaceAll("_", "-");
  return { code, tag, name: name || (new Intl.DisplayNames(tag, { type: "language" }).of(tag) ?? code) };
});

const MASTER_LANGUAGE = defineSetting("po_master_language", {
  type: "string",
  default: "",
  example: "en|English",
  description: "The code and name of the language that pages are written in.",
  safe: true,
  check: (text) => void (text && parseLanguage(text)),
});

const OTHER_LANGUAGES = defineSetting("po_slave_languages", {
  type: "list",
  default: [],
  description: "The code and name of each language that pages are translated into.",
  example: "[fr|Français, de|Deutsch]",
  safe: true,
  check: (texts) => void texts.map((text) => parseLanguage(text)),
});

export const TRANSLATABLE_PAGES = defineSetting("po_translatable_pages", {
  type: "pagespec",
  default: "",
  description: "The pages that can be translated.",
  example: "index or guide/*",
  safe: true,
});

export const LINK_TO = defineSetting("po_link_to", {
  type: "string",
  default: "default",
  description:
    "Where links lead: to the master page (`default`), to the linking page's language (`current`), or to the browser's (`negotiated`).",
  safe: true,
  check(mode) {
    if (mode !== "" && !LINK_MODES.includes(mode))
      throw new WikiError("it must be default, current or negotiated.");
  },
});

export const SETTINGS = [MASTER_LANGUAGE, OTHER_LANGUAGES, TRANSLATABLE_PAGES, LINK_TO];

/** Without the setting, pages are in the language of the interface. ikiwiki takes them to be English. */
export function getMasterLanguage(site: Site): Language {
  return parseLanguage(
    site.setting(MASTER_LANGUAGE) || (site.setting(CORE.from_ikiwiki) ? "en" : site.language),
  );
}

/** Returns the languages of translations, each once. */
export function listOtherLanguages(site: Site): Language[] {
  const seen = new Set([getMasterLanguage(site).code]);
  const languages = site.setting(OTHER_LANGUAGES).map((text) => parseLanguage(text));
  return languages.filter(({ code }) => !seen.has(code) && seen.add(code));
}

/** Older setup files give the languages as maps: `{code: en, name: English}` and `{fr: Français}`. */
export const convertLanguageMaps: Hooks["getopt"] = ({ settings, set }) => {
  const [master, others] = [settings.raw(MASTER_LANGUAGE.key), settings.raw(OTHER_LANGUAGES.key)];
  if (isRecord(master)) set(MASTER_LANGUAGE.key, `${master.code}|${master.name ?? ""}`);
  if (!isRecord(others)) return;
  const sorted = Object.entries(others).sort(([, a], [, b]) => compareText("en", String(a), String(b)));
  set(
    OTHER_LANGUAGES.key,
    sorted.map(([code, name]) => `${code}|${name ?? ""}`),
  );
};

/** ikiwiki commits a `.pot` file beside each translatable page, and does not publish it. */
export const excludePotFiles: Hooks["getopt"] = ({ settings, set }) => {
  if (!settings.get(CORE.from_ikiwiki)) return;
  set(CORE.exclude.key, [settings.get(CORE.exclude), "\\.pot$"].filter(Boolean).join("|"));
};
