// These types share a file because they refer to each other: a plugin's hooks and actions get the wiki, and
// the wiki lists its plugins and calls their hooks. A type that is not part of that circle belongs elsewhere.

import type { Json } from "../base/json.ts";
import type { Message } from "../base/messages.ts";
import type { Html } from "../markup/html.ts";
import type { Variables } from "../markup/variables.ts";
import type { OutputPath, PageName, Revision, SourcePath } from "../names/index.ts";
import type { ProposedCommit } from "../rcs/rcs.ts";
import type { Awaitable } from "./awaitable.ts";
import type { CompileHooks } from "./compile-hooks.ts";
import { markAsOurs } from "./copies.ts";
import type { PluginParts } from "./parts.ts";
import type { Attempt, Site, WikiFile } from "./site.ts";
import type { Account } from "./web/accounts.ts";
import type { ApiReply, Bearer, JsonSchema, TokenScope } from "./web/api.ts";
import type { Actor, ProposalReceipt } from "./web/changes.ts";
import type { MenuEntry, Rename, StoredDraft, Verdict } from "./web/hooks.ts";
import type { Reply, ViewReply } from "./web/replies.ts";
import type { Access, FormField, Session, Upload } from "./web/requests.ts";
import type { WikiServices } from "./web/services.ts";

export interface Plugin extends PluginParts {
  /** Functions that hookwiki calls at fixed points. docs/hooks.md describes each one. */
  readonly hooks?: { readonly [Name in keyof Hooks]?: Ordered<Hooks[Name]> };
  /**
   * Actions, by the name after `do=`. If two plugins have an action of the same name, the later plugin wins.
   */
  readonly actions?: Readonly<Record<string, Action>>;
  /** Routes of the JSON API. They are served while the `api` plugin is on. */
  readonly api?: readonly ApiRoute[];
  /**
   * What an account has submitted that is not in the repository yet, such as comments in a moderation queue.
   * "Ban and revert" counts and discards it, even while this plugin is off.
   */
  readonly queuedContent?: {
    count(wiki: Wiki, account: string): number;
    discard(wiki: Wiki, account: string): void;
  };
}

/** Defines a plugin. Make the result the default export of the plugin's module. */
export function definePlugin(plugin: Plugin): Plugin {
  return markAsOurs(plugin);
}

export type Hooks = CompileHooks & WebHooks;

/** A hook, or a hook that runs before or after those of other plugins. */
export type Ordered<Hook> = Hook | { readonly order: "first" | "last"; readonly run: Hook };

export type HookName = keyof Hooks;
export type CallOf<Name extends HookName> = Parameters<Hooks[Name]>[0];
export type AnswerOf<Name extends HookName> = Awaited<ReturnType<Hooks[Name]>>;
/** The hooks that pass text from one plugin to the next. */
export type ChainName = { [Name in HookName]: string extends AnswerOf<Name> ? Name : never }[HookName];

export interface HookRunner {
  /** Returns whether any plugin has the hook. */
  has(name: HookName): boolean;
  /** Calls every plugin's hook in order, and returns the results. */
  all<Name extends HookName>(name: Name, call: CallOf<Name>): Promise<AnswerOf<Name>[]>;
  /** Calls the hooks in order until one returns something other than undefined, and returns that. */
  first<Name extends HookName>(name: Name, call: CallOf<Name>): Promise<AnswerOf<Name> | undefined>;
  /** Passes `content` through every hook in order. A hook that returns nothing leaves it unchanged. */
  chain<Name extends ChainName>(name: Name, call: CallOf<Name> & { content: string }): Promise<string>;
}

/** The running wiki. A plugin can use it as the key of a `WeakMap` to keep its own data in memory. */
export interface Wiki extends WikiServices {
  /** Calls the plugins' hooks, such as `editcontent`. */
  readonly hooks: HookRunner;
  /** Lists the plugins, and changes `wiki.setup`. */
  readonly setup: SetupEditor;
}

