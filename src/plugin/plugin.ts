import type { Catalogue } from "../base/messages.ts";
import type { BackEnd } from "../rcs/foreign/back-end.ts";
import type { Setting, Settings } from "../setup/setting.ts";
import type {
  Awaitable,
  CompileHooks,
  Directive,
  DirectiveRenderer,
  Format,
  PageSpecFunction,
  Replaceable,
  SortOrder,
} from "./compile-hooks.ts";
import { markAsOurs } from "./copies.ts";
import type { Query } from "./site.ts";
import type { WebHooks, WebParts } from "./web.ts";

export type Hooks = CompileHooks & WebHooks;

/** A hook, or a hook that runs before or after those of other plugins. */
export type Ordered<Hook> = Hook | { readonly order: "first" | "last"; readonly run: Hook };

/** A value, or a function that makes it from the settings. */
export type Configured<Value> = Value | ((settings: Settings) => Value);

export interface Plugin extends WebParts {
  /** Its name in `add_plugins`, in lower case. */
  readonly id: string;
  /** One sentence, for the manual and the setup page. */
  readonly description?: string;
  /**
   * When it is on without being asked for: `always` cannot be turned off, `default` is on unless disabled,
   * and `recommended` is on for a new site and when there is no setup file. It counts for built-in plugins only.
   */
  readonly enabled?: "always" | "default" | "recommended";
  /** When this changes, every page is rendered again. */
  readonly version?: string;
  /** Plugins that are turned on with this one. */
  readonly requires?: readonly string[];
  readonly settings?: readonly Setting[];
  readonly hooks?: { readonly [Name in keyof Hooks]?: Ordered<Hooks[Name]> };
  /** Promises that `refresh` depends on the settings and the history alone, so that an unchanged site can skip it. */
  readonly hasStableRefresh?: boolean;
  readonly directives?: Readonly<Record<string, DirectiveRenderer | Directive>>;
  readonly formats?: Configured<Readonly<Record<string, Format>>>;
  readonly pagespecs?: Readonly<Record<string, PageSpecFunction>>;
  readonly sorts?: Readonly<Record<string, SortOrder>>;
  readonly queries?: readonly Query[];
  /** Absolute folders whose files are part of the wiki unless it has its own of the same name. */
  readonly underlays?: Configured<readonly string[]>;
  /** Absolute folder of `.eta` views. */
  readonly views?: string;
  /** Extensions that are published as they are although the wiki would ignore them, such as `html`. */
  readonly attachments?: readonly string[];
  /** Catalogues by language, such as `fr`. */
  readonly translations?: Readonly<Record<string, Catalogue>>;
  /** Opens another version control system, which then keeps the wiki. It is called once, at the start. */
  readonly rcs?: (call: { readonly settings: Settings }) => Awaitable<BackEnd>;
  /** Each gets the function that it replaces, and gives the one to use. */
  readonly replace?: {
    readonly [Name in keyof Replaceable]?: (
      replaced: Replaceable[Name],
      settings: Settings,
    ) => Replaceable[Name];
  };
}

export function definePlugin(plugin: Plugin): Plugin {
  return markAsOurs(plugin);
}
