import { WikiError } from "../../base/errors.ts";
import { toPrintable } from "../../names/index.ts";
import { toPluginError } from "../../plugin/dispatch.ts";
import { ChangeProposed, Refusal, type Reply, SignInNeeded, type WebRequest } from "../../plugin/index.ts";
import type { RunningWiki } from "../wiki.ts";
import { checkAccess } from "./access.ts";
import { buildErrorPage, toError } from "./errors.ts";
import { buildSignInFields, type ReturnTarget } from "./sign-in-return.ts";

/** The result of a request. If there is a failure and no reply, an error page is sent. */
export interface Outcome {
  readonly reply?: Reply | undefined;
  readonly failure?: Error | undefined;
}

/** What the dispatcher needs of a request, beyond what plugins see. */
export interface DispatchableRequest extends WebRequest {
  readonly wiki: RunningWiki;
  /** The size limit that stopped the form from being read to its end, if any. */
  readonly limitError: WikiError | undefined;
  readonly wantsJson: boolean;
  /** Throws unless the field `sid` has the session's CSRF token. */
  checkCsrfToken(): void;
  /** Returns a request from the same visitor with other fields or a failure, and with no uploads. */
  copyWith(changes: Partial<Pick<WebRequest, "fields" | "failure">>): DispatchableRequest;
}

async function runAction(request: DispatchableRequest, method: "get" | "post"): Promise<Reply> {
  if (request.limitError) throw request.limitError;
  const action = request.wiki.setupManager.actions.get(request.fields.get("do") ?? "");
  checkAccess(request, action?.access ?? "reader");
  if (method === "post") request.checkCsrfToken();
  const answer = await request.wiki.hooks.first("sessioncgi", { request });
  if (answer) return answer;

  const name = toPrintable(request.required("do"));
  if (!action) throw new WikiError("This wiki has no action “{name}”.", { name }, "missing");
  const handler = action[method];
  if (!handler) {
    throw new WikiError("The action “{name}” does not take a {method} request.", {
      name,
      method: method.toUpperCase(),
    });
  }
  if (request.uploads.length > 0 && !action.uploads) throw new WikiError("This form takes no files.");
  try {
    return await handler(request);
  } catch (error) {
    if (!(error instanceof ChangeProposed)) throw toPluginError(error, action.plugin, `do=${name}`);
    const { id, url } = error.proposal;
    return request.wantsJson ? { json: { proposal: id, url }, status: 202 } : { redirect: url };
  }
}

async function askToSignIn(request: DispatchableRequest, wasPosted: boolean): Promise<Outcome> {
  const fields = buildSignInFields(request.fields, wasPosted);
  const failure = new WikiError(
    "Sign in to go on. Nothing has been saved yet, and what you wrote is kept.",
    {},
    "forbidden",
  );
  return {
    reply: await runAction(request.copyWith({ fields }), "get"),
    failure: wasPosted ? failure : undefined,
  };
}

/** Runs the requested action. If a POST fails, its form is shown again with what was typed. */
export async function dispatch(request: DispatchableRequest, method: "get" | "post"): Promise<Outcome> {
  const needsSignIn = (error: unknown): boolean => error instanceof SignInNeeded && !request.account;
  let failure: Error;
  try {
    return { reply: await runAction(request, method) };
  } catch (error) {
    failure = toError(error);
  }
  if (request.wantsJson) return { failure };
  if (needsSignIn(failure)) return askToSignIn(request, method === "post");
  if (method === "get") {
    // The gate lets only administrators change some files, and the visitor may be one who has not signed in yet.
    const mayBeAdmin = failure instanceof Refusal && failure.by === "gate" && !request.account;
    return mayBeAdmin ? askToSignIn(request, false) : { failure };
  }
  try {
    const reply = await runAction(request.copyWith({ failure }), "get");
    return { reply: "title" in reply ? reply : undefined, failure };
  } catch (error) {
    return needsSignIn(error) ? askToSignIn(request, true) : { failure };
  }
}

/**
 * Continues the request that needed a sign-in. A POST is not run, because it may have come from another site:
 * its form is shown again.
 */
export async function resumeAfterSignIn(
  request: DispatchableRequest,
  target: ReturnTarget | undefined,
): Promise<Reply> {
  const { wiki, site } = request;
  if (!target || "path" in target) {
    return { redirect: (target && wiki.addresses.toLocalPath(target.path)) ?? wiki.pageUrl() };
  }
  const { fields, wasPosted } = target;
  if (!wasPosted) return { redirect: wiki.actionUrl(Object.fromEntries(fields)) };
  const failure = new SignInNeeded();
  try {
    const reply = await runAction(request.copyWith({ fields, failure }), "get");
    const notice = site.t("You are signed in. Nothing has been saved yet: check the form and send it again.");
    return "title" in reply ? { ...reply, notice } : reply;
  } catch (error) {
    return buildErrorPage(request.copyWith({ fields }), error);
  }
}