export interface SetupEditor {
  /** Every plugin that could be turned on, with its settings. */
  readonly plugins: readonly Plugin[];
  /**
   * Writes the values to `wiki.setup` and applies them. `undefined` removes a key. On failure it throws, and
   * the old setup stays in use. It does not check whether a setting is `safe`.
   */
  change(values: Readonly<Record<string, Json | undefined>>): Promise<void>;
}

/** What the endpoint does for one value of `do`. */
export interface Action {
  readonly access: Access;
  /**
   * Lists the action among the administration pages, which are sorted by `position`. The built-in pages have
   * the positions 10 to 50.
   */
  readonly adminTab?: { readonly label: Message; readonly position: number };
  /**
   * Handles a GET, and must change nothing. It is also called with the posted fields when a POST fails or
   * needs a sign-in first, so a form should show the values in `request.fields`. The server shows the reason
   * above it.
   */
  get?(request: WebRequest): Awaitable<Reply>;
  /** Handles a POST. It is called only if the field `sid` equals the visitor's `request.sid`. */
  post?(request: WebRequest): Awaitable<Reply>;
  /** Whether `post` takes files. */
  readonly uploads?: boolean;
  /**
   * Handles POSTs from other programs, instead of `post`. There is no session, so it must verify the sender
   * itself.
   */
  webhook?(call: RawRequest & { readonly query: URLSearchParams; readonly body: Buffer }): Awaitable<Reply>;
}

/** A request whose sender has not been identified. */
export interface RawRequest {
  /** The running wiki. */
  readonly wiki: Wiki;
  /** The visitor's IP address, from a trusted proxy's header or else from the connection. */
  readonly ip: string;
  /** Whether the connection comes from one of `trusted_proxies`. */
  readonly isFromProxy: boolean;
  /** Returns a request header, or undefined if it is absent. */
  header(name: string): string | undefined;
}

export interface WebRequest extends RawRequest {
  /** The same as `wiki.site`. */
  readonly site: Site;
  /** The fields of the query and the form, with LF line ends. A request that repeats a field is refused. */
  readonly fields: ReadonlyMap<string, string>;
  /** Returns the field's value. Throws an error that names the field if it is missing or empty. */
  required(field: string): string;
  readonly uploads: readonly Upload[];
  /** The error of the failed POST, when `get` is called to show the form again. */
  readonly failure: Error | undefined;

  /** The signed-in account, or undefined. */
  readonly account: Account | undefined;
  /** The visitor, to pass to `wiki.submit`. */
  readonly actor: Actor;
  readonly session: Session;
  /** The CSRF token, for a form's `sid` field. Reading it starts a session. */
  readonly sid: string;

  /** Creates an empty form. Call its `build` to let plugins add to it. */
  form(name: string, title: string): Form;
  /**
   * Starts a new session for the account, and returns a reply that continues with the visitor's original
   * request. A `checksignin` hook may first ask for more, such as a second factor, so always send the reply.
   * `isVerified` skips those hooks: use it only if the visitor has passed them.
   */
  signIn(account: Account, options?: { readonly isVerified?: boolean }): Promise<Reply>;
  /** Saves the visitor's original request in the session, for a sign-in that finishes in a later request. */
  rememberReturn(): void;
  signOut(): Promise<void>;
}

/** A request to the JSON API. Its `account` is that of its token, and it has no session. */
export interface ApiRequest extends WebRequest {
  /** What the token may do. Without a token it is `read`. */
  readonly scope: TokenScope;
  /** Returns the same request with these fields, to pass to the code that handles a form. */
  withFields(fields: Readonly<Record<string, string | undefined>>): ApiRequest;
  /** Calls the route with this id as the same caller. Access is checked, but `input` is not validated. */
  call(id: string, input: object, headers?: Readonly<Record<string, string | undefined>>): Promise<ApiReply>;
}

