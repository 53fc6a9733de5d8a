import type { Json } from "../base/json.ts";
import type { Setting, Settings, SettingTypes } from "./setting.ts";
import { readValue } from "./values.ts";

/** Settings over the values of a setup file. Each is validated when it is first read. */
export function createSettings(values: Readonly<Record<string, unknown>>): Settings {
  const present = Object.entries(values).filter(([, value]) => value !== undefined && value !== null);
  // The copy is JSON whatever the caller passed, and is safe from later changes to it.
  const written = new Map<string, Json>(JSON.parse(JSON.stringify(present)));
  const keys = [...written.keys()];
  const validated = new WeakMap<object, unknown>();
  const settings: Settings = {
    get<Type extends keyof SettingTypes>(setting: Setting<Type>): SettingTypes[Type] {
      const known = validated.get(setting);
      if (known !== undefined) return known as SettingTypes[Type];
      // A plugin without types is likely to try the key.
      if (typeof setting !== "object")
        throw new Error("a setting is read through CORE or defineSetting, not by its key");
      const value = readValue(setting, written.get(setting.key) ?? setting.defaultFrom?.(settings));
      validated.set(setting, value);
      return value;
    },
    raw: (key) => written.get(key),
    keys: () => keys,
  };
  return settings;
}
