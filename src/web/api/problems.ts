// Errors as RFC 9457 describes them.

import { STATUS_CODES } from "node:http";
import type { FastifyReply } from "fastify";
import { getErrorCode } from "../../base/errors.ts";
import { message } from "../../base/messages.ts";
import { ApiError, ConflictError, SignInNeeded, type Wiki } from "../../plugin/index.ts";
import { schema } from "../../plugin/util/api.ts";
import { RateLimitError } from "../accounts/rate-limits.ts";
import { describeError, type ErrorDescription } from "../endpoint/errors.ts";

export const PROBLEM_TYPE = "application/problem+json";

export const PROBLEM = schema.object({
  type: schema.text("Always `about:blank`: the status says what kind of problem it is."),
  title: schema.text("The name of the status."),
  status: schema.integer("The HTTP status."),
  detail: schema.text("The reason, as the browser would show it."),
  "revision?": schema.text("For a conflict: the revision to base a new attempt on."),
  "conflicts?": schema.list(
    schema.object({
      path: schema.text("The file."),
      reason: schema.choice("What someone else did to it.", ["added", "modified", "removed"]),
      "merged?": schema.text("Both texts in one, with conflict markers."),
    }),
  ),
  "yours?": schema.text("For a conflict in a page: the text that was sent."),
  "theirs?": schema.text("For a conflict in a page: the text that the wiki has now."),
});

function listMembers(error: unknown): object {
  if (error instanceof ApiError) return { ...listMembers(error.cause), ...error.members };
  if (!(error instanceof ConflictError)) return {};
  const conflicts = error.conflicts.map(({ path, reason, text }) => ({ path, reason, merged: text }));
  return { revision: error.revision, conflicts };
}

/** The usual messages for these errors speak of forms, or do not say what to send. */
function describeBodyError(error: unknown, { request }: FastifyReply): ErrorDescription | undefined {
  const code = getErrorCode(error);
  if (code === "FST_ERR_CTP_INVALID_MEDIA_TYPE")
    return { status: 415, reason: message("Send JSON, with the header “Content-Type: application/json”.") };
  if (code !== "FST_ERR_CTP_BODY_TOO_LARGE") return undefined;
  const limit = request.routeOptions.bodyLimit;
  return { status: 413, reason: message("The request is over the limit of {limit} bytes.", { limit }) };
}

export function sendProblem({ site, log }: Wiki, error: unknown, reply: FastifyReply): FastifyReply {
  const { reason, ...described } = describeBodyError(error, reply) ?? describeError(error);
  const needsToken = error instanceof SignInNeeded;
  const status = error instanceof ApiError ? error.status : needsToken ? 401 : described.status;
  const detail = needsToken
    ? site.t("Send a token, in the header “Authorization: Bearer”.")
    : site.t(reason.text, reason.values);
  if (status >= 500) log.error("request.failed", error);
  if (status === 401)
    reply.header("www-authenticate", needsToken ? "Bearer" : 'Bearer error="invalid_token"');
  if (error instanceof RateLimitError) reply.header("retry-after", error.seconds);
  const problem = { type: "about:blank", title: STATUS_CODES[status], status, detail, ...listMembers(error) };
  return reply.status(status).type(PROBLEM_TYPE).send(JSON.stringify(problem));
}
