import { getOrCreate } from "../base/maps.ts";
import { isBanned } from "../changes/bans.ts";
import { ChangeService } from "../changes/change-service.ts";
import { StoredCommitRecords } from "../changes/commit-records.ts";
import { Publisher, type PublisherOptions } from "../changes/publisher.ts";
import type { UpdateOptions, UpdateReport } from "../compiler/index.ts";
import { type OutputPath, outputUrl, type PageName, type Revision, type SourcePath } from "../names/index.ts";
import type { Dispatcher } from "../plugin/dispatch.ts";
import type * as Api from "../plugin/index.ts";
import type { GitRcs, Rcs, Remote, SyncResult } from "../rcs/index.ts";
import type { Store } from "../store/index.ts";
import { StoredAccounts } from "./accounts/accounts.ts";
import type { PasswordCost } from "./accounts/passwords.ts";
import { RateLimiter } from "./accounts/rate-limits.ts";
import { StoredSessions } from "./accounts/sessions.ts";
import { SignInAttempts } from "./accounts/sign-in-attempts.ts";
import { StoredTickets } from "./accounts/tickets.ts";
import type { ServerAddresses } from "./addresses.ts";
import { BackgroundServices } from "./background-services.ts";
import { StoredDeliveryQueue } from "./delivery-queue.ts";
import { isMailSetUp, Outbox } from "./mail/outbox.ts";
import { Metrics } from "./metrics.ts";
import { PluginLifecycle } from "./plugin-lifecycle.ts";
import { ScriptHashes } from "./policy/script-hashes.ts";
import { type PrepareSetup, SetupManager } from "./setup-manager.ts";

export interface RunningWikiOptions extends Omit<PublisherOptions, "pluginRcs"> {
  /** Where the wiki is stored. It is the same as `git`, unless a plugin provides a back end. */
  readonly rcs: Rcs;
  readonly git: GitRcs;
  readonly store: Store;
  readonly log: Api.Log;
  readonly outputFolder: string;
  readonly prepareSetup: PrepareSetup;
  readonly passwordCost?: PasswordCost | undefined;
}

/** Creates the server's services, and implements the plugins' `Wiki` by passing each call to one of them. */
export class RunningWiki implements Api.Wiki {
  readonly rcs: Rcs;
  readonly git: GitRcs;
  readonly store: Store;
  readonly log: Api.Log;
  readonly outputFolder: string;

  readonly publisher: Publisher;
  readonly changes: ChangeService;
  readonly commits: StoredCommitRecords;
  readonly accounts: StoredAccounts;
  readonly sessions: StoredSessions;
  readonly tickets: StoredTickets;
  readonly signInAttempts: SignInAttempts;
  readonly outbox: Outbox;
  readonly pluginLifecycle: PluginLifecycle;
  readonly background: BackgroundServices;
  readonly setupManager: SetupManager;
  readonly scriptHashes: ScriptHashes;
  readonly metrics = new Metrics();
  readonly #deliveryQueues = new Map<string, Api.DeliveryQueue>();
  readonly #rateLimiter = new RateLimiter();

  /** The origin that the server listens on. It is used in place of the `url` setting if that is empty. */
  listeningOrigin = "";