/** One request of the JSON API. Its schemas validate the input, and describe it in `openapi.json`. */
export interface ApiRoute<Input extends object = object> {
  /** A unique name, which generated clients use for the function. */
  readonly id: string;
  readonly method: "GET" | "POST" | "PUT" | "DELETE";
  /** The path after the endpoint's, such as `api/polls/{id}`. A last part such as `{name...}` may have slashes. */
  readonly path: string;
  readonly summary: string;
  /** The default is `reader`. */
  readonly access?: Access;
  /** Unless this is true, as it is for a GET, the route needs a token that may propose or write. */
  readonly isReadOnly?: boolean;
  readonly params?: JsonSchema;
  readonly query?: JsonSchema;
  readonly headers?: JsonSchema;
  /** Without it, any body is passed as the text `input.body`. */
  readonly body?: JsonSchema;
  /** In bytes. The default is the limit on a form. */
  readonly maxBodySize?: number;
  /** The JSON of each status of success. */
  readonly replies?: Readonly<Record<number, JsonSchema>>;
  /** `input` has the path's parameters, the query and the body. A thrown error becomes an RFC 9457 problem. */
  handle(request: ApiRequest, input: Input): Awaitable<ApiReply>;
}

/** Defines a route for a plugin's `api`. `Input` is the type of what its schemas allow. */
export function defineApiRoute<Input extends object>(route: ApiRoute<Input>): ApiRoute {
  return route;
}

export interface FormButton {
  /**
   * The value of the field `_submit` when the button is pressed. It must be unique in the form, and not
   * translated.
   */
  readonly value: string;
  readonly label: string;
  /** Handles the button. A returned string or `Html` is shown as a notice above the rebuilt form. */
  press(request: WebRequest): Awaitable<Reply | string | Html>;
}

/** A part of a form that is submitted separately. */
export interface FormSection {
  readonly id: string;
  readonly title?: string;
  /** If true, the view `form` shows only the title until it is clicked. Use it for what few people need. */
  readonly isCollapsed?: boolean;
  /** Shown above the fields. */
  readonly content?: string | Html;
  readonly fields: FormField[];
  readonly buttons: FormButton[];
  /** Shown below the buttons. */
  readonly footer?: string | Html;
}

/** A form that plugins can extend, such as `signin`, `prefs` or `edit`. */
export interface Form {
  readonly name: string;
  readonly title: string;
  readonly sections: FormSection[];
  /** Hidden fields that every section submits. `do` and `sid` are already included. */
  readonly hidden: Map<string, string>;
  /** Runs the `formbuilder_setup` hooks. */
  build(): Promise<Form>;
  /**
   * Runs the `formbuilder` hooks, then the pressed button. Returns undefined if the form has no such button.
   */
  submit(): Promise<Reply | string | Html | undefined>;
  /** Returns a reply that shows the form in the view `form`. */
  reply(): ViewReply;
  /** Returns each section's variables, which your own view can pass to the partial `form-section`. */
  sectionVariables(): Variables[];
}

/** What an access hook gets for one file of a change. */
export interface GateCall {
  /** Returns the file's new content. Only `canattach` gets this. */
  readonly read?: (() => Promise<Buffer>) | undefined;
  /** The running wiki. */
  readonly wiki: Wiki;
  /** The wiki as last published, without the change. */
  readonly site: Site;
  /** Who is making the change. */
  readonly actor: Actor;
  /** The file being checked. It need not exist yet. */
  readonly file: WikiFile;
  /** The change as PageSpecs such as `user()` see it. Pass it to `site.matches`. */
  readonly attempt: Attempt;
  /** What the change is for, such as `comment` or `upload`, or undefined. */
  readonly intent: string | undefined;
}

export interface ContentCheck extends GateCall {
  /** The text as it would be committed, after any merge. */
  readonly content: string;
  /** The added and changed lines. */
  readonly diff: string;
  /** The commit message. */
  readonly message: string;
}

export interface RequestCall {
  /** The request, with its fields, session and account. */
  readonly request: WebRequest;
}

export interface FormCall extends RequestCall {
  /** The form. `form.name` says which form it is. */
  readonly form: Form;
}

/** The server's hooks. `@combine` says what happens when several plugins have a hook. */
export interface WebHooks {
  /**
   * Runs when the server starts, and again after `stop` when the setup changes. Do not await long work here,
   * because the next plugin waits for this one.
   * @returns Nothing.
   * @combine All run, in the order of the plugins; `order` has no effect. An error is logged, and the other
   * plugins still run.
   */
  start(call: {
    /** The running wiki. */
    readonly wiki: Wiki;
  }): Awaitable<void>;

