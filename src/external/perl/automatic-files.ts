import { getOrCreate } from "../../base/maps.ts";
import { sourcePath } from "../../names/index.ts";
import type { AutomaticFile, Site } from "../../plugin/index.ts";
import type { Hooks } from "../../plugin/plugin.ts";
import type { Library } from "../context.ts";
import { toText } from "../rpc/values.ts";

/** The files that plugins have asked for in each scan. Every scan has a `Site` of its own. */
const requested = new WeakMap<Site, AutomaticFile[]>();

export const AUTOMATIC_FILES: Library = {
  /** Receives the file that an `add_autofile` callback wrote. A repeated call during rendering is ignored. */
  add_autofile({ scanned, addSource }, [name, content]) {
    const file = { path: sourcePath(toText(name)), content: toText(content) };
    if (scanned) getOrCreate(requested, scanned.site, () => []).push(file);
    else addSource?.(file);
    return 1;
  },
};

export const takeAutomaticFiles: Hooks["autopages"] = ({ site }) => requested.get(site)?.splice(0) ?? [];
