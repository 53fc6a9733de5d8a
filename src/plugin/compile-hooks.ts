import type { Json } from "../base/json.ts";
import type { Html } from "../markup/html.ts";
import type { Params } from "../markup/params.ts";
import type { Variables } from "../markup/variables.ts";
import type { PageName, Revision, SourcePath } from "../names/index.ts";
import type { History } from "../rcs/rcs.ts";
import type { Settings } from "../setup/setting.ts";
import type { AutomaticFile, Page, ScannedPage } from "./page.ts";
import type { Attempt, Link, Site, WikiFile } from "./site.ts";
import type { StateStore } from "./state.ts";

export type Awaitable<Value> = Value | Promise<Value>;

export interface DirectiveCall<Context = Page> {
  readonly params: Params;
  readonly page: Context;
}

/**
 * A string is wiki text, whose links and markup are processed with the page around it.
 * `Html` is kept from the page's format, and is sanitised but for the parts that `page.seal` marked.
 * An error that is thrown shows in place of the directive.
 */
export type DirectiveRenderer = (call: DirectiveCall) => Awaitable<string | Html>;

export interface Directive {
  readonly render?: DirectiveRenderer;
  /** Without this, the value of each parameter is scanned as wiki text. */
  readonly scan?: (call: DirectiveCall<ScannedPage>) => Awaitable<void>;
  /** The named parameters that it takes, so that any other is reported. Leave out if it takes any. */
  readonly params?: readonly string[];
}

/** A kind of page, by its file extension. An id that starts with `_` makes internal pages. */
export interface Format {
  /** Placeholders for links and directives, which are runs of U+0091, digits and U+0092, must survive. */
  readonly htmlize: (call: { readonly content: string; readonly page: Page }) => Awaitable<string>;
  /** Collects the fields and facts of a page of this format, whatever `wikitext` says. */
  readonly scan?: (call: ContentCall<ScannedPage>) => Awaitable<void>;
  /** Its name in the editor's list of formats. */
  readonly longname?: string;
  /** The page's name keeps the extension. */
  readonly keepextension?: boolean;
  /** The id is a whole file name, such as `Makefile`. */
  readonly noextension?: boolean;
  /** Where links and directives count: everywhere (the default), outside Markdown's code, or nowhere.
   * With `nowhere`, the `scan`, `filter` and `linkify` hooks are not called either. */
  readonly wikitext?: "everywhere" | "outside-code" | "nowhere";
}

export interface MatchCall {
  readonly site: Site;
  /** The page being tested. It need not exist when there is an `attempt`. */
  readonly name: PageName;
  /** What stands between the brackets. */
  readonly argument: string;
  /** The page that the PageSpec is on; empty if it is on none. */
  readonly from: string;
  readonly attempt: Attempt | undefined;
}

export interface PageSpecFunction {
  (call: MatchCall): boolean;
  /**
   * For a function that only pages with a certain link can match: the link's text or target.
   * Only those pages are then tested.
   */
  readonly requiredLink?: (call: Omit<MatchCall, "name">) => string | undefined;
}

/** Gives the key that a page is sorted by, smallest first. */
export type SortOrder = (call: Pick<MatchCall, "site" | "name" | "argument">) => string | number;

export interface ContentCall<Context = Page> {
  readonly page: Context;
  readonly content: string;
}

export interface ViewCall {
  /** The page that the view is filled on, which makes the URLs. */
  readonly page: Page;
  /** The page that the view is about. It differs from `page.name` for an item of a blog or feed. */
  readonly subject: PageName;
  /** Such as `page` or `inlinepage`. */
  readonly view: string;
  readonly variables: Variables;
  /** Whether the view mentions a variable. What it does not mention need not be worked out. */
  uses(variable: string): boolean;
}

export interface DatedFile extends AutomaticFile {
  readonly time: number;
}