  /**
   * Runs when an update of a served site is all written. One call covers the updates that overlapped. Calls come
   * one at a time, and a save does not wait for them.
   * @returns Nothing.
   * @combine All run, in the order of the plugins; `order` has no effect. An error is logged, and the other
   * plugins still run.
   */
  published(call: {
    /** The running wiki. */
    readonly wiki: Wiki;
    /** The revision that was published, or undefined if the repository has no commits. */
    readonly revision: Revision | undefined;
    /** The pages that were rendered. */
    readonly rendered: readonly PageName[];
    /**
     * The rendered pages, except those that only a widespread change affected: one that over 200 pages read, such
     * as a sidebar. Deal with these first.
     */
    readonly affected: readonly PageName[];
    /** The output files that were written. */
    readonly written: readonly OutputPath[];
    /** The output files that were removed. */
    readonly removed: readonly OutputPath[];
  }): Awaitable<void>;

  /**
   * Runs when the server stops, and before a new setup starts. End here what `start` began. The databases are
   * still open.
   * @returns Nothing.
   * @combine All run, in the order of the plugins; `order` has no effect. An error is logged, and the other
   * plugins still run.
   */
  stop(call: {
    /** The running wiki. */
    readonly wiki: Wiki;
  }): Awaitable<void>;

  /**
   * Runs for a request to the endpoint before any access check, even on a private wiki. It does not run for
   * webhooks, or for the endpoint's health checks, metrics and scripts.
   * @returns A reply to send instead of running the action, or undefined.
   * @combine They run in order until one returns something other than undefined.
   */
  cgi(
    call: RawRequest & {
      /** The fields of the query and the form. */
      readonly fields: ReadonlyMap<string, string>;
    },
  ): Awaitable<Reply | undefined>;

  /**
   * Runs when the server needs to know who sent a request that has no signed-in session, and for git over HTTP
   * before `basicauth`.
   * @returns The sender's account, or undefined. It applies to this request only.
   * @combine They run in order until one returns something other than undefined.
   */
  auth(call: RawRequest): Awaitable<Account | undefined>;

  /**
   * Runs when a git client sends a name and password over HTTP. The server rate-limits failed attempts.
   * @returns The account that the credentials belong to, or undefined.
   * @combine They run in order until one returns something other than undefined.
   */
  basicauth(call: {
    /** The running wiki. */
    readonly wiki: Wiki;
    /** The user name that was sent. */
    readonly name: string;
    /** The password or token that was sent. */
    readonly password: string;
  }): Awaitable<Account | undefined>;

  /**
   * Runs when a request to the JSON API has the header `Authorization: Bearer`. The server rate-limits wrong tokens.
   * @returns The token's `account`, `scope` and `label`, or undefined.
   * @combine They run in order until one returns something other than undefined.
   */
  bearerauth(call: {
    /** The running wiki. */
    readonly wiki: Wiki;
    /** The token that was sent. */
    readonly token: string;
  }): Awaitable<Bearer | undefined>;

  /**
   * Runs when a way to sign in has identified someone, before they are signed in. It does not run for an account
   * that an `auth` hook returns.
   * @returns A reply that asks for more, or undefined. The plugin later finishes with `request.signIn` and
   * `isVerified`, which returns to the visitor's original request.
   * @combine They run in order until one returns something other than undefined. An error refuses the sign-in.
   */
  checksignin(
    call: RequestCall & {
      /** The account that is signing in. `request.account` is undefined. */
      readonly account: Account;
    },
  ): Awaitable<Reply | undefined>;

  /**
   * Runs before an action, after the visitor's access and the `sid` of a POST are checked. It also runs if no
   * action has the requested name. Adding to `actions` is usually simpler.
   * @returns A reply to send instead of running the action, or undefined.
   * @combine They run in order until one returns something other than undefined.
   */
  sessioncgi(call: RequestCall): Awaitable<Reply | undefined>;

