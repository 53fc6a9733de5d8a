import cookie from "@fastify/cookie";
import session from "@fastify/session";
import fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from "fastify";
import { hashSecret } from "../base/secrets.ts";
import { createNotFoundError } from "./addresses.ts";
import { registerApiRoutes } from "./api/routes.ts";
import { authenticate, isTrustedProxy } from "./authentication.ts";
import { toError } from "./endpoint/errors.ts";
import { sendOutcome, sendReply } from "./endpoint/replies.ts";
import { HttpRequest } from "./endpoint/request.ts";
import { registerEndpointRoutes } from "./endpoint/routes.ts";
import type { Pushes } from "./git/pushes.ts";
import { registerGitRoutes } from "./git/routes.ts";
import { logRequest } from "./log-request.ts";
import { buildHealthReply } from "./monitoring.ts";
import { StaticFiles } from "./static/routes.ts";
import type { RunningWiki } from "./wiki.ts";

/** The longest lifetime that browsers allow. The server decides when the session expires. */
const COOKIE_LIFETIME_MS = 400 * 24 * 60 * 60 * 1000;
/** The time allowed for receiving one request, which may be a large push on a slow connection. */
const REQUEST_TIMEOUT_MS = 15 * 60 * 1000;

/** Replaces Fastify's schema compilers, which would slow every start. Only the API has schemas. */
const noSchemas = () => () => {
  throw new Error("no route may have a schema");
};

async function registerSessions(app: FastifyInstance, wiki: RunningWiki): Promise<void> {
  const { base, endpoint } = wiki.addresses;
  const secret = wiki.sessions.getCookieSecret();
  app.addHook("onRequest", (http, _reply, next) => {
    // Behind a proxy that terminates TLS the connection is plain HTTP, but the cookie must still be Secure.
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

/** Builds the HTTP application with all its routes. The caller makes it listen. */
export async function buildApp(wiki: RunningWiki, pushes: Pushes): Promise<FastifyInstance> {
  const handleError = async (
    error: unknown,
    http: FastifyRequest,
    reply: FastifyReply,
  ): Promise<FastifyReply> => {
    const account = await authenticate(wiki, http).catch(() => undefined);
    return sendOutcome(new HttpRequest(wiki, http, account), { failure: toError(error) }, reply);
  };
  const app = fastify({
    trustProxy: (address) => isTrustedProxy(wiki.settings, address),
    requestTimeout: REQUEST_TIMEOUT_MS,
    frameworkErrors: handleError,
    schemaController: { compilersFactory: { buildValidator: noSchemas, buildSerializer: noSchemas } },
  });
  app.setErrorHandler(handleError);
  app.setNotFoundHandler(() => {
    throw createNotFoundError();
  });

  const files = new StaticFiles(wiki);
  app.addHook("onRequest", files.serveFromCache);
  await registerSessions(app, wiki);
  // Cached files bypass this hook, because logging a request would cost more than serving it.
  app.addHook("onSend", async (http, reply) => logRequest(wiki, http, reply));

  app.get("/.health", (http, reply) =>
    sendReply(new HttpRequest(wiki, http, undefined), buildHealthReply(wiki.publisher), reply),
  );
  await app.register(registerEndpointRoutes, { wiki });
  await app.register(registerApiRoutes, { wiki });
  await app.register(registerGitRoutes, { wiki, pushes });
  app.get("/*", (http, reply) => files.serve(http, reply));
  return app;
}
