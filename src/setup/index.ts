export { CORE } from "./core.ts";
export { SettingError, SetupError } from "./errors.ts";
export type { Setting, Settings } from "./setting.ts";
export { createSettings } from "./settings.ts";
