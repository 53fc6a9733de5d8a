import { isRecord } from "../../base/json.ts";
import { setLazyVariable } from "../../markup/variables.ts";
import { baseName, defaultTitle, getParentFolder } from "../../names/index.ts";
import { CORE, defineSetting, linkToName, type Site, type Variables, WikiError } from "../index.ts";

const ALLOW_CONFIG = defineSetting("field_allow_config", {
  type: "boolean",
  default: false,
  description: "Offer the settings that hold nothing private as fields, such as `config-wikiname`.",
});

const FIELD_TAGS = defineSetting("field_tags", {
  type: "data",
  default: {},
  description: "Fields whose values are tags, each with the page that its tags lie below.",
  example: "{ genre: /books/genres }",
  safe: true,
  check(bases) {
    if (isRecord(bases) && Object.values(bases).every((base) => typeof base === "string")) return;
    throw new WikiError("give a page for each field, as in “genre: /books/genres”");
  },
});

/** The settings that change what fields mean. The `field` plugin declares them. */
export const FIELD_SETTINGS = [ALLOW_CONFIG, FIELD_TAGS] as const;

const CONFIG_PREFIX = "config-";
const TAG_PAGE_SUFFIX = "-tagpage";

const SINGLE_VALUED_KEYS = new Set(
  "title titlesort authorsort authorurl description permalink guid enclosure license copyright date updated redir".split(
    " ",
  ),
);

/** The fields that every page has, unless the page sets them itself. */
export const DEFAULT_FIELDS = new Map<string, (site: Site, name: string) => readonly string[]>([
  ["title", (site, name) => [site.title(name)]],
  ["page", (_, name) => [name]],
  ["basename", (_, name) => [baseName(name)]],
  ["parent_page", (_, name) => [getParentFolder(name)].filter(Boolean)],
  [
    "tags",
    (site, name) =>
      site.links(name).flatMap(({ type, text }) => (type === "tag" ? [defaultTitle(text)] : [])),
  ],
]);

/** Returns only the last value for a key such as `title` or `date`, and all values for other keys. */
export function dropReplacedValues(key: string, values: readonly string[]): readonly string[] {
  return SINGLE_VALUED_KEYS.has(key) ? values.slice(-1) : values;
}

/** Returns the link for a value of a field in `field_tags`, or undefined for any other field. */
export function getFieldTagLink(site: Site, key: string, value: string): string | undefined {
  const bases = Object.entries(site.setting(FIELD_TAGS) ?? {});
  const base = bases.find(([field]) => field.toLowerCase() === key)?.[1];
  return typeof base === "string" ? `${base.replace(/\/$/, "")}/${linkToName(value)}` : undefined;
}

function readSettingValues(site: Site, key: string): readonly string[] {
  const value = site.setting(ALLOW_CONFIG) ? site.publicSetting(key) : undefined;
  return [value ?? []].flat().flatMap((item) => {
    if (typeof item === "boolean") return [item ? "1" : "0"];
    return typeof item === "object" ? [] : [String(item)];
  });
}

/** Like `site.field`, but also knows the default fields, `config-SETTING` and `KEY-tagpage`. */
export function readField(site: Site, name: string, field: string): readonly string[] {
  const key = field.toLowerCase();
  if (key.startsWith(CONFIG_PREFIX)) return readSettingValues(site, key.slice(CONFIG_PREFIX.length));
  const ownValues = dropReplacedValues(key, site.field(name, key));
  if (ownValues.length > 0) return ownValues;
  if (!key.endsWith(TAG_PAGE_SUFFIX)) return DEFAULT_FIELDS.get(key)?.(site, name) ?? [];
  const tagKey = key.slice(0, -TAG_PAGE_SUFFIX.length);
  const tags = dropReplacedValues(tagKey, site.field(name, tagKey));
  return tags.flatMap((tag) => getFieldTagLink(site, tagKey, tag) ?? []);
}

/**
 * Adds `field_KEY` and `field_KEY_loop` for each field that a template uses. The prefix prevents a page
 * from overwriting the template's own variables.
 */
export function addFieldVariables(
  variables: Variables,
  site: Site,
  name: string,
  uses: (variable: string) => boolean,
): void {
  const ownKeys = site.fieldKeys(name);
  const settings = site.setting(ALLOW_CONFIG) ? Object.keys(CORE) : [];
  const keys = [
    ...DEFAULT_FIELDS.keys(),
    ...ownKeys.flatMap((key) => [key, key + TAG_PAGE_SUFFIX]),
    ...settings.map((key) => CONFIG_PREFIX + key),
  ];
  for (const key of keys) {
    const [variable, loop] = [`field_${key}`, `field_${key}_loop`];
    if (!uses(variable) && !uses(loop)) continue;
    const readValues = (): readonly string[] | undefined => {
      const values = readField(site, name, key);
      return values.length > 0 ? values : undefined;
    };
    setLazyVariable(variables, variable, () => readValues()?.join(", "));
    setLazyVariable(variables, loop, () => readValues()?.map((value) => ({ [variable]: value })));
  }
}