/** The hooks of the compiler, in the order in which they are called. */
export interface CompileHooks {
  /** Runs while the setup is read. It takes its own options out of `args`, and may `set` any setting. */
  getopt(call: {
    readonly args: string[];
    readonly settings: Settings;
    set(key: string, value: Json): void;
  }): Awaitable<void>;
  /** Throws if the settings cannot work, or warns. */
  checkconfig(call: { readonly settings: Settings; warn(text: string): void }): Awaitable<void>;
  /** Runs once, before the first update without this plugin. Its state goes afterwards. */
  disable(call: { readonly settings: Settings; readonly state: StateStore }): Awaitable<void>;
  /** Runs before every update, and gives the files that the plugin adds to the source. */
  refresh(call: {
    readonly settings: Settings;
    readonly history: History;
    readonly state: StateStore;
    readonly revision: Revision | undefined;
  }): Awaitable<readonly DatedFile[] | undefined>;
  /** Gets the source before its links and directives are scanned, and may return other text to scan. */
  scan(call: ContentCall<ScannedPage>): Awaitable<string | undefined> | Awaitable<void>;
  /** Gives the pages that should exist because this page or attachment does. */
  autopages(call: {
    readonly site: Site;
    readonly file: WikiFile;
    readonly created: number;
    readonly links: readonly Omit<Link, "target">[];
  }): Awaitable<readonly AutomaticFile[]>;
  /** Sees the sources that are about to be rendered, and names more: those that show something from outside. */
  needsbuild(
    call: UpdateCall & {
      readonly removed: readonly WikiFile[];
      /** Leaves what is published of a page as it is. Each later update offers the page again. */
      hold(name: string): void;
    },
  ): Awaitable<Names>;
  /** Changes a template's source before it is parsed. */
  readtemplate(call: {
    readonly id: string;
    readonly file: WikiFile | undefined;
    readonly content: string;
  }): Awaitable<string>;
  /** Changes a page's source before it is rendered. */
  filter(call: ContentCall): Awaitable<string>;
  /** Gives a directive for a name that no plugin registered, as shortcuts do. */
  finddirective(call: {
    readonly site: Site;
    readonly name: string;
  }): Awaitable<DirectiveRenderer | undefined>;
  /** Changes wiki text after directives have run and wiki links are made. `hold` keeps HTML from the format. */
  linkify(call: ContentCall & { hold(content: Html): string }): Awaitable<string>;
  /** Changes a page's body after the sanitiser, so what it adds must be safe. */
  sanitize(call: ContentCall): Awaitable<string>;
  /** Sees the finished body of a page that is being built. */
  indexhtml(call: ContentCall): Awaitable<void>;
  /** Names another view than `page` for the page. */
  templatefile(call: { readonly page: Page }): Awaitable<string | undefined>;
  /** Adds links to the page's bar of actions. */
  pageactions(call: { readonly page: Page }): Awaitable<readonly Html[]>;
  /** Adds to or changes the variables of any view. */
  pagetemplate(call: ViewCall): Awaitable<void>;
  /** Changes the whole document. */
  format(call: ContentCall): Awaitable<string>;
  /** Sees the sources that were rendered, and names more to render. None is rendered twice. */
  build_affected(call: UpdateCall): Awaitable<Names>;
  /** After an update, with the sources that were removed. */
  delete(call: UpdateCall): Awaitable<void>;
  /** After an update, with the sources that were rendered, for whatever reason. */
  rendered(call: UpdateCall): Awaitable<void>;
  /** After an update, with the sources that were added, changed or removed. */
  changes(call: UpdateCall): Awaitable<void>;
  /** Ends every update, even one that changed nothing, just before `site.state` is saved. */
  savestate(call: { readonly site: Site }): Awaitable<void>;
}

/** Of pages. One that does not exist is passed over. */
export type Names = readonly string[] | undefined;

export interface UpdateCall {
  readonly site: Site;
  readonly files: readonly WikiFile[];
}

/** The functions that a plugin may replace. */
export interface Replaceable {
  formatTime(site: Site, time: number, format: string | undefined): string;
  displayTime(site: Site, time: number, format: string | undefined): Html;
  /** The names that a link may mean, best first. It must depend on its arguments alone. */
  linkCandidates(from: string, link: string): readonly string[];
  /** The name of the page kept in a file. It must depend on its arguments alone. */
  pageName(path: SourcePath): PageName | undefined;
}
