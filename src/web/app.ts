import cookie from "@fastify/cookie";
import session from "@fastify/session";
import fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from "fastify";
import { isRecord } from "../base/json.ts";
import { hashSecret } from "../base/secrets.ts";
import { nothingHere, withoutQuery } from "./addresses.ts";
import { toError } from "./endpoint/failures.ts";
import { sendOutcome, sendReply } from "./endpoint/replies.ts";
import { endpointRoutes } from "./endpoint/routes.ts";
import { Visit } from "./endpoint/visit.ts";
import type { Pushes } from "./git/pushes.ts";
import { gitRoutes } from "./git/routes.ts";
import { identify, isTrustedProxy, rawRequest } from "./identify.ts";
import { health } from "./monitoring.ts";
import { StaticFiles } from "./static/routes.ts";
import type { RunningWiki } from "./wiki.ts";

/** The most that browsers allow. How long a session really lasts is up to the server. */
const COOKIE_LIFETIME_MS = 400 * 24 * 60 * 60 * 1000;
/** For receiving one request, which may be a large push on a slow line. */
const REQUEST_TIMEOUT_MS = 15 * 60 * 1000;

/** Stands in for fastify's own compilers of schemas, which would be loaded at every start. */
const noSchemas = () => () => {
  throw new Error("no route may have a schema");
};

async function registerSessions(app: FastifyInstance, wiki: RunningWiki): Promise<void> {
  const { base, endpoint } = wiki.addresses;
  const secret = wiki.sessions.secret();
  app.addHook("onRequest", (http, _reply, next) => {
    // Behind a proxy that ends TLS the connection is plain, and the cookie must be Secure all the same.
    if (wiki.addresses.origin.startsWith("https:"))
      Object.defineProperty(http, "protocol", { value: "https" });
    next();
  });
  await app.register(cookie);
  await app.register(session, {
    secret,
    store: wiki.sessions,
    // Cookies ignore ports, so two wikis on one host need different names.
    cookieName: `hookwiki_${hashSecret(secret).slice(0, 6)}`,
    cookie: {
      path: endpoint.startsWith(base) ? base : "/",
      httpOnly: true,
      sameSite: "lax",
      secure: "auto",
      maxAge: COOKIE_LIFETIME_MS,
    },
    rolling: false,
    saveUninitialized: false,
  });
}

/** Never the rest of the query, where tickets and codes travel. */
function logRequest(wiki: RunningWiki, http: FastifyRequest, reply: FastifyReply): void {
  const action = [http.query, http.body]
    .map((fields) => (isRecord(fields) ? fields.do : undefined))
    .find(Boolean);
  const path = withoutQuery(http.url);
  wiki.metrics.countRequest("other", reply.statusCode);
  if (reply.statusCode === 200 && (path === "/.health" || action === "health" || action === "metrics"))
    return;
  wiki.log.info("request", {
    method: http.method,
    path,
    action: typeof action === "string" ? action.slice(0, 64) : undefined,
    status: reply.statusCode,
    ms: Math.round(reply.elapsedTime),
    ip: rawRequest(wiki, http).ip,
  });
}

/** The whole HTTP interface, which does not listen yet. */
export async function buildApp(wiki: RunningWiki, pushes: Pushes): Promise<FastifyInstance> {
  const fail = async (error: unknown, http: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> => {
    const account = await identify(wiki, http).catch(() => undefined);
    return sendOutcome(new Visit(wiki, http, account), { failure: toError(error) }, reply);
  };
  const app = fastify({
    trustProxy: (address) => isTrustedProxy(wiki.settings, address),
    requestTimeout: REQUEST_TIMEOUT_MS,
    frameworkErrors: fail,
    schemaController: { compilersFactory: { buildValidator: noSchemas, buildSerializer: noSchemas } },
  });
  app.setErrorHandler(fail);
  app.setNotFoundHandler(() => {
    throw nothingHere();
  });

  const files = new StaticFiles(wiki);
  app.addHook("onRequest", files.shortcut);
  await registerSessions(app, wiki);
  // Files from memory bypass this hook: a line of log would cost more than serving them does.
  app.addHook("onSend", async (http, reply) => logRequest(wiki, http, reply));

  app.get("/.health", (http, reply) => sendReply(new Visit(wiki, http, undefined), health(wiki), reply));
  await app.register(endpointRoutes, { wiki });
  await app.register(gitRoutes, { wiki, pushes });
  await app.register(files.routes);
  return app;
}