  /**
   * Runs before `notfound`, for an address that may stand for a page in several languages. The server sends the
   * one that the request's `Accept-Language` prefers, or else the first.
   * @returns The published files to choose from, each as `{ path, language }` with a BCP 47 tag, or undefined.
   * @combine They run in order until one returns something other than undefined.
   */
  negotiate(call: {
    /** The wiki, for reading. */
    readonly site: Site;
    /** The output that the address stands for, such as `tea/index.html`. It does not exist. */
    readonly path: OutputPath;
  }): Awaitable<readonly { readonly path: OutputPath; readonly language: string }[] | undefined>;

  /**
   * Runs when a visitor who may read the wiki asks for an address at which nothing is published.
   * @returns A reply, or undefined for the usual 404 page.
   * @combine They run in order until one returns something other than undefined.
   */
  notfound(
    call: RequestCall & {
      /** The decoded path that was requested. */
      readonly path: string;
    },
  ): Awaitable<Reply | undefined>;

  /**
   * Runs once before each change or untrusted push is checked. It does not run for `wiki.check` or
   * `wiki.checkEdit`. Throw an error to refuse the change.
   * @returns Nothing.
   * @combine All run, in order, until one throws.
   */
  beforechange(call: {
    /** The running wiki. */
    readonly wiki: Wiki;
    /** Who is making the change. */
    readonly actor: Actor;
  }): Awaitable<void>;

  /**
   * Runs for each file that a change writes, removes or renames, including in a revert or an untrusted push,
   * and for `wiki.checkEdit`. For a comment, `file` is the page that is commented on.
   * @returns `"allow"`, a `message(…)` to refuse, `"signin"` to ask the visitor to sign in, or undefined to
   * leave the decision to other plugins.
   * @combine They run in order until one returns something other than undefined. If none decides, the change
   * is allowed. An error refuses it.
   */
  canedit(call: GateCall): Awaitable<Verdict>;

  /**
   * Runs after `canedit` when anyone but an administrator writes an attachment, or any file with the intent
   * `upload`. `attempt.file` has the path, size and detected type.
   * @returns `"allow"`, a `message(…)` to refuse, `"signin"` to ask the visitor to sign in, or undefined to
   * leave the decision to other plugins.
   * @combine They run in order until one returns something other than undefined. If none decides, the file is
   * refused. An error refuses it too.
   */
  canattach(call: GateCall): Awaitable<Verdict>;

  /**
   * Runs after `canedit` for each file that a change removes.
   * @returns `"allow"`, a `message(…)` to refuse, `"signin"` to ask the visitor to sign in, or undefined to
   * leave the decision to other plugins.
   * @combine They run in order until one returns something other than undefined. If none decides, the removal
   * is allowed. An error refuses it.
   */
  canremove(call: GateCall): Awaitable<Verdict>;

  /**
   * Runs for each file that a change renames, after `canedit` has allowed both names. `file` has the old name.
   * @returns `"allow"`, a `message(…)` to refuse, `"signin"` to ask the visitor to sign in, or undefined to
   * leave the decision to other plugins.
   * @combine They run in order until one returns something other than undefined. If none decides, the rename
   * is allowed. An error refuses it.
   */
  canrename(
    call: GateCall & {
      /** The file under its new name. */
      readonly to: WikiFile;
    },
  ): Awaitable<Verdict>;

  /**
   * Runs for each page or comment whose text a change adds or alters, after all other checks have passed. It
   * also guards reverts and untrusted pushes.
   * @returns A `message(…)` to refuse, `"signin"` to ask the visitor to sign in, or undefined to accept the
   * text.
   * @combine All run, in order, and the first refusal is used. No plugin can overrule another's refusal. An
   * error refuses the change.
   */
  checkcontent(call: ContentCheck): Awaitable<Exclude<Verdict, "allow">>;

  /**
   * Runs for each file that a change writes, removes or renames, once every other check has passed. A change that
   * needs review is passed whole to `propose`, and an untrusted push to `main` that needs review is refused.
   * @returns True if the change must wait for review.
   * @combine All run, in order, and one true is enough. An error refuses the change.
   */
  needsreview(call: GateCall): Awaitable<boolean | undefined>;

