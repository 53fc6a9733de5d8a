// The part of the setup page that lists every setting and plugin by its name.
import type { Plugin, Setting, Site, Variables, WebRequest } from "hookwiki";
import { formatValue, readFieldState } from "./changes.ts";
import { listAllSettings, listOfferedSettings, listSwitchablePlugins } from "./offer.ts";

/** Removes the backticks from a description. They are there for the manual, which is Markdown. */
const describe = (site: Site, description = ""): string => site.t(description).replaceAll("`", "");

function buildSettingVariables(request: WebRequest, setting: Setting) {
  const { wiki, site } = request;
  const state = readFieldState(request, setting.key, formatValue(wiki, setting));
  return {
    ...state,
    value: setting.secret ? "" : state.value,
    type: setting.secret ? "secret" : setting.type,
    is_set: setting.secret && wiki.settings.raw(setting.key) !== undefined,
    description: describe(site, setting.description),
    example: setting.example,
  };
}

function buildPluginVariables(request: WebRequest, { id, description }: Plugin) {
  const { site } = request;
  const state = readFieldState(request, `enable.${id}`, site.isEnabled(id) ? "1" : "");
  return { ...state, id, description: describe(site, description) };
}

/** Returns a test of whether the texts have every word of the filter. */
function createFilter(filter: string): (...texts: (string | undefined)[]) => boolean {
  const words = filter.toLowerCase().split(/\s+/);
  return (...texts) => words.every((word) => texts.join(" ").toLowerCase().includes(word));
}

export function buildAdvancedVariables(request: WebRequest): Variables {
  const { wiki, site, fields } = request;
  const filter = fields.get("setup_filter")?.trim() ?? "";
  const matches = createFilter(filter);
  const isShownOpen = ({ was, value }: { was: string; value: string }) => filter !== "" || was !== value;
  const offered = listOfferedSettings(wiki);
  const groups = offered.flatMap(({ plugin, settings }) => {
    const rows = settings
      .map((setting) => buildSettingVariables(request, setting))
      .filter(({ name, description }) => matches(plugin?.id, name, description));
    return rows.length > 0 ? [{ id: plugin?.id, settings: rows, is_open: rows.some(isShownOpen) }] : [];
  });
  const plugins = listSwitchablePlugins(wiki)
    .map((plugin) => buildPluginVariables(request, plugin))
    .filter(({ id, description }) => matches(id, description));
  const offeredKeys = offered.flatMap(({ settings }) => settings.map(({ key }) => key));
  const fileSettings = listAllSettings(wiki, ({ id }) => site.isEnabled(id))
    .filter(({ key }) => !offeredKeys.includes(key))
    .map(({ key, description }) => ({ name: key, description: describe(site, description) }))
    .filter(({ name, description }) => matches(name, description));
  return {
    filter,
    advanced_open: fields.has("setup_filter"),
    groups,
    plugins,
    plugins_open: plugins.some(isShownOpen),
    file_settings: fileSettings,
  };
}
