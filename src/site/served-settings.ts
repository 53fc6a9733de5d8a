import { CORE, createSettings, type Settings } from "../setup/index.ts";

/** Returns the settings with the `cgiurl` that a served site has by default. */
export function addDefaultCgiurl(settings: Settings): Settings {
  if (settings.get(CORE.cgiurl) !== "") return settings;
  const values = Object.fromEntries(settings.keys().map((key) => [key, settings.raw(key)]));
  const cgiurl = `${settings.get(CORE.url).replace(/\/$/, "")}/wiki.cgi`;
  return createSettings({ ...values, cgiurl });
}
