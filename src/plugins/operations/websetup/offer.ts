import { CORE, defineSetting, type Plugin, type Setting, type Wiki } from "hookwiki";

export const WEBSETUP = {
  unsafe: defineSetting("websetup_unsafe", {
    type: "list",
    default: [],
    description: "More settings that cannot be changed in the browser.",
  }),
  forced: defineSetting("websetup_force_plugins", {
    type: "list",
    default: [],
    description: "More plugins that cannot be turned on or off in the browser.",
  }),
};

/**
 * The plugins that can be turned on or off in the browser. The list leaves out those that sanitise, sign
 * people in, guard changes, run programs or read folders, and all that are not built in.
 */
const SWITCHABLE = `404 admonition anonok attachment autoindex blame brokenlinks calendar camelcase color
  comments conditional cutpaste date diff editdiff edittemplate favicon field format getfield getsource
  forwarding gollum goodstuff goto
  graphviz h1title highlight history img inline linkmap listdirectives localstyle map math mermaid
  mirrorlist moderatedcomments more notifyemail opendiscussion orphans outline pagecount pagestats
  pagetemplate pagetree parentlinks po poll prettydate progress recentchanges recentchangesdiff relativedate
  remove rename repolist search shortcut sidebar smiley sortnaturally spamcontrol table tag template
  templatebody testpagespec teximg theme toc toggle trail txt typography userlist version ymlfront`;

export interface SettingGroup {
  /** Undefined for the settings that belong to no plugin. */
  readonly plugin: Plugin | undefined;
  readonly settings: readonly Setting[];
}

/** Returns the core's settings and those of the plugins, each key once. */
export function listAllSettings({ setup }: Wiki, isWanted = (_plugin: Plugin) => true): Setting[] {
  const all = [
    ...Object.values(CORE),
    ...setup.plugins.filter(isWanted).flatMap(({ settings = [] }) => settings),
  ];
  return [...new Map(all.map((setting) => [setting.key, setting])).values()];
}

const compareIds = (a: Plugin, b: Plugin): number => (a.id < b.id ? -1 : 1);

/** Returns the settings of enabled plugins that may be changed in the browser. */
export function listOfferedSettings({ setup, site, settings }: Wiki): SettingGroup[] {
  const taken = new Set(settings.get(WEBSETUP.unsafe));
  // Two plugins may share a setting, and a form may not repeat a field.
  const take = ({ key, safe, path, type }: Setting): boolean =>
    safe === true && !path && type !== "data" && !taken.has(key) && Boolean(taken.add(key));
  const enabled = setup.plugins.filter(({ id }) => site.isEnabled(id)).sort(compareIds);
  return [undefined, ...enabled]
    .map((plugin) => ({
      plugin,
      settings: (plugin ? (plugin.settings ?? []) : Object.values(CORE)).filter(take),
    }))
    .filter((group) => group.settings.length > 0);
}

export function listSwitchablePlugins({ setup, settings }: Wiki): Plugin[] {
  const [allowed, forced] = [SWITCHABLE.split(/\s+/), settings.get(WEBSETUP.forced)];
  const isFree = (id: string): boolean => allowed.includes(id) && !forced.includes(id);
  return setup.plugins.filter(({ id, enabled }) => isFree(id) && enabled !== "always").sort(compareIds);
}
