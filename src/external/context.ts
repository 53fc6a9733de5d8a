import type { Json } from "../base/json.ts";
import type { AutomaticFile, Page, ScannedPage, Site, StateStore } from "../plugin/index.ts";
import type { Host } from "./host.ts";
import type { Value } from "./rpc/values.ts";

/** What is at hand during one call of a hook. */
export interface Occasion {
  readonly site?: Site;
  readonly page?: Page;
  readonly scanned?: ScannedPage;
  readonly state?: StateStore;
  /** An `error` is then meant for the page's author or the visitor, and is no fault of the plugin's. */
  readonly isErrorShown?: boolean;
  /** Only while the setup is being read. */
  readonly setSetting?: (key: string, value: Json) => void;
  /** Only in the `refresh` hook. */
  readonly addSource?: (file: AutomaticFile) => void;
}

export interface Context extends Occasion {
  readonly host: Host;
}

/** Functions that a plugin may call, by ikiwiki's names for them. */
export type Library = Readonly<
  Record<string, (context: Context, params: readonly Value[]) => Value | Promise<Value>>
>;

export function siteOf({ site }: Context): Site {
  if (!site) throw new Error("the wiki's pages cannot be read from this hook");
  return site;
}

export function pageOf({ page }: Context): Page {
  if (!page) throw new Error("no page is being rendered");
  return page;
}