  /**
   * Runs instead of committing a change that needs review, or whose actor has `proposal` set. It must store the
   * change. Publish it later with `wiki.save` and a `reviewer`. Other saves wait for this hook.
   * @returns The proposal's `id` and `url`, or undefined to leave the change to other plugins.
   * @combine They run in order until one returns something other than undefined. If none does, the change is
   * refused.
   */
  propose(call: {
    /** The running wiki. */
    readonly wiki: Wiki;
    /** Who made the change. */
    readonly actor: Actor;
    /** What the change is for, such as `upload`, or undefined. */
    readonly intent: string | undefined;
    /** The commit that would have been made, after any merge. */
    readonly commit: ProposedCommit;
  }): Awaitable<ProposalReceipt | undefined>;

  /**
   * Runs after a proposal is sent for review, and after each later step. It never runs for a private draft.
   * @returns Nothing.
   * @combine All run, in order, until one throws. The error is logged.
   */
  proposalchanged(call: {
    /** The running wiki. */
    readonly wiki: Wiki;
    /** What happened. `returned` means that the proposal is back with its author. */
    readonly kind: "opened" | "revised" | "commented" | "returned" | "approved" | "rejected" | "withdrawn";
    /** The proposal's number. */
    readonly id: number;
    /** The proposal's page, starting with `/`. */
    readonly url: string;
    /** Who did it, or undefined for an anonymous visitor. */
    readonly user: string | undefined;
    /** The files that the proposal changes. */
    readonly paths: readonly SourcePath[];
  }): Awaitable<void>;

  /**
   * Runs when an account fetches `wiki.git/proposals/ID` with git.
   * @returns The proposal as a commit with its `time`, or undefined if the account may not see it.
   * @combine They run in order until one returns something other than undefined.
   */
  fetchproposal(call: {
    /** The running wiki. */
    readonly wiki: Wiki;
    /** Who is fetching. */
    readonly actor: Actor;
    /** The number in the address. */
    readonly id: number;
  }): Awaitable<(ProposedCommit & { readonly time: number }) | undefined>;

  /**
   * Runs when the editor is opened, for a plugin that keeps unpublished text.
   * @returns The `text` to start from, with its `base` revision, its `message` and a `notice` to show, or undefined
   * for the page as it is.
   * @combine They run in order until one returns something other than undefined.
   */
  opendraft(
    call: RequestCall & {
      /** The page being edited. It need not exist. */
      readonly name: PageName;
    },
  ): Awaitable<StoredDraft | undefined>;

  /**
   * Runs on the text from the editor or the comment form, before it is previewed or saved. It does not run for
   * pushes.
   * @returns The text to preview or save.
   * @combine Each gets the text that the previous one returned. A hook that returns nothing leaves the text
   * unchanged.
   */
  editcontent(
    call: RequestCall & {
      /** The page that is edited or commented on. */
      readonly name: PageName;
      /** The text that was typed. */
      readonly content: string;
    },
  ): Awaitable<string>;

  /**
   * Runs each time a form such as `signin`, `prefs`, `edit` or `comment` is built, whether to show it or to
   * handle its submission.
   * @returns Nothing. Add sections, fields and buttons to `form` instead.
   * @combine All run, in order, on the same form. An error fails the request.
   */
  formbuilder_setup(call: FormCall): Awaitable<void>;

  /**
   * Runs when a form is submitted, before the pressed button is handled. Throw an error to refuse the
   * submission.
   * @returns A reply to send instead of handling the button, or undefined.
   * @combine They run in order until one returns something other than undefined.
   */
  formbuilder(call: FormCall): Awaitable<Reply | undefined>;

