import type { FastifyReply, FastifyRequest } from "fastify";
import { isRecord } from "../base/json.ts";
import { stripQuery } from "./addresses.ts";
import { createRawRequest } from "./authentication.ts";
import type { RunningWiki } from "./wiki.ts";

/** Logs only the field `do` of the query, because other fields may contain tickets and sign-in codes. */
export function logRequest(wiki: RunningWiki, http: FastifyRequest, reply: FastifyReply): void {
  const action = [http.query, http.body]
    .map((fields) => (isRecord(fields) ? fields.do : undefined))
    .find(Boolean);
  const path = stripQuery(http.url);
  wiki.metrics.countRequest("other", reply.statusCode);
  if (reply.statusCode === 200 && (path === "/.health" || action === "health" || action === "metrics"))
    return;
  wiki.log.info("request", {
    method: http.method,
    path,
    action: typeof action === "string" ? action.slice(0, 64) : undefined,
    status: reply.statusCode,
    ms: Math.round(reply.elapsedTime),
    ip: createRawRequest(wiki, http).ip,
  });
}