  constructor(options: RunningWikiOptions) {
    const { rcs, git, store, log, prepareSetup } = options;
    this.rcs = rcs;
    this.git = git;
    this.store = store;
    this.log = log;
    this.outputFolder = options.outputFolder;

    const publisher = new Publisher({ ...options, pluginRcs: this.isInGit ? undefined : rcs });
    this.publisher = publisher;
    this.metrics.measureUpdates(publisher);
    this.scriptHashes = new ScriptHashes(log);
    publisher.on("compiled", this.scriptHashes.invalidate).on("switched", this.scriptHashes.invalidate);
    this.commits = new StoredCommitRecords(store.main);
    this.changes = new ChangeService({ wiki: this, rcs, publisher, records: this.commits });

    this.accounts = new StoredAccounts(store.main, () => this.settings, options.passwordCost);
    this.sessions = new StoredSessions(store.main, log);
    this.tickets = new StoredTickets(store.main);
    this.signInAttempts = new SignInAttempts(this.accounts, this.#rateLimiter, this.metrics, log);

    this.outbox = new Outbox(this);
    this.pluginLifecycle = new PluginLifecycle(this, publisher);
    this.background = new BackgroundServices([this.outbox, this.pluginLifecycle]);
    this.setupManager = new SetupManager(publisher, this.background, prepareSetup, log);
  }

  /** Starts the background services. The site must have been updated once. */
  start(): Promise<void> {
    return this.background.start();
  }

  /** Stops the background services, and waits for the saves and updates that are in progress. */
  async stop(): Promise<void> {
    await this.setupManager.drain();
    // Pending work is finished first, so that plugins are told of it. They may save more while they stop.
    await this.publisher.drain();
    await this.background.stop();
    await this.publisher.drain();
  }

  get isInGit(): boolean {
    return this.rcs === this.git;
  }

  get history(): Api.Wiki["history"] {
    return this.rcs;
  }

  get site(): Api.Site {
    return this.publisher.compiler.site;
  }

  get hooks(): Dispatcher {
    return this.publisher.compiler.hooks;
  }

  get revision(): Revision | undefined {
    return this.publisher.revision;
  }

  get settings(): Api.Settings {
    return this.publisher.setup.settings;
  }

  get addresses(): ServerAddresses {
    return this.setupManager.addresses;
  }

  get mail(): Api.Mail | undefined {
    return isMailSetUp(this.settings) ? this.outbox : undefined;
  }

  get setup(): Api.SetupEditor {
    return { plugins: this.publisher.setup.available, change: (values) => this.setupManager.change(values) };
  }

  submit(change: Api.Change): Promise<Revision | undefined> {
    return this.metrics.measureSave(() => this.changes.submit(change));
  }

  save(change: Api.Change): Promise<Revision | undefined> {
    return this.metrics.measureSave(() => this.changes.save(change));
  }

  refreshOutput(path: OutputPath): Promise<void> {
    return this.publisher.refreshOutput(path);
  }

  listAffectedPages(): PageName[] {
    return [
      ...new Set([...this.pluginLifecycle.listUnannouncedPages(), ...this.publisher.compiler.affectedPages]),
    ];
  }

  check(change: Api.Change): Promise<void> {
    return this.changes.check(change);
  }

  checkEdit(actor: Api.Actor, path: SourcePath, intent?: string): Promise<void> {
    return this.changes.checkEdit(actor, path, intent);
  }

  update(options?: UpdateOptions): Promise<UpdateReport> {
    return this.publisher.update(options);
  }

  async publish(): Promise<void> {
    await this.publisher.update();
  }

  async sync(remote: Remote): Promise<SyncResult> {
    // The exchange runs outside the publisher's queue, so that a slow remote delays no save.
    const result = await this.rcs.sync(remote);
    await this.publish();
    return result;
  }

  preview(source: Parameters<Api.Wiki["preview"]>[0]): Promise<Api.Html> {
    return this.publisher.compiler.preview(source);
  }

  readBody(name: PageName): Promise<Api.Html> {
    return this.publisher.compiler.readBody(name);
  }

  dynamicPage(name?: PageName): Api.Page {
    return this.publisher.compiler.createDynamicPage(name);
  }

  pageUrl(name?: PageName): string {
    const { site } = this;
    return this.addresses.base + (name === undefined ? "" : outputUrl(site.outputPath(name), site.layout));
  }

  actionUrl(query: Readonly<Record<string, string>> = {}): string {
    const search = new URLSearchParams(query).toString();
    return this.addresses.endpoint + (search && `?${search}`);
  }

  absoluteUrl(url: string): string {
    return new URL(url, this.addresses.origin || this.listeningOrigin || "http://localhost").href;
  }

  attemptSignIn(
    who: { readonly name: string; readonly ip: string },
    check: () => Promise<Api.Account | undefined>,
  ): Promise<Api.Account | undefined> {
    return this.signInAttempts.attempt(who, check, "password");
  }

  deliveryQueue(name: string): Api.DeliveryQueue {
    return getOrCreate(
      this.#deliveryQueues,
      name,
      () => new StoredDeliveryQueue(this.store.main, this.log, name),
    );
  }

  isBanned(actor: Api.Actor): boolean {
    return isBanned(this, actor);
  }

  throttle(limit: Api.RateLimit, key: string): void {
    this.#rateLimiter.require(limit, key);
    this.#rateLimiter.count(limit, key);
  }

  database(schema: Api.Schema): Api.Database {
    return this.store.open(schema);
  }
}