  /**
   * Runs when someone who is signed in views a page, to fill their menus. It runs for every such view, so keep it
   * quick. Check `account.isAdmin` for an entry that only administrators should see.
   * @returns Entries, each as `{ menu, label, url, count }`, or undefined.
   * @combine All run, and their lists are joined. An error fails the request, and the page keeps its plain links.
   */
  menu(
    call: RequestCall & {
      /** The account that is signed in. */
      readonly account: Account;
      /** The page being viewed, or undefined on a page of the endpoint, such as a form. */
      readonly name: PageName | undefined;
    },
  ): Awaitable<readonly MenuEntry[] | undefined>;

  /**
   * Runs when the editor asks how to complete a link that is being typed after `[[`.
   * @returns Suggestions, best first, to use instead of the built-in ones, or undefined. Each has the `link` to
   * put between the brackets, and the `name` to show.
   * @combine They run in order until one returns something other than undefined.
   */
  completelink(call: {
    /** The wiki, for reading. */
    readonly site: Site;
    /** The page being edited. It need not exist. */
    readonly from: string;
    /** What has been typed so far. */
    readonly typed: string;
  }): Awaitable<readonly { readonly link: string; readonly name: string }[] | undefined>;

  /**
   * Runs for each file that is uploaded in the browser. Access is checked afterwards, on the chosen path.
   * @returns Where to store the file, or undefined to store it below the page.
   * @combine They run in order until one returns something other than undefined.
   */
  uploadpath(
    call: RequestCall & {
      /** The page that the file is attached to. */
      readonly name: PageName;
      /** The name that the browser gave the file, without any folder. */
      readonly filename: string;
    },
  ): Awaitable<SourcePath | undefined>;

  /**
   * Runs when the editor needs the text that shows an attachment in a page.
   * @returns The text to insert, or undefined for a wiki link or an `img` directive.
   * @combine They run in order until one returns something other than undefined.
   */
  uploadlink(call: {
    /** The wiki, for reading. */
    readonly site: Site;
    /** The page being edited. */
    readonly name: PageName;
    /** The attachment's path. */
    readonly path: SourcePath;
  }): Awaitable<string | undefined>;

  /**
   * Runs in the rename action for every page, for a plugin that has its own syntax or rules for links.
   * @returns The page's source with its links updated, or undefined to leave that to the built-in rules.
   * @combine They run in order until one returns something other than undefined.
   */
  relink(call: {
    /** The wiki before the rename. */
    readonly site: Site;
    /** The page, under its old name. */
    readonly file: WikiFile;
    /** The page's source. */
    readonly content: string;
    /** The new name of each file that moves, by its old name. */
    readonly moves: ReadonlyMap<PageName, PageName>;
    /** Updates the links in a text of this page by the built-in rules. */
    relinkWikiText(text: string): string;
    /** Does the same for a text whose links are written as they are in another page. */
    relinkTextOf(page: WikiFile, text: string): string;
  }): Awaitable<string | undefined>;

  /**
   * Runs when the remove action is about to remove a file, and when it shows its form.
   * @returns More files to remove in the same commit, or undefined. Their comments go with them.
   * @combine All run, and their lists are joined. An error cancels the removal.
   */
  remove(
    call: RequestCall & {
      /** The file that the visitor asked to remove. */
      readonly file: WikiFile;
    },
  ): Awaitable<readonly WikiFile[] | undefined>;

  /**
   * Runs for each file that the rename action moves, including the files that this hook returns.
   * @returns More files to rename in the same commit, each as `{ from, to }`, or undefined.
   * @combine All run, and their lists are joined. An error cancels the rename.
   */
  rename(call: RequestCall & Rename): Awaitable<readonly Rename[] | undefined>;

  /**
   * Runs in the rename action, once for each pair of a renamed page and a page that links to it, after the
   * wiki links are updated.
   * @returns The new source of the linking page.
   * @combine Each gets the text that the previous one returned. A hook that returns nothing leaves the text
   * unchanged.
   */
  renamepage(call: {
    /** The wiki before the rename. */
    readonly site: Site;
    /** The linking page. If it is renamed too, this is its new name. */
    readonly name: PageName;
    /** The old name of the renamed page. */
    readonly oldName: PageName;
    /** The new name of the renamed page. */
    readonly newName: PageName;
    /** The source of the linking page. */
    readonly content: string;
  }): Awaitable<string>;
}
