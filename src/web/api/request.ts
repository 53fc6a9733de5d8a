import { WikiError } from "../../base/errors.ts";
import { toPluginError } from "../../plugin/dispatch.ts";
import {
  type Actor,
  type ApiReply,
  type ApiRequest,
  type ApiRoute,
  type Bearer,
  ChangeProposed,
  type Json,
  type RawRequest,
  type Session,
  SignInNeeded,
} from "../../plugin/index.ts";
import { createActor } from "../authentication.ts";
import { checkAccess } from "../endpoint/access.ts";
import { BaseRequest } from "../endpoint/base-request.ts";

/** A route, with the id of the plugin that defines it. */
export type RegisteredRoute = ApiRoute & { readonly plugin: string };

/** The data shared by an API call and the requests that it makes to other routes. */
export interface Caller {
  readonly raw: RawRequest;
  readonly bearer: Bearer | undefined;
  readonly routes: readonly RegisteredRoute[];
}

function refuseSession(): never {
  throw new WikiError("A request to the API has no session.");
}

/** The request that API routes get. It is also a `WebRequest`, so that routes and forms can share code. */
export class ApiRouteRequest extends BaseRequest implements ApiRequest {
  readonly uploads = [];
  readonly failure = undefined;
  /** No CSRF token is needed, because another site's form cannot send an API token. */
  readonly sid = "";
  readonly signIn = refuseSession;
  readonly signOut = refuseSession;
  readonly rememberReturn = refuseSession;
  readonly session: Session = new Map<string, Json | undefined>();
  readonly #caller: Caller;

  constructor(caller: Caller, fields?: ReadonlyMap<string, string>, header = caller.raw.header) {
    super({ ...caller.raw, header }, fields);
    this.#caller = caller;
  }

  get account() {
    return this.#caller.bearer?.account;
  }

  get scope() {
    return this.#caller.bearer?.scope ?? "read";
  }

  get actor(): Actor {
    const topic = this.fields.get("topic");
    const proposal = this.scope === "propose" || topic ? { topic } : undefined;
    return { ...createActor(this.account, this.ip, "web"), token: this.#caller.bearer?.label, proposal };
  }

  withFields(fields: Readonly<Record<string, string | undefined>>): ApiRequest {
    const given = Object.entries(fields).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, value.replace(/\r\n?/g, "\n")] as const],
    );
    return new ApiRouteRequest(this.#caller, new Map(given), this.header);
  }

  /** Throws unless the caller may use the route. */
  authorize({ method, access = "reader", isReadOnly = method === "GET" }: ApiRoute): void {
    checkAccess(this, access);
    if (isReadOnly) return;
    if (!this.account) throw new SignInNeeded();
    if (this.scope === "read") throw new WikiError("This token may only read.", {}, "forbidden");
  }

  async call(
    id: string,
    input: object,
    headers?: Readonly<Record<string, string | undefined>>,
  ): Promise<ApiReply> {
    const route = this.#caller.routes.find((one) => one.id === id);
    if (!route) throw new WikiError("The plugin that offers “{name}” is off.", { name: id }, "missing");
    this.authorize(route);
    try {
      return await route.handle(
        headers ? new ApiRouteRequest(this.#caller, this.fields, (name) => headers[name]) : this,
        input,
      );
    } catch (error) {
      if (!(error instanceof ChangeProposed)) throw toPluginError(error, route.plugin, id);
      const url = this.wiki.absoluteUrl(error.proposal.url);
      return { status: 202, json: { proposal: error.proposal.id, url } };
    }
  }
}
