import type { Json } from "../base/json.ts";
import type { Layout } from "../names/index.ts";
import type { Replaceable } from "../plugin/compile-hooks.ts";
import type {
  AutomaticFile,
  Page,
  ScannedPage,
  Settings,
  Site,
  StateStore,
  ViewCall,
} from "../plugin/index.ts";
import type { Program } from "./program.ts";
import type { RpcValue } from "./rpc/values.ts";

/** What the library functions can use during one call of a hook. */
export interface CallScope {
  readonly site?: Site;
  readonly page?: Page;
  readonly scanned?: ScannedPage;
  readonly state?: StateStore;
  /** Present only in the `pagetemplate` hook. */
  readonly view?: ViewCall;
  /** The original of the injected function that is running. Calling the site's version would recurse forever. */
  readonly replaced?: Partial<Replaceable>;
  /** If true, the text of an `error` call is shown to the author or visitor, instead of as a plugin failure. */
  readonly isErrorShown?: boolean;
  /** Present only while the setup is being read. */
  readonly setSetting?: (key: string, value: Json) => void;
  /** Present only in the `refresh` hook. */
  readonly addSource?: (file: AutomaticFile) => void;
}

/** The paths that a plugin sees as `srcdir` and `destdir`. For a served site, `srcdir` is its repository. */
export interface Folders {
  readonly srcdir: string;
  readonly destdir: string;
}

/** The part of a `Host` that the library functions use. */
export interface HostState {
  readonly program: Program;
  readonly settings: Settings;
  readonly folders: Folders;
  readonly layout: Layout;
  /** The values that the plugin has put in `%config`. */
  readonly config: Map<string, RpcValue>;
  /** The command-line arguments that hookwiki does not know. */
  readonly args: string[];
}

export interface LibraryContext extends CallScope {
  readonly host: HostState;
}

/** Functions that a plugin may call, by ikiwiki's names for them. */
export type Library = Readonly<
  Record<string, (context: LibraryContext, params: readonly RpcValue[]) => RpcValue | Promise<RpcValue>>
>;

export function requireSite({ site }: LibraryContext): Site {
  if (!site) throw new Error("the wiki's pages cannot be read from this hook");
  return site;
}

export function requirePage({ page }: LibraryContext): Page {
  if (!page) throw new Error("no page is being rendered");
  return page;
}
