import type { FastifyRequest } from "fastify";
import type { WikiError } from "../../base/errors.ts";
import { newSecret } from "../../base/secrets.ts";
import { refuseBanned } from "../../changes/bans.ts";
import type { Account, Actor, Reply, Session, Upload } from "../../plugin/index.ts";
import { authenticate, createActor, createRawRequest } from "../authentication.ts";
import type { RunningWiki } from "../wiki.ts";
import { BaseRequest } from "./base-request.ts";
import { checkCsrfToken, ensureCsrfToken } from "./csrf.ts";
import { type DispatchableRequest, resumeAfterSignIn } from "./dispatch.ts";
import type { Submission } from "./parse-form.ts";
import { pickReturnFields, readReturnTarget } from "./sign-in-return.ts";

const RETURN_TARGET_KEY = "hookwiki.pending";
/** Plugins read this from the session, to ask for a recent sign-in. */
const SIGN_IN_TIME_KEY = "hookwiki.signedin";
/** Storing a return target is rate-limited, because it lets anyone store a whole form's text for a day. */
const STORED_RETURN_TARGETS = { id: "signin.remembered", max: 100, minutes: 15 };

interface Content extends Partial<Submission> {
  readonly failure?: Error | undefined;
}

/** The server's implementation of the `WebRequest` that plugins receive. */
export class HttpRequest
  extends BaseRequest<ReturnType<typeof createRawRequest>>
  implements DispatchableRequest
{
  readonly uploads: readonly Upload[];
  readonly failure: Error | undefined;
  readonly limitError: WikiError | undefined;
  readonly #http: FastifyRequest;
  /** This object is shared with the copies that `copyWith` makes, so that they all see a sign-in or sign-out. */
  #identity: { account: Account | undefined };

  static async authenticate(
    wiki: RunningWiki,
    http: FastifyRequest,
    content?: Content,
  ): Promise<HttpRequest> {
    return new HttpRequest(wiki, http, await authenticate(wiki, http), content);
  }

  constructor(wiki: RunningWiki, http: FastifyRequest, account: Account | undefined, content: Content = {}) {
    super(createRawRequest(wiki, http), content.fields);
    this.uploads = content.uploads ?? [];
    this.failure = content.failure;
    this.limitError = content.limitError;
    this.#http = http;
    this.#identity = { account };
  }

  copyWith(content: Content): HttpRequest {
    const copy = new HttpRequest(this.wiki, this.#http, this.account, { fields: this.fields, ...content });
    copy.#identity = this.#identity;
    return copy;
  }

  get account(): Account | undefined {
    // The account is read each time, because the request itself may change it.
    return this.#identity.account && this.wiki.accounts.get(this.#identity.account.name);
  }

  get actor(): Actor {
    const actor = createActor(this.account, this.ip, "web");
    const propose = this.fields.get("propose");
    return propose
      ? { ...actor, proposal: { topic: this.fields.get("topic"), isDraft: propose !== "1" } }
      : actor;
  }

  get wantsJson(): boolean {
    return /^application\/json\b/.test(this.header("accept") ?? "");
  }

  get session(): Session {
    return {
      get: (key) => this.#http.session.values?.[key],
      set: (key, value) => {
        this.#http.session.values = { ...this.#http.session.values, [key]: value };
      },
    };
  }

  get sid(): string {
    return ensureCsrfToken(this.#http.session);
  }

  checkCsrfToken(): void {
    checkCsrfToken(this.fields.get("sid") ?? "", this.#http.session, this.wiki.sessions);
  }

  rememberReturn(): void {
    this.wiki.throttle(STORED_RETURN_TARGETS, this.ip);
    this.session.set(RETURN_TARGET_KEY, JSON.stringify(pickReturnFields(this.fields)));
  }

  async signIn(account: Account, { isVerified = false } = {}): Promise<Reply> {
    refuseBanned(this.wiki, createActor(account, this.ip, "web"));
    const posted = pickReturnFields(this.fields);
    const returnFields = posted.length > 0 ? JSON.stringify(posted) : this.session.get(RETURN_TARGET_KEY);
    // Signing out first gives the visitor a new session, even if a hook then interrupts the sign-in.
    await this.signOut();
    const nextStep = !isVerified && (await this.wiki.hooks.first("checksignin", { request: this, account }));
    if (nextStep) {
      this.session.set(RETURN_TARGET_KEY, returnFields);
      return nextStep;
    }
    this.wiki.sessions.signIn(this.#http.session.sessionId, account.name);
    this.#http.session.sid = newSecret();
    this.session.set(SIGN_IN_TIME_KEY, Date.now());
    this.#identity.account = account;
    this.wiki.log.info("signin", { user: account.name, ip: this.ip });
    return resumeAfterSignIn(this, readReturnTarget(new Map(JSON.parse(String(returnFields ?? "[]")))));
  }

  async signOut(): Promise<void> {
    await this.#http.session.regenerate();
    this.#identity.account = undefined;
  }
}
