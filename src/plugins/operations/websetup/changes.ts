import {
  type Attempt,
  CORE,
  type Json,
  type Setting,
  type Site,
  type WebRequest,
  type Wiki,
  WikiError,
} from "hookwiki";
import { FRONT_PAGE, SERVER } from "hookwiki/util";
import { listAllSettings, listOfferedSettings, listSwitchablePlugins } from "./offer.ts";

type Fields = WebRequest["fields"];

/** Returns the setting's value as the text of a form field. */
export function formatValue({ settings }: Wiki, setting: Setting): string {
  const value = setting.secret ? "" : settings.get(setting);
  if (typeof value === "boolean") return value ? "1" : "";
  return Array.isArray(value) ? value.join("\n") : String(value);
}

/**
 * Returns a field's text, or undefined if it equals what the form first showed, which is sent as `was.NAME`.
 * So a form that was left open does not undo other people's changes.
 */
export function readEditedField(fields: Fields, name: string, current: string): string | undefined {
  const was = fields.get(`was.${name}`);
  if (was === undefined && !fields.has(name)) return undefined;
  const typed = fields.get(name) ?? "";
  return typed === (was ?? current) ? undefined : typed;
}

/** After a failed save, a field shows the value that was submitted. */
export function readFieldState({ fields, failure }: WebRequest, name: string, current: string) {
  const was = failure && fields.get(`was.${name}`);
  return was === undefined
    ? { name, was: current, value: current }
    : { name, was, value: fields.get(name) ?? "" };
}

/** Throws an error that names the setting if the PageSpec is invalid. */
function matchesFrontPage(site: Site, key: string, pagespec: string, attempt?: Attempt): boolean {
  try {
    return site.matches(pagespec, FRONT_PAGE, { attempt });
  } catch (reason) {
    throw reason instanceof WikiError ? new WikiError("{key}: {reason}", { key, reason }) : reason;
  }
}

function parseValue({ site }: Wiki, { key, type }: Setting, typed: string): Json | undefined {
  const text = typed.trim();
  if (type === "boolean") return text !== "" && text !== "0";
  if (type === "list") return text.split("\n").flatMap((line) => line.trim() || []);
  if (type === "integer") return /^-?\d{1,15}$/.test(text) ? Number(text) : text || undefined;
  if (type === "pagespec") matchesFrontPage(site, key, text);
  return text;
}

/** Returns the changes to the lists of plugins that turn each of `switches` on or off. */
export function switchPlugins(
  wiki: Wiki,
  switches: Readonly<Record<string, boolean | undefined>>,
): Record<string, Json> {
  const added = new Set(wiki.settings.get(CORE.add_plugins));
  const disabled = new Set(wiki.settings.get(CORE.disable_plugins));
  for (const { id, enabled } of listSwitchablePlugins(wiki)) {
    if (switches[id] === true) {
      disabled.delete(id);
      if (enabled !== "default") added.add(id);
    } else if (switches[id] === false) {
      added.delete(id);
      // A plugin that another requires stays on unless it is listed in `disable_plugins`.
      const isRequired = wiki.setup.plugins.some(({ requires }) => requires?.includes(id));
      if (enabled === "default" || isRequired) disabled.add(id);
    }
  }
  const lists = [[CORE.add_plugins, added] as const, [CORE.disable_plugins, disabled] as const];
  return Object.fromEntries(
    lists
      .filter(([setting, ids]) => [...ids].join() !== wiki.settings.get(setting).join())
      .map(([{ key }, ids]) => [key, [...ids]]),
  );
}

function readPluginChanges({ wiki, site, fields }: WebRequest): Record<string, Json> {
  const switches = listSwitchablePlugins(wiki).map(({ id }) => {
    const typed = readEditedField(fields, `enable.${id}`, site.isEnabled(id) ? "1" : "");
    return [id, typed === undefined ? undefined : typed === "1"];
  });
  return switchPlugins(wiki, Object.fromEntries(switches));
}

/** Throws an error that says that `key` cannot be changed on the setup page. Does nothing if `key` is undefined. */
export function refuseFixedName(key: string | undefined): void {
  if (key)
    throw new WikiError("{key} cannot be changed here. Edit wiki.setup instead.", { key }, "forbidden");
}

function refuseUnoffered({ wiki, fields }: WebRequest, offered: readonly Setting[]): void {
  const { plugins } = wiki.setup;
  const switchable = listSwitchablePlugins(wiki);
  const keys = listAllSettings(wiki)
    .map(({ key }) => key)
    .filter((key) => !offered.some((setting) => setting.key === key));
  const switches = plugins.filter((plugin) => !switchable.includes(plugin)).map(({ id }) => `enable.${id}`);
  // Refuse only edited fields, since an old form may still have the settings of a plugin that is now off.
  refuseFixedName([...keys, ...switches].find((name) => readEditedField(fields, name, "") !== undefined));
}

/** Refuses a ban that matches the administrator, who could then not come back to undo it. */
function refuseLockout({ site, wiki, actor }: WebRequest, bans: Json | undefined): void {
  const { key } = SERVER.banned_users;
  for (const entry of Array.isArray(bans) ? bans.map(String) : []) {
    const isOwn = entry.includes("(")
      ? matchesFrontPage(site, key, entry, actor)
      : wiki.accounts.get(entry)?.name === actor.user;
    if (isOwn) throw new WikiError("{key}: “{entry}” would ban you too.", { key, entry });
  }
}

/** Returns the values that the submitted form changes in `wiki.setup`. */
export function readSetupChanges(request: WebRequest): Record<string, Json | undefined> {
  const { wiki, fields } = request;
  const offered = listOfferedSettings(wiki).flatMap(({ settings }) => settings);
  refuseUnoffered(request, offered);
  const changes: Record<string, Json | undefined> = readPluginChanges(request);
  for (const setting of offered) {
    const typed = readEditedField(fields, setting.key, formatValue(wiki, setting));
    if (typed !== undefined) changes[setting.key] = parseValue(wiki, setting, typed);
    else if (fields.get(`clear.${setting.key}`) === "1") changes[setting.key] = undefined;
  }
  refuseLockout(request, changes[SERVER.banned_users.key]);
  return changes;
}
